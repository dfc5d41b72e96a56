import type {Work} from '@tags-bot/sdk'

import type {HostKit} from '../kit/kit.js'
import {normalize} from '../kit/subject/subject.js'
import type {Evidence} from '../schemas/generated/proposal.js'
import type {Findings, ResultChecker} from './pack-result.js'
import {workNumber} from './work-key.js'
import {entriesFor, LIST_FIELD} from './work-list.js'

/** The lists of a run's packs. The host applies them itself, as they cite no subject and may overrule other packs. */
export class ListedTags {
  constructor(
    /** Of the packs that have a list. */
    private readonly checkers: readonly ResultChecker[],
    private readonly kit: HostKit,
  ) {}

  givesTo({key}: Work): boolean {
    return this.checkers.some(({pack}) =>
      entriesFor(pack.list!, workNumber(key))?.some(({isForbidden}) => !isForbidden),
    )
  }

  /** Adds the tags that the lists give, and then withholds those that they forbid, whichever pack proposed them. */
  apply(work: Work, findings: Findings): void {
    for (const checker of this.checkers) {
      for (const {value, isForbidden} of entriesFor(checker.pack.list!, workNumber(work.key)) ?? [])
        if (!isForbidden) checker.collectListed(value, findings)
    }
    if (findings.matched.length === 0) return
    for (const {output_type: type, value, reason} of this.forbiddenTo(work)) {
      const isIt = (evidence: Evidence): boolean =>
        evidence.output_type === type && normalize(evidence.value) === normalize(value)
      findings.withheld.push(...findings.matched.filter(isIt).map((evidence) => ({...evidence, reason})))
      findings.matched = findings.matched.filter((evidence) => !isIt(evidence))
    }
  }

  /** What the lists forbid a work, whether or not a pack proposes it. */
  forbiddenTo({key}: Work): Evidence[] {
    const forbidden: Evidence[] = []
    for (const {pack, override} of this.checkers) {
      const {name, list} = pack
      for (const {value, isForbidden} of entriesFor(list!, workNumber(key)) ?? []) {
        if (!isForbidden) continue
        const label = this.kit.findTag(list!.type, value)?.label ?? value
        forbidden.push({
          raw: name,
          normalized: name,
          rule_pack: name,
          output_type: list!.type,
          // What the packs propose has been through the run's overrides by now.
          value: override?.(list!.type, label) ?? label,
          reason: `the list ${name} forbids it for this work`,
          field: LIST_FIELD,
        })
      }
    }
    return forbidden
  }
}
