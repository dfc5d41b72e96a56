import type {Match, PackResult, RulePack, Tag, Work} from '@tags-bot/sdk'

import {messageOf, TagsBotError} from '../errors.js'
import {entriesOf} from '../kit/fields.js'
import type {HostKit} from '../kit/kit.js'
import {interned} from '../kit/lookup/strings.js'
import {findReading, type Reading} from '../kit/matching/reading.js'
import {qualifiedRuleId} from '../kit/rules/rules.js'
import type {Exclusion} from '../schemas/generated/config.js'
import type {Evidence} from '../schemas/generated/proposal.js'
import type {Override} from '../schemas/generated/run.js'
import {exclusionTest, type MatchTest} from './exclusions.js'
import {overrider, type Overrider} from './overrides.js'
import {LIST_FIELD, listRuleId, type WorkList} from './work-list.js'

const LISTED = 'the work is on the list'
const EXCLUDED = "the subject is excluded in the run's settings"

/** A pack, and what the operator switched off in it. */
export interface EnabledPack extends RulePack {
  /** When given, a match from any other rule is the pack's fault. */
  readonly ruleIds?: readonly string[]
  /** Without the pack's name in front. */
  readonly disabledRules?: readonly string[]
  /** As TYPE:SLUG, or TYPE:VALUE in an open type. */
  readonly disabledTags?: readonly string[]
  /** Each with a tag as above, or with a rule as PACK/RULE. */
  readonly exclusions?: readonly Exclusion[]
  /** The host applies it, after all packs. */
  readonly list?: WorkList
  readonly overrides?: readonly Override[]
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

function isListOrAbsent(value: unknown): boolean {
  return value === undefined || value === null || Array.isArray(value)
}

/** What the host makes of a rule's giving one value. It is worked out anew only when the rule gives another. */
interface RuleOutput {
  type: string
  /** Not set in an open type where every value fares alike. */
  value: string | undefined
  /** Not set for a value that is no tag. */
  label: string | undefined
  ruleId: string
  /** Why the tag is withheld whatever the work, if it is. */
  refusal: string | undefined
}

/** Checks one pack's results against its manifest and the vocabulary, and adds the provenance. */
export class ResultChecker {
  private readonly outputs = new Map<string, RuleOutput>()
  private readonly reads: readonly string[]
  private readonly isExcluded: MatchTest | undefined
  readonly override: Overrider | undefined
  /** The fields that it may cite. */
  private readonly citable: {field: string; readingsOf: (work: Work) => readonly Reading[]}[]

  constructor(
    readonly pack: EnabledPack,
    private readonly kit: HostKit,
  ) {
    this.isExcluded = exclusionTest(pack.name, pack.exclusions, kit)
    this.override = overrider(pack.overrides)
    this.reads = pack.reads ?? ['subjects']
    this.citable = [...this.reads, 'title'].map((field) => ({field: interned(field), readingsOf: kit.readerOf(field)}))
  }

  collect(result: PackResult, work: Work, findings: Findings): void {
    const {tags, withheld, dropped} = (result as PackResult | null | undefined) ?? ({} as Partial<PackResult>)
    if (!Array.isArray(tags) || !isListOrAbsent(withheld) || !isListOrAbsent(dropped)) {
      throw this.fault('returned no {tags: […]} result')
    }
    // Counted loops, as an iterator over a list that may be frozen makes garbage at each step.
    for (let at = 0; at < tags.length; at++) {
      const match = this.override ? this.overridden(tags[at] as Match, this.override) : (tags[at] as Match)
      const output = this.outputOf(match)
      const evidence = this.evidenceOf(match, output, work)
      const refusal = output.refusal ?? (this.isExcluded?.(match) ? EXCLUDED : undefined)
      if (refusal) findings.withheld.push({...evidence, reason: refusal})
      else findings.matched.push(evidence)
    }
    for (let at = 0; withheld && at < withheld.length; at++) {
      findings.withheld.push(this.evidenceOf(withheld[at]!, this.outputOf(withheld[at]!), work))
    }
    for (let at = 0; dropped && at < dropped.length; at++) {
      const entry = dropped[at]!
      if (!this.reads.some((field) => entriesOf(work, field).includes(entry))) {
        throw this.fault(`dropped ${JSON.stringify(entry)}, which the work does not have`)
      }
      findings.dropped.push(entry)
    }
  }

