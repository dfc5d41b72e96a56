import {workKey} from '../core/work-key.js'
import {EntryMap, type NameEntry, type RuleEntry, type TagEntry} from '../proposals/read/dictionary.js'
import {type Outline, rulesBehind} from '../proposals/read/outline.js'
import {keyOf, packSample, tagName, type WorkTag} from './samples.js'
import {emptyReservoir, firstRanked, offer, type Ranked, type Reservoir, saltOf, SeededRank} from './seeded-rank.js'

/** Sums stay exact below this. */
const CHECKSUMS = 2 ** 48
/** An open type has no end of values, so a thread counts only this many one by one. */
const MOST_COUNTED_VALUES = 500

/** A uniform sample of one type's tags. */
export interface UniformDraw {
  seed: string
  size: number
  /** Tags that only these rules support are passed over. */
  without: readonly string[]
}

/** What to take from a run, in one reading. Plain data, which can be sent to a thread. */
export interface TypeDrawPlan {
  /** All, if absent. */
  types?: readonly string[]
  /** By `tagName`. They are counted, and never drawn. */
  droppedTags: ReadonlySet<string>
  ofEachRule: Omit<UniformDraw, 'without'>
  uniform: ReadonlyMap<string, readonly UniformDraw[]>
  /** For the types that `uniform` does not name. */
  otherUniform: readonly UniformDraw[]
  /** By work number: the types whose tags are wanted on that work, drawn or not. An empty list asks for all. */
  wanted: ReadonlyMap<number, readonly string[]>
  /** Whether anybody will look at the samples. */
  withSamples: boolean
}

interface Offered extends Ranked {
  rules: string[]
  subjects: number
  packed: string
}

interface RulePart extends Reservoir<Offered> {
  count: number
  checksum: number
}

/** What one thread found of one type. */
export interface TypePart {
  type: string
  rules: Map<string, RulePart>
  /** By value, and then by the rules behind it. The values that are not counted one by one share `undefined`. */
  supports: Map<string | undefined, Map<string, number>>
  uniform: (UniformDraw & Reservoir<Offered>)[]
  wanted: Offered[]
  dropped: Offered[]
}

export interface DrawnTag extends WorkTag {
  /** Its `keyOf`. */
  key: string
  /** Those that support it. */
  rules: readonly string[]
  /** How many the work has. */
  subjects: number
  /** For `unpackSample`. */
  packed: string
}

export interface DrawnRule {
  id: string
  count: number
  /** The same in two runs if the rule gives the same works the same tags. */
  checksum: number
  samples: DrawnTag[]
}

/** How many tags have one value, and one set of rules behind it. */
export interface Support {
  /** Absent for the rarer values of an open type. */
  value?: string
  rules: readonly string[]
  isDropped: boolean
  count: number
}

/** One type of a run: how many tags it has, and random samples of them. */
export interface DrawnType {
  type: string
  /** Largest first. */
  rules: DrawnRule[]
  supports: Support[]
  uniform: (UniformDraw & {samples: DrawnTag[]})[]
  /** By key: every tag that was drawn or wanted. */
  tags: Map<string, DrawnTag>
  /** Those that were wanted, and are among the dropped. */
  dropped: DrawnTag[]
}

class OneTypeSampler {
  readonly part: TypePart
  private readonly ruleRank: SeededRank
  private readonly uniform: {rank: SeededRank; without: Set<string>; reservoir: Reservoir<Offered>}[]
  private readonly ruleOf = new EntryMap(({name}: RuleEntry) => {
    const part = {count: 0, checksum: 0, ...emptyReservoir<Offered>(this.plan.ofEachRule.size)}
    this.part.rules.set(name, part)
    return {part, hash: new SeededRank(name)}
  })

  constructor(
    type: string,
    private readonly plan: TypeDrawPlan,
  ) {
    const draws = plan.uniform.get(type) ?? plan.otherUniform
    const uniform = draws.map((draw) => ({...draw, ...emptyReservoir<Offered>(draw.size)}))
    this.part = {type, rules: new Map(), supports: new Map(), uniform, wanted: [], dropped: []}
    this.ruleRank = new SeededRank(plan.ofEachRule.seed, type)
    this.uniform = uniform.map((reservoir) => {
      return {rank: new SeededRank(reservoir.seed, type), without: new Set(reservoir.without), reservoir}
    })
  }

  supportsOf(value: string, isDropped: boolean): Map<string, number> {
    const {supports} = this.part
    const name = isDropped || supports.has(value) || supports.size < MOST_COUNTED_VALUES ? value : undefined
    if (!supports.has(name)) supports.set(name, new Map())
    return supports.get(name)!
  }

