import {isEditionField} from '../kit/fields.js'
import type {JoinedRun} from '../proposals/joined-run.js'
import type {ProposalSet} from '../proposals/read/proposal-set.js'
import {digestOf} from './seeded-rank.js'

/**
 * By rule id: a hash that changes with the rule, and with the settings that bear on it. Runs of format 1.0 and loose
 * files do not give their rules' versions, and have none here.
 */
export function ruleVersions({runs}: Pick<ProposalSet, 'runs'>): Map<string, string> {
  const parts = new Map<string, Set<string>>()
  for (const {manifest} of runs) {
    for (const {name, rules, options = {}, exclusions = [], reads = []} of manifest.packs) {
      const hasEditions = manifest.editions !== undefined && reads.some(isEditionField)
      for (const {id, version} of rules.filter((rule) => rule.version)) {
        const own = exclusions.filter(({rule}) => rule === undefined || rule === id || `${name}/${rule}` === id)
        parts.set(id, (parts.get(id) ?? new Set<string>()).add(JSON.stringify([version, options, own, hasEditions])))
      }
    }
  }
  return new Map([...parts].map(([id, versions]) => [id, digestOf(...[...versions].sort())]))
}

/** Of the pack whose name a rule's id begins with. */
export function mappingVersionsOf({identity}: Pick<JoinedRun, 'identity'>, ruleId: string): string[] {
  const pack = ruleId.split('/')[0]!
  const {mapping_versions: versions} = identity
  return Object.hasOwn(versions, pack) ? versions[pack]! : Object.values(versions).flat()
}

/** The versions of a run's rules. Where it gives none, any change to a pack counts as a change to its rules. */
export interface RuleVersions {
  /** Changes with the rule, and with the settings that bear on it. */
  withSettings(ruleId: string): string
  /** Changes with the rule alone, and with the matcher. */
  own(ruleId: string): string
  matcher?: number
}

export function ruleVersionsIn(run: JoinedRun): RuleVersions {
  const {packs, matcher_version: matcher} = run.manifest
  const versions = ruleVersions(run.set)
  const own = new Map(packs.flatMap(({rules}) => rules.map(({id, version}) => [id, version])))
  return {
    matcher,
    own: (id) => own.get(id) ?? digestOf(mappingVersionsOf(run, id)),
    withSettings(id): string {
      if (!versions.has(id)) {
        const pack = packs.find(({name}) => id.startsWith(`${name}/`))
        versions.set(id, digestOf(mappingVersionsOf(run, id), pack?.options))
      }
      return versions.get(id)!
    },
  }
}
