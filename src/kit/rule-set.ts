import type {Match, PackResult, Rule, RulesFile, Work} from '@tags-bot/sdk'

import {describeCondition} from './condition-wording.js'
import {
  type Check,
  type ConditionCompiler,
  type Counter,
  counterOf,
  type Surroundings,
  type Watch,
} from './conditions.js'
import {type TypedRule, typedRules} from './rules.js'
import type {Scope} from './scope.js'
import type {FieldReader, WorkReader} from './work-reader.js'

interface CompiledRule extends Watch {
  rule: TypedRule
  value: string
  reason: string
  support: Counter
  /** The first guard whose check does not give `wanted` withholds the match. */
  guards: {check: Check; wanted: boolean; reason: string}[]
}

const NOTHING: PackResult = Object.freeze({tags: Object.freeze([])})

/** A pack's declarative rules, ready to apply. */
export class RuleSet {
  /** For each field, the rules by the id of their matcher. */
  private readonly fields: {field: FieldReader; rules: (CompiledRule | undefined)[]}[] = []

  constructor(
    files: readonly RulesFile[],
    defaultType: string | undefined,
    scope: Scope,
    reader: WorkReader,
    conditions: ConditionCompiler,
  ) {
    const watched = files
      .flatMap((file) => typedRules(file, defaultType))
      .flatMap((rule) => {
        if (!rule.match || rule.tag === undefined) return []
        const field = reader.field(rule.field ?? 'subjects')
        // A copy, so that two rules built from one matcher object still get an id each.
        return [{rule, value: rule.tag, field, id: field.index.watch({...rule.match}, scope)}]
      })
    const around: Surroundings = {
      scope,
      rules: (test: (rule: Rule) => boolean) => watched.filter(({rule}) => test(rule)),
    }

    for (const {rule, value, field, id} of watched) {
      const guards = [
        ...(rule.unless ?? []).map((condition) => ({condition, wanted: false, lead: 'ruled out'})),
        ...(rule.needs ?? []).map((condition) => ({condition, wanted: true, lead: 'needs context'})),
      ].map(({condition, wanted, lead}) => ({
        check: conditions.compile(condition, around),
        wanted,
        reason: `${lead}: ${describeCondition(condition, scope)}`,
      }))
      let counter: Counter | undefined
      const support: Counter = (work) =>
        (counter ??= counterOf(watched.filter((other) => other.value === value && other.rule.type === rule.type)))(work)
      const reason = rule.reason ?? (rule.needs ? 'mapping in context' : 'direct mapping')
      const rules = this.rulesIn(field)
      while (rules.length < id) rules.push(undefined)
      rules[id] = {rule, value, field, id, reason, support, guards}
    }
  }

  apply(work: Work): PackResult {
    let tags: Match[] | undefined
    let withheld: Match[] | undefined
    for (const {field, rules} of this.fields) {
      for (const reading of field.of(work)) {
        for (const id of reading.hits) {
          const compiled = id < rules.length ? rules[id] : undefined
          if (!compiled) continue
          const {rule, value, support} = compiled
          if (rule.once && tags?.some((match) => match.rule === rule.id)) continue

          const candidate = {work, reading, support}
          const failed = compiled.guards.find(({check, wanted}) => check(candidate) !== wanted)
          if (failed && rule.once && withheld?.some((match) => match.rule === rule.id)) continue
          const reason = failed?.reason ?? compiled.reason
          const match = {
            type: rule.type,
            value,
            subject: reading.subject.raw,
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

function isAmong({subject, type, value}: Match, matches: readonly Match[]): boolean {
  return matches.some((match) => match.subject === subject && match.value === value && match.type === type)
}
