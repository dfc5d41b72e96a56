import type {Context} from '@tags-bot/sdk'

import {isOnEditions} from '../fields.js'
import type {Vocabulary} from '../vocabulary.js'
import {type CompiledContext, type Decision, type Question, Step} from './decision-graph.js'
import type {Quantities} from './quantities.js'
import {
  type ConditionNode,
  type ContextNode,
  countedBy,
  type CountNode,
  finder,
  matchersOf,
  walker,
  type WeighNode,
} from './tree.js'
import {Weighing} from './weighing.js'

/** The built-in contexts that the packs of one kit share, by the edition fields that they were compiled for. */
export type SharedContexts = Map<Context, Map<string, CompiledContext>>

/** A compiled condition. It makes its steps once it is told where each answer leads. */
type Builder = (ifYes: Decision, ifNo: Decision) => Decision

const stepFor =
  (question: Question): Builder =>
  (ifYes, ifNo) =>
    ifYes === ifNo ? ifYes : new Step(question, ifYes, ifNo)

const answer =
  (holds: boolean): Builder =>
  (ifYes, ifNo) =>
    holds ? ifYes : ifNo

const allOf =
  (builders: readonly Builder[]): Builder =>
  (ifYes, ifNo) =>
    builders.reduceRight((next, build) => build(next, ifNo), ifYes)

const anyOf =
  (builders: readonly Builder[]): Builder =>
  (ifYes, ifNo) =>
    builders.reduceRight((next, build) => build(ifYes, next), ifNo)

/** Whether its answer can differ between two matches in one work. */
const isAboutMatch = finder(
  (node) =>
    node.kind === 'here' ||
    node.kind === 'elsewhere' ||
    (node.kind === 'weigh' && Weighing.dependsOnTag(node)) ||
    countedBy(node).some(({kind}) => kind === 'support'),
)

const looksAtEditions = finder(
  (node) =>
    node.kind === 'in_title' ||
    (node.kind === 'count' && node.unit === 'editions') ||
    countedBy(node).some((counted) => matchersOf(counted).some(({field}) => isOnEditions(field))),
)

/** The weighings of a tag's subjects in a condition. Their figures tell a reviewer why a match was withheld. */
const tagWeighingsIn = walker<WeighNode[]>((node, parts) => {
  if (node.kind !== 'weigh') return [...new Set(parts.flat())]
  return node.counted.every(({kind}) => kind === 'support' || kind === 'tag') ? [node] : []
})

/** Compiles the conditions of one pack. */
export class ConditionCompiler {
  private readonly weighings = new Map<WeighNode, Weighing>()
  private readonly builderOf = walker<Builder>((node, parts) => this.combine(node, parts))

  constructor(
    private readonly quantities: Quantities,
    private readonly vocabulary: Vocabulary,
    private readonly shared: SharedContexts,
  ) {}

  compile(node: ConditionNode): Decision {
    return this.builderOf(node)(true, false)
  }

  /** Call it after `compile`. */
  tagWeighingsIn(node: ConditionNode): Weighing[] {
    return tagWeighingsIn(node).map((weighing) => this.weighings.get(weighing)!)
  }

  private combine(node: ConditionNode, parts: Builder[]): Builder {
    switch (node.kind) {
      case 'all':
        return allOf(parts)
      case 'any':
        return anyOf(parts)
      case 'not':
        return (ifYes, ifNo) => parts[0]!(ifNo, ifYes)
      case 'here':
        return stepFor({here: this.quantities.subjectCounter(node.counted)})
      case 'elsewhere':
        return stepFor({elsewhere: this.quantities.subjectCounter(node.counted)})
      case 'in_title':
        return stepFor({check: this.quantities.titleCheck(node.counted)})
      case 'count':
        return this.builderOfCount(node)
      case 'context': {
        const context = this.contextOf(node, parts[0]!)
        return typeof context.start === 'boolean' ? answer(context.start) : stepFor({context})
      }
      case 'weigh': {
        const check = new Weighing(node, this.quantities, this.vocabulary, (condition) => this.compile(condition))
        this.weighings.set(node, check)
        return stepFor({check})
      }
    }
  }

  private contextOf(node: ContextNode, build: Builder): CompiledContext {
    const context = {start: build(true, false), isAboutMatch: isAboutMatch(node), turn: 0, holds: false}
    if (!node.isBuiltIn || context.isAboutMatch) return context
    const known = this.shared.get(node.definition) ?? new Map<string, CompiledContext>()
    const read = looksAtEditions(node) ? String(this.quantities.view.editionFields) : ''
    if (!known.has(read)) this.shared.set(node.definition, known.set(read, context))
    return known.get(read)!
  }

  private builderOfCount({unit, counted, least, most, exceeds, share}: CountNode): Builder {
    const {quantities} = this
    if (unit === 'editions' && quantities.view.editionFields.length === 0) {
      return answer(least === 0 && !exceeds && !share?.least)
    }
    const isOneEnough = unit === 'subjects' && least === 1 && most === Infinity && !exceeds && !share
    if (isOneEnough && counted.every(({kind}) => kind !== 'support' && kind !== 'all')) {
      const watches = quantities.subjectMatchers(counted).flatMap((matcher) => quantities.watch(matcher))
      return anyOf(watches.map((met) => stepFor({met})))
    }
    return stepFor({
      bounds: {
        counted: quantities.of(counted, unit),
        least,
        most,
        exceeds: exceeds && {...exceeds, rival: quantities.of(exceeds.rival, unit)},
        share: share && {...share, whole: quantities.of(share.whole, unit)},
      },
    })
  }
}
