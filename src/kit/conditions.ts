import type {Condition, Context, Rule, Test, Work} from '@tags-bot/sdk'

import type {Reading} from './field-index.js'
import type {Scope} from './scope.js'
import type {FieldReader, WorkReader} from './work-reader.js'

/** The match that a condition is asked about. */
export interface Candidate {
  work: Work
  reading: Reading
  /** Counts the subjects that match any of the pack's rules for the same tag. */
  support: Counter
}

export type Check = (candidate: Candidate) => boolean
export type Counter = (work: Work) => number

/** A matcher, and the field that it is watched in. */
export interface Watch {
  field: FieldReader
  id: number
}

/** What a condition's names mean where it was written. */
export interface Surroundings {
  scope: Scope
  /** The pack's own rules that pass the test. */
  rules(test: (rule: Rule) => boolean): Watch[]
}

/** Counts the subjects that meet any of the matchers. */
export function counterOf(watches: readonly Watch[]): Counter {
  const fields = [...new Set(watches.map(({field}) => field))].map((field) => {
    const isCounted: boolean[] = []
    for (const watch of watches) if (watch.field === field) isCounted[watch.id] = true
    return {field, isCounted: Uint8Array.from(isCounted, Number)}
  })
  let lastWork: Work | undefined
  let count = 0
  return (work) => {
    if (work === lastWork) return count
    ;[lastWork, count] = [work, 0]
    for (const {field, isCounted} of fields) {
      for (const {hits} of field.of(work)) if (hits.some((id) => isCounted[id] === 1)) count++
    }
    return count
  }
}

export class ConditionCompiler {
  private readonly contexts = new Map<Context, Check>()

  constructor(private readonly reader: WorkReader) {}

  compile(condition: Condition, around: Surroundings): Check {
    if (typeof condition !== 'string') return this.compileTest(condition, around)
    const context = around.scope.context(condition)
    if (!context) return this.compileTest({count: condition}, around)

    let check = this.contexts.get(context.definition)
    if (!check) {
      check = this.compile(context.definition.when, {...around, scope: context.scope})
      this.contexts.set(context.definition, check)
    }
    return check
  }

  private compileTest(test: Test, around: Surroundings): Check {
    const checks = (test.all ?? []).map((part) => this.compile(part, around))
    if (test.any) {
      const choices = test.any.map((part) => this.compile(part, around))
      checks.push((candidate) => choices.some((check) => check(candidate)))
    }
    if (test.not) {
      const check = this.compile(test.not, around)
      checks.push((candidate) => !check(candidate))
    }
    if (test.here) checks.push(this.compileHere(test.here, around))
    if (test.elsewhere) {
      const [isHere, count] = [this.compileHere(test.elsewhere, around), this.compileCount(test.elsewhere, around)]
      checks.push((candidate) => count(candidate) > (isHere(candidate) ? 1 : 0))
    }
    if (test.count) checks.push(this.compileBounds(test.count, test, around))
    return checks.length === 1 ? checks[0]! : (candidate) => checks.every((check) => check(candidate))
  }

  private compileHere(name: string, around: Surroundings): Check {
    const watches = this.watchesOf(name, around)
    return ({work, reading}) =>
      watches.some(({field, id}) => reading.hits.includes(id) && field.of(work).includes(reading))
  }

  private compileBounds(counted: string | string[], test: Test, around: Surroundings): Check {
    const count = this.compileCount(counted, around)
    const rival = test.exceeds === undefined ? undefined : this.compileCount(test.exceeds, around)
    const subjects = this.reader.field('subjects')
    const {at_most: most = Infinity, min_share: minShare, max_share: maxShare, times = 1} = test
    // A bare count asks for one. An upper bound alone is met by none.
    const least = test.at_least ?? (test.at_most === undefined && maxShare === undefined ? 1 : 0)
    return (candidate) => {
      const value = count(candidate)
      if (value < least || value > most || (rival && value <= rival(candidate) * times)) return false
      if (minShare === undefined && maxShare === undefined) return true
      const share = value / Math.max(1, subjects.of(candidate.work).length)
      return share >= (minShare ?? 0) && share <= (maxShare ?? Infinity)
    }
  }

  private compileCount(counted: string | string[], around: Surroundings): (candidate: Candidate) => number {
    if (counted === 'support') return ({work, support}) => support(work)
    if (counted === 'subjects') {
      const subjects = this.reader.field('subjects')
      return ({work}) => subjects.of(work).length
    }
    const count = counterOf([counted].flat().flatMap((name) => this.watchesOf(name, around)))
    return ({work}) => count(work)
  }

  private watchesOf(name: string, around: Surroundings): Watch[] {
    if (name.startsWith('tag:')) return around.rules(({tag}) => `tag:${tag}` === name)
    if (name.startsWith('rule:')) return around.rules(({id}) => `rule:${id}` === name)
    const {definition, scope} = around.scope.requireSignal(name)
    const field = this.reader.field(definition.field ?? 'subjects')
    return [{field, id: field.index.watch(definition.match, scope)}]
  }
}
