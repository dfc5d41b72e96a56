import type {Match, PackResult, RulePack, Work} from '@tags-bot/sdk'

import {messageOf, TagsBotError} from '../errors.js'
import type {HostKit} from '../kit/kit.js'
import {qualifiedRuleId} from '../kit/rules.js'
import {findReading} from '../kit/work-reader.js'
import type {Evidence} from '../schemas/generated/proposal.js'
import {entriesOf} from './work.js'

/** A pack, and what the operator switched off in it. */
export interface EnabledPack extends RulePack {
  /** When given, a match from any other rule is the pack's fault. */
  readonly ruleIds?: readonly string[]
  /** Without the pack's name in front. */
  readonly disabledRules?: readonly string[]
  /** As TYPE:SLUG, or TYPE:VALUE in an open type. */
  readonly disabledTags?: readonly string[]
}

/** A pack threw on a work, or gave a result that cannot be right. The work is set aside. */
export class PackError extends TagsBotError {
  constructor(
    readonly pack: string,
    fault: string,
    options?: ErrorOptions,
  ) {
    super('PACK_FAILED', `the pack ${pack} ${fault}`, options)
  }

  static from(pack: string, thrown: unknown): PackError {
    return thrown instanceof PackError ? thrown : new PackError(pack, `threw: ${messageOf(thrown)}`, {cause: thrown})
  }
}

/** What all packs found in one work. */
export interface Findings {
  matched: Evidence[]
  withheld: Evidence[]
  dropped: string[]
}

function isText(value: unknown): value is string {
  return typeof value === 'string' && value !== ''
}

/** Checks one pack's results against its manifest and the vocabulary, and adds the provenance. */
export class ResultChecker {
  private readonly ruleIds: Map<string, string> | undefined
  private readonly reads: readonly string[]

  constructor(
    readonly pack: EnabledPack,
    private readonly kit: HostKit,
  ) {
    this.ruleIds = pack.ruleIds && new Map(pack.ruleIds.map((id) => [id, qualifiedRuleId(pack.name, id)]))
    this.reads = pack.reads ?? ['subjects']
  }

  collect(result: PackResult, work: Work, findings: Findings): void {
    const {tags, withheld, dropped} = (result as PackResult | null | undefined) ?? ({} as Partial<PackResult>)
    if (!Array.isArray(tags) || !Array.isArray(withheld ?? []) || !Array.isArray(dropped ?? [])) {
      throw this.fault('returned no {tags: […]} result')
    }
    for (const match of tags as Match[]) {
      const evidence = this.evidenceOf(match, work)
      const refusal = this.refusalOf(match)
      if (refusal) findings.withheld.push({...evidence, reason: refusal})
      else findings.matched.push(evidence)
    }
    if (withheld) for (const match of withheld) findings.withheld.push(this.evidenceOf(match, work))
    if (!dropped) return
    for (const entry of dropped) {
      if (!this.reads.some((field) => entriesOf(work, field).includes(entry))) {
        throw this.fault(`dropped ${JSON.stringify(entry)}, which the work does not have`)
      }
      findings.dropped.push(entry)
    }
  }

  private evidenceOf(match: Match, work: Work): Evidence {
    const {type, value, subject, field = 'subjects', rule, reason} = (match as Match | null) ?? ({} as Match)
    if (!isText(type) || !isText(value) || !isText(rule) || !isText(reason) || typeof subject !== 'string') {
      throw this.fault('returned a tag that lacks one of type, value, subject, rule and reason')
    }
    if (!this.pack.outputTypes.includes(type))
      throw this.fault(`returned the type "${type}", which is not one of its own`)
    const label = this.kit.findTag(type, value)?.label ?? (this.kit.vocabulary.type(type)?.open ? value : undefined)
    if (!label) throw this.fault(`returned "${value}", which is not in the vocabulary of ${type}`)
    const isGiven = field === 'title' || this.reads.includes(field)
    const cited = isGiven ? findReading(this.kit.subjectsOf(work, field), subject) : undefined
    if (!cited) {
      throw this.fault(
        `cited ${JSON.stringify(subject)} in ${field}, which is not among the fields and entries it was given`,
      )
    }
    const ruleId = this.ruleIds ? this.ruleIds.get(rule) : qualifiedRuleId(this.pack.name, rule)
    if (!ruleId) throw this.fault(`cited the rule "${rule}", which its rule files do not declare`)

    const evidence: Evidence = {
      raw: subject,
      normalized: cited.normalized,
      rule_pack: this.pack.name,
      rule_id: ruleId,
      output_type: type,
      value: label,
      reason,
    }
    if (field !== 'subjects') evidence.field = field
    return evidence
  }

  private refusalOf({type, value, rule}: Match): string | undefined {
    const tag = this.kit.findTag(type, value)
    if (tag?.deprecated) return 'the tag is deprecated'
    if (this.pack.disabledRules?.includes(rule)) return 'the rule is switched off'
    return this.pack.disabledTags?.includes(`${type}:${tag?.slug ?? value}`) ? 'the tag is switched off' : undefined
  }

  private fault(what: string): PackError {
    return new PackError(this.pack.name, what)
  }
}
