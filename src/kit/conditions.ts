import type {Condition, Context, Rule, Test} from '@tags-bot/sdk'

import {Counter, type Watch} from './counter.js'
import {type Bounds, type Decision, type Quantity, Step, type Subchart} from './decision.js'
import type {Scope, Scoped} from './scope.js'
import type {WorkReader} from './work-reader.js'

/** What a condition's names mean where it was written. */
export interface Surroundings {
  scope: Scope
  /** The pack's own rules that pass the test. */
  rules(test: (rule: Rule) => boolean): Watch[]
}

/** A compiled condition. It makes its steps once it is told where each answer leads. */
type Chart = (ifYes: Decision, ifNo: Decision) => Decision

const stepFor =
  (question: ConstructorParameters<typeof Step>[0]): Chart =>
  (ifYes, ifNo) =>
    new Step(question, ifYes, ifNo)

const allOf =
  (charts: readonly Chart[]): Chart =>
  (ifYes, ifNo) =>
    charts.reduceRight((next, chart) => chart(next, ifNo), ifYes)

const anyOf =
  (charts: readonly Chart[]): Chart =>
  (ifYes, ifNo) =>
    charts.reduceRight((next, chart) => chart(ifYes, next), ifNo)

export class ConditionCompiler {
  private readonly contexts = new Map<Context, Subchart>()
  /** Rises with each test that looks at the match and not just the work, which is how a context learns that it has one. */
  private matchTests = 0

  constructor(private readonly reader: WorkReader) {}

  compile(condition: Condition, around: Surroundings): Decision {
    return this.chartOf(condition, around)(true, false)
  }

  private chartOf(condition: Condition, around: Surroundings): Chart {
    if (typeof condition !== 'string') return this.chartOfTest(condition, around)
    const context = around.scope.context(condition)
    if (context) return stepFor({context: this.subchartOf(context, around)})
    if (condition === 'support' || condition === 'subjects') return this.chartOfTest({count: condition}, around)
    return anyOf(this.watchesOf(condition, around).map((met) => stepFor({met})))
  }

  private subchartOf({definition, scope}: Scoped<Context>, around: Surroundings): Subchart {
    let subchart = this.contexts.get(definition)
    if (!subchart) {
      const before = this.matchTests
      const start = this.compile(definition.when, {...around, scope})
      this.contexts.set(definition, (subchart = {start, isAboutMatch: this.matchTests > before, turn: 0, holds: false}))
    }
    if (subchart.isAboutMatch) this.matchTests++
    return subchart
  }

  private chartOfTest(test: Test, around: Surroundings): Chart {
    const charts = (test.all ?? []).map((part) => this.chartOf(part, around))
    if (test.any) charts.push(anyOf(test.any.map((part) => this.chartOf(part, around))))
    if (test.not) {
      const chart = this.chartOf(test.not, around)
      charts.push((ifYes, ifNo) => chart(ifNo, ifYes))
    }
    if (test.here ?? test.elsewhere) this.matchTests++
    if (test.here) charts.push(stepFor({here: this.counterOf(test.here, around)}))
    if (test.elsewhere) charts.push(stepFor({elsewhere: this.counterOf(test.elsewhere, around)}))
    if (test.count) charts.push(stepFor({bounds: this.boundsOf(test.count, test, around)}))
    return allOf(charts)
  }

  private boundsOf(counted: string | string[], test: Test, around: Surroundings): Bounds {
    const {at_most: most = Infinity, min_share: minShare, max_share: maxShare, times = 1} = test
    const share = {field: this.reader.field('subjects'), least: minShare ?? 0, most: maxShare ?? Infinity}
    return {
      counted: this.quantityOf(counted, around),
      // A bare count asks for one. An upper bound alone is met by none.
      least: test.at_least ?? (test.at_most === undefined && maxShare === undefined ? 1 : 0),
      most,
      rival: test.exceeds === undefined ? undefined : this.quantityOf(test.exceeds, around),
      times,
      share: (minShare ?? maxShare) === undefined ? undefined : share,
    }
  }

  private quantityOf(counted: string | string[], around: Surroundings): Quantity {
    if (counted === 'subjects') return {field: this.reader.field('subjects')}
    if (counted !== 'support') return {counter: this.counterOf(counted, around)}
    this.matchTests++
    return 'support'
  }

  private counterOf(names: string | string[], around: Surroundings): Counter {
    return new Counter(
      [names].flat().flatMap((name) => this.watchesOf(name, around)),
      this.reader,
    )
  }

  private watchesOf(name: string, around: Surroundings): Watch[] {
    if (name.startsWith('tag:')) return around.rules(({tag}) => `tag:${tag}` === name)
    if (name.startsWith('rule:')) return around.rules(({id}) => `rule:${id}` === name)
    const {definition, scope} = around.scope.requireSignal(name)
    const field = this.reader.field(definition.field ?? 'subjects')
    return [{field, id: field.index.watch(definition.match, scope)}]
  }
}