  /** A value that is switched off or excluded is withheld as it is. So is a replacement, afterwards. */
  private overridden(match: Match, override: Overrider): Match {
    const {label = match.value, refusal} = this.outputOf(match)
    const value = override(match.type, label)
    if (value === undefined || refusal || this.isExcluded?.(match)) return match
    return {...match, value, reason: `${match.reason}; the run's overrides replace "${label}"`}
  }

  /** For a value that the pack's list gives the work in hand. */
  collectListed(value: string, findings: Findings): void {
    const {name, list} = this.pack
    const listed = {type: list!.type, value, subject: name, rule: listRuleId(list!, value), reason: LISTED}
    const match = this.override ? this.overridden(listed, this.override) : listed
    const {ruleId, type, label = match.value, refusal} = this.outputOf(match)
    findings[refusal ? 'withheld' : 'matched'].push({
      raw: name,
      normalized: name,
      rule_pack: name,
      rule_id: ruleId,
      output_type: type,
      value: label,
      reason: refusal ?? match.reason,
      field: LIST_FIELD,
    })
  }

  private outputOf(match: Match): RuleOutput {
    const {type, value, subject, rule, reason} = (match as Match | null) ?? ({} as Match)
    if (!isText(type) || !isText(value) || !isText(rule) || !isText(reason) || typeof subject !== 'string') {
      throw this.fault('returned a tag that lacks one of type, value, subject, rule and reason')
    }
    const last = this.outputs.get(rule)
    if (last?.type === type && (last.value === undefined || last.value === value)) return last

    const {pack, kit} = this
    if (!pack.outputTypes.includes(type)) throw this.fault(`returned the type "${type}", which is not one of its own`)
    const {open, tags} = kit.vocabulary.type(type) ?? {open: false, tags: []}
    const tag = tags.length > 0 ? kit.findTag(type, value) : undefined
    if (!tag && !open) throw this.fault(`returned "${value}", which is not in the vocabulary of ${type}`)
    if (!last && pack.ruleIds && !pack.ruleIds.includes(rule)) {
      throw this.fault(`cited the rule "${rule}", which its rule files do not declare`)
    }
    const ruleId = last?.ruleId ?? interned(qualifiedRuleId(pack.name, rule))
    const isAnyValue = tags.length === 0 && !pack.disabledTags?.length
    const refusal = this.refusalOf(match, tag)
    const output = {type: interned(type), value: isAnyValue ? undefined : value, label: tag?.label, ruleId, refusal}
    this.outputs.set(rule, output)
    return output
  }

  private readingsIn(name: string, work: Work): readonly Reading[] {
    for (const {field, readingsOf} of this.citable) if (field === name) return readingsOf(work)
    return []
  }

  private evidenceOf(
    {subject: raw, field = 'subjects', value, reason}: Match,
    output: RuleOutput,
    work: Work,
  ): Evidence {
    const cited = findReading(this.readingsIn(field, work), raw)
    if (!cited) {
      throw this.fault(
        `cited ${JSON.stringify(raw)} in ${field}, which is not among the fields and entries it was given`,
      )
    }
    const evidence: Evidence = {
      raw,
      normalized: cited.normalized,
      rule_pack: this.pack.name,
      rule_id: output.ruleId,
      output_type: output.type,
      value: output.label ?? value,
      reason,
    }
    if (field !== 'subjects') evidence.field = field
    return evidence
  }

  private refusalOf({type, value, rule}: Match, tag: Tag | undefined): string | undefined {
    const {disabledRules = [], disabledTags = []} = this.pack
    if (tag?.deprecated) return 'the tag is deprecated'
    if (disabledRules.includes(rule)) return 'the rule is switched off'
    const isOff = disabledTags.length > 0 && disabledTags.includes(`${type}:${tag?.slug ?? value}`)
    return isOff ? 'the tag is switched off' : undefined
  }

  private fault(what: string): PackError {
    return new PackError(this.pack.name, what)
  }
}
