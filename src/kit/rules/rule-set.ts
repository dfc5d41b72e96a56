import type {Match, PackResult, Work} from '@tags-bot/sdk'

import {EDITION_FIELDS, entriesOf, isEditionField, isOnEditions} from '../fields.js'
import {interned} from '../lookup/strings.js'
import type {Reading} from '../matching/reading.js'
import type {FieldReader, WorkReader} from '../matching/work-reader.js'
import {tagId, type Vocabulary} from '../vocabulary.js'
import {describeCondition} from './condition-wording.js'
import {ConditionCompiler, type SharedContexts} from './conditions.js'
import {type Asker, decide, type Decision} from './decision-graph.js'
import {type PackView, Quantities} from './quantities.js'
import type {ResolvedRule} from './tree.js'
import type {Weighing} from './weighing.js'
import {withFigures} from './weighing-wording.js'

/** The first guard whose check does not give `wanted` withholds the match. */
interface Guard {
  check: Decision
  wanted: boolean
  reason: string
  weighings: Weighing[]
}

interface CompiledRule extends Asker {
  reason: string
  once: boolean
  applies: Decision
  guards: Guard[]
}

/** What the rule sets of one kit have in common. */
export interface SharedMatching {
  reader: WorkReader
  vocabulary: Vocabulary
  contexts: SharedContexts
  /** Marks the subjects that this set has a rule for. Sets may share a bit, which only costs time. */
  bit: number
}

export interface RuleSetOptions {
  /** The core will withhold such a match, so it must not use up a rule that fires once. */
  isExcluded?: (match: Match) => boolean
  /** The pack's conditions see editions only through these fields, whatever others read. The default is all. */
  reads?: readonly string[]
}

/** What most packs make of most works. */
export const NOTHING: PackResult = Object.freeze({tags: Object.freeze([])})

function guardsOf({needs, unless}: ResolvedRule, conditions: ConditionCompiler): Guard[] {
  return [
    ...unless.map((condition) => ({condition, wanted: false, lead: 'ruled out'})),
    ...needs.map((condition) => ({condition, wanted: true, lead: 'needs context'})),
  ].flatMap(({condition, wanted, lead}) => {
    const check = conditions.compile(condition)
    if (check === wanted) return []
    const reason = interned(`${lead}: ${describeCondition(condition)}`)
    return {check, wanted, reason, weighings: conditions.tagWeighingsIn(condition)}
  })
}

function failedGuard(rule: CompiledRule, turn: number, reading: Reading): Guard | undefined {
  for (const guard of rule.guards) if (decide(guard.check, turn, reading, rule) !== guard.wanted) return guard
  return undefined
}

function reasonOf({reason, weighings}: Guard, reading: Reading, rule: CompiledRule): string {
  const lost = weighings.find((weighing) => !weighing.holds(reading, rule))
  return lost ? withFigures(reason, lost.explainLoss(reading, rule)) : reason
}

function isAmong({subject, type, value}: Match, matches: readonly Match[]): boolean {
  return matches.some((match) => match.value === value && match.subject === subject && match.type === type)
}

/** The rules of one field, by the id of their matcher. */
interface FieldRules {
  field: FieldReader
  rules: (CompiledRule | undefined)[]
}

function compile(all: readonly ResolvedRule[], view: PackView, shared: SharedMatching): FieldRules[] {
  const quantities = new Quantities(shared.reader, view)
  const conditions = new ConditionCompiler(quantities, shared.vocabulary, shared.contexts)
  // A subject's matches come in the order of their ids, so rules get theirs before conditions do.
  const watched = all.flatMap((resolved) =>
    resolved.matcher ? quantities.watch(resolved.matcher, shared.bit).map((watch) => ({resolved, ...watch})) : [],
  )
  const byField = new Map(watched.map(({field}): [FieldReader, FieldRules] => [field, {field, rules: []}]))
  for (const {resolved, field, id} of watched) {
    const {rule, when} = resolved
    const {rules} = byField.get(field)!
    while (rules.length < id) rules.push(undefined)
    rules[id] = {
      id: interned(rule.id),
      type: interned(rule.type),
      tag: interned(rule.tag!),
      tagId: interned(tagId({type: rule.type, slug: rule.tag!})),
      reason: interned(rule.reason ?? ((rule.needs ?? rule.when) ? 'mapping in context' : 'direct mapping')),
      once: rule.once ?? false,
      guards: guardsOf(resolved, conditions),
      applies: conditions.compile({kind: 'all', parts: when}),
    }
  }
  // The work's own evidence comes first.
  return [...byField.values()].sort((a, b) => Number(isOnEditions(a.field.name)) - Number(isOnEditions(b.field.name)))
}

