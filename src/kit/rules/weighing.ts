import type {Reading} from '../matching/reading.js'
import {Scale} from '../matching/scale.js'
import type {WorkReader} from '../matching/work-reader.js'
import type {Vocabulary} from '../vocabulary.js'
import {describeCondition, nounOf} from './condition-wording.js'
import {type Asker, type Check, decide, type Decision} from './decision-graph.js'
import type {Quantities} from './quantities.js'
import {isWeightFor} from './resolve.js'
import {
  type ConditionNode,
  type Counted,
  type FieldMatcher,
  matchersOf,
  type RuleMatcher,
  type Term,
  termsOf,
  type WeighNode,
} from './tree.js'
import {type Doubt, describeLoss, type Voice} from './weighing-wording.js'

/** So that a tie in decimals is a tie in binary too. */
const ROUNDING = 1e-9

/** Subjects that say the same. */
interface Side {
  scale: Scale
  /** The labels of the tags, or the descriptions of the signals, that the work in hand has. */
  says: () => string
  isTag: boolean
}

/** A rival has its tag's slug, and its type if it counts only within that. */
type TermSide = Side & {tag?: string; type?: string}

type CompiledTerm = Pick<Term, 'weight' | 'atMost' | 'tags'> &
  ({kind: 'all'} | {kind: 'sides'; sides: TermSide[]} | {kind: 'if'; decision: Decision; wording: string})

/** A compiled `weigh`: it sets the subjects for a tag, and what else speaks for it, against what speaks against it. */
export class Weighing implements Check {
  private readonly reader: WorkReader
  /** By tag for `support`. Anything else has one, under no tag. */
  private readonly weighed = new Map<string | undefined, Side>()
  private readonly isOfSupport: boolean
  private readonly ruleWeights = new Map<string, number>()
  private readonly for: CompiledTerm[]
  private readonly against: CompiledTerm[]

  static dependsOnTag(node: WeighNode): boolean {
    return termsOf(node).some(({tags, kind}) => tags !== undefined || kind === 'rivals')
  }

  constructor(
    private readonly node: WeighNode,
    private readonly quantities: Quantities,
    private readonly vocabulary: Vocabulary,
    compile: (condition: ConditionNode) => Decision,
  ) {
    this.reader = quantities.reader
    const [first] = node.counted
    this.isOfSupport = first?.kind === 'support'
    for (const tag of first?.kind === 'support' ? first.rulesByTag.keys() : [undefined]) {
      this.weighed.set(tag, this.sideOf(node.counted, tag))
    }
    this.for = node.for.map((term) => this.termOf(term, compile))
    this.against = node.against.map((term) => this.termOf(term, compile))
  }

  holds(reading: Reading, asker: Asker): boolean {
    const inFavor = this.inFavor(reading, asker)
    return inFavor > 0 && inFavor + ROUNDING >= this.total(this.against, reading, asker)
  }

  /** Why it does not hold, in figures: `1 subject says Fantasy, and 9 say Sci-Fi`. */
  explainLoss(reading: Reading, asker: Asker): string {
    let others = 0
    let heaviest: {term: CompiledTerm; weight: number} | undefined
    for (const term of this.against.filter(({kind}) => kind !== 'all')) {
      const weight = this.weightOf(term, reading, asker)
      others += weight
      if (weight > (heaviest?.weight ?? 0)) heaviest = {term, weight}
    }
    const isCrowdedOut = others <= this.inFavor(reading, asker) + ROUNDING
    const among = isCrowdedOut ? this.reader.subjects.count() : undefined
    return describeLoss(voiceOf(this.sideFor(asker)), among, heaviest && this.doubtOf(heaviest.term, asker))
  }

  private sideFor(asker: Asker): Side {
    return this.weighed.get(this.isOfSupport ? asker.tagId : undefined)!
  }

  /** The match itself counts, even where it is in a title or on an edition. */
  private inFavor(reading: Reading, asker: Asker): number {
    const own = Math.max(this.sideFor(asker).scale.weight(), this.isOfSupport ? this.ruleWeight(asker.id) : 0)
    return own + this.total(this.for, reading, asker)
  }

