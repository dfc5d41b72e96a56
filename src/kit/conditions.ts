import type {Condition, Context, Rule, Test, Work} from '@tags-bot/sdk'

import type {Reading} from './field-index.js'
import type {Scope} from './scope.js'
import type {FieldReader, WorkReader} from './work-reader.js'

export type Counter = (work: Work) => number

/** Asked about one match. `support` counts the subjects that match any of the pack's rules for the same tag. */
export type Check = (work: Work, reading: Reading, support: Counter) => boolean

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

interface FieldWatches {
  field: FieldReader
  ids: number[]
}

function byField(watches: readonly Watch[]): FieldWatches[] {
  return [...new Set(watches.map(({field}) => field))].map((field) => ({
    field,
    ids: watches.filter((watch) => watch.field === field).map(({id}) => id),
  }))
}

function isAnyMet({field, ids}: FieldWatches): Check {
  return (work) => {
    const counts = field.countsIn(work)
    for (const id of ids) if (counts[id]) return true
    return false
  }
}

function countInField(field: FieldReader, ids: readonly number[], work: Work): number {
  const counts = field.countsIn(work)
  let [count, matchersMet] = [0, 0]
  for (const id of ids) {
    count += counts[id]!
    if (counts[id]) matchersMet++
  }
  // Only then can a subject have been counted twice.
  return matchersMet > 1 ? field.of(work).filter(({hits}) => hits.some((id) => ids.includes(id))).length : count
}

/** Counts the subjects that meet any of the matchers. */
export function counterOf(watches: readonly Watch[]): Counter {
  if (watches.length === 1) {
    const {field, id} = watches[0]!
    return (work) => field.countsIn(work)[id]!
  }
  const fields = byField(watches)
  let lastWork: Work | undefined
  let count = 0
  return (work) => {
    if (work === lastWork) return count
    lastWork = work
    count = 0
    for (const {field, ids} of fields) count += countInField(field, ids, work)
    return count
  }
}

/** Stops at the first check that gives `decisive`, as `some` and `every` would, without a closure for each call. */
function firstThatGives(decisive: boolean, checks: readonly Check[]): Check {
  if (checks.length === 1) return checks[0]!
  return (work, reading, support) => {
    for (const check of checks) if (check(work, reading, support) === decisive) return decisive
    return !decisive
  }
}

function onceForEachWork(check: Check): Check {
  let lastWork: Work | undefined
  let holds = false
  return (work, reading, support) => {
    if (work === lastWork) return holds
    holds = check(work, reading, support)
    lastWork = work
    return holds
  }
}

export class ConditionCompiler {
  private readonly contexts = new Map<Context, {check: Check; isAboutMatch: boolean}>()
  /** Rises with each test that looks at the match and not just the work, which is how a context learns that it has one. */
  private matchTests = 0

  constructor(private readonly reader: WorkReader) {}

  compile(condition: Condition, around: Surroundings): Check {
    if (typeof condition !== 'string') return this.compileTest(condition, around)
    const context = around.scope.context(condition)
    if (!context) return this.compileAny([condition], around)

    let compiled = this.contexts.get(context.definition)
    if (!compiled) {
      const before = this.matchTests
      const check = this.compile(context.definition.when, {...around, scope: context.scope})
      const isAboutMatch = this.matchTests > before
      this.contexts.set(
        context.definition,
        (compiled = {check: isAboutMatch ? check : onceForEachWork(check), isAboutMatch}),
      )
    }
    if (compiled.isAboutMatch) this.matchTests++
    return compiled.check
  }

  private compileTest(test: Test, around: Surroundings): Check {
    const checks = (test.all ?? []).map((part) => this.compile(part, around))
    if (test.any) checks.push(this.compileAny(test.any, around))
    if (test.not) {
      const check = this.compile(test.not, around)
      checks.push((work, reading, support) => !check(work, reading, support))
    }
    if (test.here) checks.push(this.compileHere(test.here, around))
    if (test.elsewhere) {
      const [isHere, count] = [this.compileHere(test.elsewhere, around), this.compileCount(test.elsewhere, around)]
      checks.push((work, reading, support) => count(work, support) > (isHere(work, reading, support) ? 1 : 0))
    }
    if (test.count) checks.push(this.compileBounds(test.count, test, around))
    return firstThatGives(false, checks)
  }

  /** Most conditions end in lists of plain signals, and each such list becomes one check for each field. */
  private compileAny(parts: readonly Condition[], around: Surroundings): Check {
    const watches: Watch[] = []
    const others: Check[] = []
    for (const part of parts) {
      if (typeof part !== 'string' || around.scope.context(part)) others.push(this.compile(part, around))
      else if (part === 'support' || part === 'subjects') others.push(this.compileTest({count: part}, around))
      else watches.push(...this.watchesOf(part, around))
    }
    return firstThatGives(true, [...byField(watches).map(isAnyMet), ...others])
  }

  private compileHere(name: string, around: Surroundings): Check {
    this.matchTests++
    const checks = this.watchesOf(name, around).map(
      ({field, id}): Check =>
        (work, reading) =>
          reading.hits.includes(id) && field.of(work).includes(reading),
    )
    return firstThatGives(true, checks)
  }

  private compileBounds(counted: string | string[], test: Test, around: Surroundings): Check {
    const count = this.compileCount(counted, around)
    const rival = test.exceeds === undefined ? undefined : this.compileCount(test.exceeds, around)
    const subjects = this.reader.field('subjects')
    const {at_most: most = Infinity, min_share: minShare, max_share: maxShare, times = 1} = test
    // A bare count asks for one. An upper bound alone is met by none.
    const least = test.at_least ?? (test.at_most === undefined && maxShare === undefined ? 1 : 0)
    return (work, _reading, support) => {
      const value = count(work, support)
      if (value < least || value > most || (rival && value <= rival(work, support) * times)) return false
      if (minShare === undefined && maxShare === undefined) return true
      const share = value / Math.max(1, subjects.of(work).length)
      return share >= (minShare ?? 0) && share <= (maxShare ?? Infinity)
    }
  }

  private compileCount(counted: string | string[], around: Surroundings): (work: Work, support: Counter) => number {
    if (counted === 'support') {
      this.matchTests++
      return (work, support) => support(work)
    }
    if (counted === 'subjects') {
      const subjects = this.reader.field('subjects')
      return (work) => subjects.of(work).length
    }
    return counterOf([counted].flat().flatMap((name) => this.watchesOf(name, around)))
  }

  private watchesOf(name: string, around: Surroundings): Watch[] {
    if (name.startsWith('tag:')) return around.rules(({tag}) => `tag:${tag}` === name)
    if (name.startsWith('rule:')) return around.rules(({id}) => `rule:${id}` === name)
    const {definition, scope} = around.scope.requireSignal(name)
    const field = this.reader.field(definition.field ?? 'subjects')
    return [{field, id: field.index.watch(definition.match, scope)}]
  }
}