/** A pack's declarative rules, ready to apply. */
export class RuleSet {
  /** For works without editions, with all that counts them left out. */
  private readonly plain: FieldRules[]
  /** Compiled for the first work that has editions, so that a run without any pays nothing for them. */
  private withEditions: FieldRules[] | undefined
  private readonly compileWithEditions: () => FieldRules[]
  private readonly bit: number
  private readonly reader: WorkReader
  private readonly isExcluded: RuleSetOptions['isExcluded']
  private readonly reads: RuleSetOptions['reads']

  constructor(rules: readonly ResolvedRule[], shared: SharedMatching, {isExcluded, reads}: RuleSetOptions) {
    this.bit = shared.bit
    this.reader = shared.reader
    this.isExcluded = isExcluded
    this.reads = reads?.map(interned)
    const editionFields = EDITION_FIELDS.filter((field) => reads?.includes(field) ?? true)
    this.plain = compile(rules, {editionFields: [], reads}, shared)
    if (editionFields.length === 0) this.withEditions = this.plain
    this.compileWithEditions = () => {
      // What was read of the work in hand knows nothing of the new matchers.
      this.reader.forget()
      return compile(rules, {editionFields, reads}, shared)
    }
  }

  apply(work: Work): PackResult {
    this.reader.take(work)
    const fields = this.reader.editions ? (this.withEditions ??= this.compileWithEditions()) : this.plain
    const {turn} = this.reader
    let tags: Match[] | undefined
    let withheld: Match[] | undefined
    for (const {field, rules} of fields) {
      if (!(field.owners() & this.bit) || (field.name === 'title' && !this.hasInput(work))) continue
      for (const reading of field.readings()) {
        if (!(reading.owners & this.bit)) continue
        for (let at = reading.firstHit; at < reading.endOfHits; at++) {
          const id = reading.cells[at]!
          const rule = id < rules.length ? rules[id] : undefined
          if (!rule || (rule.once && this.cites(tags, rule.id))) continue
          if (!decide(rule.applies, turn, reading, rule)) continue
          const failed = failedGuard(rule, turn, reading)
          if (failed && rule.once && this.cites(withheld, rule.id)) continue
          const reason = failed ? reasonOf(failed, reading, rule) : rule.reason
          const match = {
            type: rule.type,
            value: rule.tag,
            subject: reading.raw,
            field: field.stored,
            rule: rule.id,
            reason,
          }
          if (failed) (withheld ??= []).push(match)
          else (tags ??= []).push(match)
        }
      }
    }
    if (!withheld) return tags ? {tags} : NOTHING
    // A subject that gives a tag by one rule was not withheld from it by another.
    return {tags: tags ?? [], withheld: tags ? withheld.filter((match) => !isAmong(match, tags)) : withheld}
  }

  /** A run skips a work with nothing that its packs read. Its title must not give a tag just because another pack reads more. */
  private hasInput(work: Work): boolean {
    const {editions} = this.reader
    return (
      !this.reads ||
      this.reads.some((field) => entriesOf(work, field).length > 0 || (editions && isEditionField(field)))
    )
  }

  private cites(matches: readonly Match[] | undefined, rule: string): boolean {
    if (matches) for (const match of matches) if (match.rule === rule && !this.isExcluded?.(match)) return true
    return false
  }
}