  private total(terms: readonly CompiledTerm[], reading: Reading, asker: Asker): number {
    let total = 0
    for (const term of terms) total += this.weightOf(term, reading, asker)
    return total
  }

  private weightOf(term: CompiledTerm, reading: Reading, asker: Asker): number {
    if (term.tags && !term.tags.includes(asker.tag)) return 0
    if (term.kind === 'if') return decide(term.decision, this.reader.turn, reading, asker) ? term.weight : 0
    const amount =
      term.kind === 'all' ? this.reader.subjects.count() : (strongest(term.sides, asker)?.scale.weight() ?? 0)
    return Math.min(amount, term.atMost) * term.weight
  }

  private doubtOf(term: CompiledTerm, asker: Asker): Doubt | undefined {
    return term.kind === 'sides'
      ? voiceOf(strongest(term.sides, asker)!)
      : term.kind === 'if'
        ? term.wording
        : undefined
  }

  /** The longest key that is about the rule wins. */
  private ruleWeight(id: string): number {
    let weight = this.ruleWeights.get(id)
    if (weight === undefined) {
      const keys = Object.keys(this.node.weights).filter((key) => isWeightFor(key, id))
      const [key] = keys.sort((a, b) => b.length - a.length)
      this.ruleWeights.set(id, (weight = key === undefined ? 1 : this.node.weights[key]!))
    }
    return weight
  }

  private scaleOf(counted: readonly Counted[], ownTag?: string): Scale {
    const matchers = this.quantities
      .subjectMatchers(counted, ownTag)
      .flatMap((matcher: FieldMatcher & {id?: string}) => {
        const weight = matcher.id === undefined ? 1 : this.ruleWeight(matcher.id)
        return this.quantities.watch(matcher).map((watched) => ({...watched, weight}))
      })
    return new Scale(matchers, this.reader)
  }

  private sideOf(counted: readonly Counted[], ownTag?: string): Side {
    const scale = this.scaleOf(counted, ownTag)
    const isTag = counted.every(({kind}) => kind !== 'signal' && kind !== 'all')
    const parts = counted.map((each) => {
      const [{type = '', tag = ''} = {}] = matchersOf(each, ownTag) as readonly Partial<RuleMatcher>[]
      const name = tag ? (this.vocabulary.find(type, tag)?.label ?? tag) : nounOf([each])
      return {name, scale: counted.length === 1 ? scale : this.scaleOf([each], ownTag)}
    })
    const says = (): string => {
      const found = parts.filter((part) => part.scale.count() > 0)
      const names = new Set((found.length > 0 ? found : parts).map(({name}) => name))
      return [...names].join(isTag ? ' or ' : ' and ')
    }
    return {scale, says, isTag}
  }

  private termOf(term: Term, compile: (condition: ConditionNode) => Decision): CompiledTerm {
    const {weight, atMost, tags} = term
    if (term.kind === 'if') {
      return {
        weight,
        atMost,
        tags,
        kind: 'if',
        decision: compile(term.condition),
        wording: describeCondition(term.condition),
      }
    }
    if (term.kind === 'rivals') {
      const sides = term.rivals.map((rival) => ({
        ...this.sideOf([rival]),
        tag: rival.tag,
        type: term.isWithinType ? rival.rules[0]!.type : undefined,
      }))
      return {weight, atMost, tags, kind: 'sides', sides}
    }
    if (term.counted[0]?.kind === 'all') return {weight, atMost, tags, kind: 'all'}
    return {
      weight,
      atMost,
      tags,
      kind: 'sides',
      sides: [{...this.sideOf(term.counted), tag: undefined, type: undefined}],
    }
  }
}

/** A tag is no rival of itself. */
function strongest(sides: readonly TermSide[], asker: Asker): Side | undefined {
  let best: Side | undefined
  for (const side of sides) {
    const isRival = side.tag !== asker.tag && (side.type ?? asker.type) === asker.type
    if (isRival && side.scale.weight() > (best?.scale.weight() ?? 0)) best = side
  }
  return best
}

function voiceOf({scale, says, isTag}: Side): Voice {
  return {count: scale.count(), says: says(), isTag}
}
