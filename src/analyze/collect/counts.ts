import {
  type Attribution,
  type Dictionary,
  EntryMap,
  type NameEntry,
  type TagEntry,
} from '../../proposals/read/dictionary.js'
import {DIAGNOSTIC_LISTS, type Outline} from '../../proposals/read/outline.js'
import type {Spool, Spools} from './spool.js'

/** An open type has no end of values, so their counts go to a spool when there are this many. */
const MOST_COUNTS = 30_000

export interface Rate {
  works: number
  tags: number
}

export interface HitCounts {
  proposals: number
  tagged: number
  tags: number
  /** Works with a withheld match. */
  withWithheld: number
  /** Works, in the order of `DIAGNOSTIC_LISTS`. */
  withDiagnostic: number[]
  types: Map<string, Rate>
  packs: Map<string, Rate>
  rules: Map<string, Rate & {pack: string; type: string}>
}

function addRates<Row extends Rate>(a: Map<string, Row>, b: Map<string, Row>): Map<string, Row> {
  const sum = new Map(a)
  for (const [name, row] of b) {
    const {works = 0, tags = 0} = a.get(name) ?? {}
    sum.set(name, {...row, works: row.works + works, tags: row.tags + tags})
  }
  return sum
}

export function addHitCounts(a: HitCounts, b: HitCounts): HitCounts {
  return {
    proposals: a.proposals + b.proposals,
    tagged: a.tagged + b.tagged,
    tags: a.tags + b.tags,
    withWithheld: a.withWithheld + b.withWithheld,
    withDiagnostic: a.withDiagnostic.map((works, at) => works + b.withDiagnostic[at]!),
    types: addRates(a.types, b.types),
    packs: addRates(a.packs, b.packs),
    rules: addRates(a.rules, b.rules),
  }
}

/** Counts tags, and the works that they are on, each once. */
class WorkCounter {
  works = 0
  tags = 0
  private last = -1

  /** `n` numbers the proposal. */
  addTag(n: number): void {
    this.tags++
    if (this.last !== n) this.works++
    this.last = n
  }
}

const newCounters = (): EntryMap<NameEntry, WorkCounter> => new EntryMap(() => new WorkCounter())

/** Counts works and tags: in all, and by type, pack, rule and tag. */
export class HitCounter {
  private readonly totals = {
    proposals: 0,
    tagged: 0,
    tags: 0,
    withWithheld: 0,
    withDiagnostic: DIAGNOSTIC_LISTS.map(() => 0),
  }
  private readonly types = newCounters()
  private readonly packs = newCounters()
  private readonly rules = newCounters()
  private readonly tags = new EntryMap((tag: TagEntry) => ({tag, works: 0}))
  /** The tags whose works are not yet in the spool. */
  private counted: {tag: TagEntry; works: number}[] = []
  private readonly works: Spool
  private readonly tagCounts: Spool

  constructor(
    spools: Spools,
    private readonly dictionary: Dictionary,
  ) {
    this.works = spools.open('works')
    this.tagCounts = spools.open('tag_counts')
  }

  add({workId, tags, withheld, diagnostics}: Outline, hits: readonly Attribution[]): void {
    const {totals} = this
    const n = totals.proposals++
    this.works.text(workId).endRow()
    if (tags.length > 0) totals.tagged++
    totals.tags += tags.length
    for (const tag of tags) {
      this.types.get(tag.type).addTag(n)
      const count = this.tags.get(tag)
      if (count.works++ === 0) this.counted.push(count)
    }
    for (const hit of hits) {
      this.rules.get(hit.rule).addTag(n)
      if (hits.find(({pack, tag}) => pack === hit.pack && tag === hit.tag) === hit) this.packs.get(hit.pack).addTag(n)
    }
    diagnostics.forEach((subjects, at) => (totals.withDiagnostic[at]! += Math.sign(subjects.length)))

    if (withheld.length > 0) totals.withWithheld++
    if (this.counted.length > MOST_COUNTS) this.spoolCounts()
  }

  finish(): HitCounts {
    this.spoolCounts()
    const {types, packs, rules} = this.dictionary
    const rateOf = ({works, tags}: WorkCounter): Rate => ({works, tags})
    const ratesOf = (entries: Map<string, NameEntry>, counters: EntryMap<NameEntry, WorkCounter>): Map<string, Rate> =>
      new Map([...entries].map(([name, entry]) => [name, rateOf(counters.get(entry))]))
    return {
      ...this.totals,
      types: ratesOf(types, this.types),
      packs: ratesOf(packs, this.packs),
      rules: new Map(
        [...rules].map(([id, rule]) => [id, {pack: rule.pack, type: rule.type, ...rateOf(this.rules.get(rule))}]),
      ),
    }
  }

  private spoolCounts(): void {
    for (const count of this.counted) {
      const {tag, works} = count
      this.tagCounts.count(tag.id).count(works).text(tag.storedType).text(tag.storedValue).endRow()
      count.works = 0
    }
    this.counted = []
  }
}
