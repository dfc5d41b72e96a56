import type {Match, PackResult, Rule, RulesFile, Work} from '@tags-bot/sdk'

import {describeCondition} from './condition-wording.js'
import {type Check, type ConditionCompiler, type Counter, counterOf, type Surroundings} from './conditions.js'
import type {Reading} from './field-index.js'
import {typedRules} from './rules.js'
import type {Scope} from './scope.js'
import type {FieldReader, WorkReader} from './work-reader.js'

/** The first guard whose check does not give `wanted` withholds the match. */
interface Guard {
  check: Check
  wanted: boolean
  reason: string
}

interface CompiledRule {
  id: string
  type: string
  value: string
  reason: string
  once: boolean
  support: Counter
  applies: Check | undefined
  guards: Guard[]
}

/** What the rule sets of one kit have in common. */
export interface Machinery {
  reader: WorkReader
  conditions: ConditionCompiler
  /** Marks the subjects that this set has a rule for. Sets may share a bit, which only costs time. */
  bit: number
}

/** What most packs make of most works. */
export const NOTHING: PackResult = Object.freeze({tags: Object.freeze([])})

function guardsOf({needs = [], unless = []}: Rule, conditions: ConditionCompiler, around: Surroundings): Guard[] {
  return [
    ...unless.map((condition) => ({condition, wanted: false, lead: 'ruled out'})),
    ...needs.map((condition) => ({condition, wanted: true, lead: 'needs context'})),
  ].map(({condition, wanted, lead}) => ({
    check: conditions.compile(condition, around),
    wanted,
    reason: `${lead}: ${describeCondition(condition, around.scope)}`,
  }))
}

function failedGuard({guards, support}: CompiledRule, work: Work, reading: Reading): Guard | undefined {
  for (const guard of guards) if (guard.check(work, reading, support) !== guard.wanted) return guard
  return undefined
}

function cites(matches: readonly Match[] | undefined, rule: string): boolean {
  if (matches) for (const match of matches) if (match.rule === rule) return true
  return false
}

function isAmong({subject, type, value}: Match, matches: readonly Match[]): boolean {
  return matches.some((match) => match.value === value && match.subject === subject && match.type === type)
}

/** A pack's declarative rules, ready to apply. */
export class RuleSet {
  /** For each field, the rules by the id of their matcher. */
  private readonly fields: {field: FieldReader; rules: (CompiledRule | undefined)[]}[] = []
  private readonly bit: number

  constructor(
    files: readonly RulesFile[],
    defaultType: string | undefined,
    scope: Scope,
    {reader, conditions, bit}: Machinery,
  ) {
    this.bit = bit
    const watched = files
      .flatMap((file) => typedRules(file, defaultType))
      .flatMap((rule) => {
        if (!rule.match || rule.tag === undefined) return []
        const field = reader.field(rule.field ?? 'subjects')
        // A copy, so that two rules built from one matcher object still get an id each.
        return [{rule, value: rule.tag, field, id: field.index.watch({...rule.match}, scope, bit)}]
      })
    const around: Surroundings = {scope, rules: (test) => watched.filter(({rule}) => test(rule))}

    for (const {rule, value, field, id} of watched) {
      let counter: Counter | undefined
      const support: Counter = (work) =>
        (counter ??= counterOf(watched.filter((other) => other.value === value && other.rule.type === rule.type)))(work)
      const reason = rule.reason ?? ((rule.needs ?? rule.when) ? 'mapping in context' : 'direct mapping')
      const guards = guardsOf(rule, conditions, around)
      const applies = rule.when && conditions.compile({all: rule.when}, around)
      const rules = this.rulesIn(field)
      while (rules.length < id) rules.push(undefined)
      rules[id] = {id: rule.id, type: rule.type, value, reason, once: rule.once ?? false, support, applies, guards}
    }
  }

  apply(work: Work): PackResult {
    let tags: Match[] | undefined
    let withheld: Match[] | undefined
    for (const {field, rules} of this.fields) {
      if (!(field.ownersIn(work) & this.bit)) continue
      for (const reading of field.of(work)) {
        if (!(reading.owners & this.bit)) continue
        for (const id of reading.hits) {
          const rule = id < rules.length ? rules[id] : undefined
          if (!rule || (rule.once && cites(tags, rule.id))) continue
          if (rule.applies?.(work, reading, rule.support) === false) continue
          const failed = failedGuard(rule, work, reading)
          if (failed && rule.once && cites(withheld, rule.id)) continue
          const reason = failed?.reason ?? rule.reason
          const match = {
            type: rule.type,
            value: rule.value,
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

  private rulesIn(field: FieldReader): (CompiledRule | undefined)[] {
    let entry = this.fields.find((known) => known.field === field)
    if (!entry) this.fields.push((entry = {field, rules: []}))
    return entry.rules
  }
}
