import type {Claim, Dictionary, TagEntry, WorkCounter} from './dictionary.js'
import type {Digest} from './digest.js'
import {DIAGNOSTIC_LISTS, type Outline} from './outline.js'
import type {Spool, Spools} from './spool.js'
import {detached, store, type StoredText} from './stored-text.js'

/** An open type has no end of values, so their counts go to a spool when there are this many. */
const MOST_COUNTS = 30_000

export interface Rate {
  works: number
  tags: number
}

export interface Counts {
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

export function addTallies(a: Counts, b: Counts): Counts {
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

/** The shortest subject is the most typical, and does not depend on the order of the files. */
function isPlainer(subject: StoredText, other: StoredText): boolean {
  return subject.length === other.length ? subject < other : subject.length < other.length
}

/** Counts works and tags: in all, and by type, pack, rule and tag. */
export class Tally implements Digest {
  private readonly totals = {
    proposals: 0,
    tagged: 0,
    tags: 0,
    withWithheld: 0,
    withDiagnostic: DIAGNOSTIC_LISTS.map(() => 0),
  }
  private readonly refusals = new Map<Claim, {matches: number; example: StoredText}>()
  private counted: TagEntry[] = []
  private readonly works: Spool
  private readonly tagCounts: Spool
  private readonly withheld: Spool

  constructor(
    spools: Spools,
    private readonly dictionary: Dictionary,
  ) {
    this.works = spools.open('works')
    this.tagCounts = spools.open('tag_counts')
    this.withheld = spools.open('withheld')
  }

  add({workId, tags, withheld, diagnostics}: Outline, hits: readonly Claim[]): void {
    const {totals} = this
    const n = totals.proposals++
    this.works.text(workId).endRow()
    if (tags.length > 0) totals.tagged++
    totals.tags += tags.length
    for (const tag of tags) {
      tag.type.addTag(n)
      if (tag.works++ === 0) this.counted.push(tag)
    }
    for (const hit of hits) {
      hit.rule.counter.addTag(n)
      if (hits.find(({pack, tag}) => pack === hit.pack && tag === hit.tag) === hit) hit.pack.addTag(n)
    }
    diagnostics.forEach((subjects, at) => (totals.withDiagnostic[at]! += Math.sign(subjects.length)))

    if (withheld.length > 0) totals.withWithheld++
    for (const {claim, subject} of withheld) {
      const refusal = this.refusals.get(claim)
      if (!refusal) this.refusals.set(claim, {matches: 1, example: detached(subject)})
      else {
        refusal.matches++
        if (isPlainer(subject, refusal.example)) refusal.example = detached(subject)
      }
    }
    if (this.counted.length + this.refusals.size > MOST_COUNTS) this.spoolCounts()
  }

  finish(): Counts {
    this.spoolCounts()
    const {types, packs, rules} = this.dictionary
    const rateOf = ({works, tags}: WorkCounter): Rate => ({works, tags})
    const ratesOf = (counters: Map<string, WorkCounter>): Map<string, Rate> =>
      new Map([...counters].map(([name, counter]) => [name, rateOf(counter)]))
    return {
      ...this.totals,
      types: ratesOf(types),
      packs: ratesOf(packs),
      rules: new Map([...rules].map(([id, {counter, pack, type}]) => [id, {pack, type, ...rateOf(counter)}])),
    }
  }

  private spoolCounts(): void {
    for (const tag of this.counted) {
      this.tagCounts.count(tag.id).count(tag.works).text(tag.storedType).text(tag.storedValue).endRow()
      tag.works = 0
    }
    for (const [{rule, reason}, {matches, example}] of this.refusals) {
      this.withheld.count(matches).text(store(rule.counter.name)).text(store(reason)).text(example).endRow()
    }
    this.counted = []
    this.refusals.clear()
  }
}