  add(outline: Outline, tag: TagEntry, rules: readonly RuleEntry[], salt: number): void {
    const {workNumber} = outline
    let described: Offered | undefined
    const rankInRules = this.ruleRank.of(workNumber, salt)
    for (const rule of rules) {
      const {part, hash} = this.ruleOf.get(rule)
      part.count++
      part.checksum = (part.checksum + hash.of(workNumber, salt)) % CHECKSUMS
      if (rankInRules <= part.cutoff) offer(part, (described ??= this.describe(outline, tag, rules, rankInRules)))
    }
    for (const {rank: ranks, without, reservoir} of this.uniform) {
      const rank = ranks.of(workNumber, salt)
      if (rank > reservoir.cutoff || rules.every(({name}) => without.has(name))) continue
      offer(reservoir, described ? {...described, rank} : this.describe(outline, tag, rules, rank))
    }
  }

  describe(outline: Outline, tag: TagEntry, rules: readonly RuleEntry[], rank = 0): Offered {
    const {workNumber, matched, fields} = outline
    const subjects = fields[0]!.entries.length
    const cited = matched.filter(({attribution}) => attribution.tag === tag)
    const packed = this.plan.withSamples ? packSample(outline, cited) : ''
    return {rank, workNumber, value: tag.value, rules: rules.map(({name}) => name), subjects, packed}
  }
}

/** Counts and samples the tags of each type that have evidence. */
export class TypeSampler {
  readonly parts: TypePart[] = []
  private readonly samplerOf = new EntryMap(({name}: NameEntry) => {
    if (this.plan.types?.includes(name) === false) return undefined
    const sampler = new OneTypeSampler(name, this.plan)
    this.parts.push(sampler.part)
    return sampler
  })
  private readonly tagOf = new EntryMap(({type, value}: TagEntry) => {
    const {droppedTags} = this.plan
    const isDropped = droppedTags.size > 0 && droppedTags.has(tagName({type: type.name, value}))
    return {salt: saltOf(value), isDropped, supports: this.samplerOf.get(type)!.supportsOf(value, isDropped)}
  })

  constructor(private readonly plan: TypeDrawPlan) {}

  add(outline: Outline): void {
    const wanted = this.plan.wanted.get(outline.workNumber)
    for (const tag of outline.tags) {
      const rules = rulesBehind(tag, outline)
      const sampler = rules.length > 0 && this.samplerOf.get(tag.type)
      if (!sampler) continue
      const {salt, isDropped, supports} = this.tagOf.get(tag)
      const support = rules.length === 1 ? rules[0]!.name : rules.map(({name}) => name).join('\n')
      supports.set(support, (supports.get(support) ?? 0) + 1)
      if (!isDropped) sampler.add(outline, tag, rules, salt)
      if (wanted && (wanted.length === 0 || wanted.includes(tag.type.name)))
        sampler.part[isDropped ? 'dropped' : 'wanted'].push(sampler.describe(outline, tag, rules))
    }
  }
}

function joinType(type: string, parts: readonly TypePart[], {droppedTags}: TypeDrawPlan): DrawnType {
  const tags = new Map<string, DrawnTag>()
  const tagOf = ({workNumber, value, rules, subjects, packed}: Offered): DrawnTag => {
    const tag = {work_key: workKey(workNumber), type, value, key: '', rules, subjects, packed}
    tag.key = keyOf(tag)
    return tag
  }
  const keep = (offered: Offered): DrawnTag => {
    const tag = tagOf(offered)
    return tags.get(tag.key) ?? (tags.set(tag.key, tag), tag)
  }
  const samplesOf = (reservoirs: readonly Reservoir<Offered>[]): DrawnTag[] =>
    firstRanked(([] as Offered[]).concat(...reservoirs.map(({drawn}) => drawn)), reservoirs[0]!.size).map(keep)

  const rules = [...new Set(parts.flatMap((part) => [...part.rules.keys()]))].map((id) => {
    const own = parts.flatMap((part) => part.rules.get(id) ?? [])
    const count = own.reduce((sum, part) => sum + part.count, 0)
    return {
      id,
      count,
      checksum: own.reduce((sum, part) => (sum + part.checksum) % CHECKSUMS, 0),
      samples: samplesOf(own),
    }
  })
  for (const part of parts) part.wanted.forEach(keep)
  return {
    type,
    rules: rules.sort((a, b) => b.count - a.count || (a.id < b.id ? -1 : 1)),
    supports: parts
      .flatMap((part) => [...part.supports])
      .flatMap(([value, counts]) => {
        const isDropped = value !== undefined && droppedTags.has(tagName({type, value}))
        return [...counts].map(([ids, count]) => ({value, rules: ids.split('\n'), isDropped, count}))
      }),
    uniform: parts[0]!.uniform.map(({seed, size, without}, at) => {
      return {seed, size, without, samples: samplesOf(parts.map((part) => part.uniform[at]!))}
    }),
    tags,
    dropped: parts.flatMap((part) => part.dropped).map(tagOf),
  }
}

/** Joins what the threads found. The types come in the order of their names. */
export function joinTypes(parts: readonly TypePart[], plan: TypeDrawPlan): DrawnType[] {
  const types = [...new Set(parts.map(({type}) => type))].sort()
  return types.map((type) =>
    joinType(
      type,
      parts.filter((part) => part.type === type),
      plan,
    ),
  )
}
