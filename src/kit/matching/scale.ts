import {Counter, type WatchedMatcher} from './counter.js'
import type {FieldReader, WorkReader} from './work-reader.js'

export interface WeightedMatcher extends WatchedMatcher {
  weight: number
}

/** Weighs the subjects of the work in hand that meet some matchers. Each counts once, at the greatest of its weights. */
export class Scale {
  private readonly counter: Counter
  private readonly fields: {field: FieldReader; weights: Map<number, number>}[] = []
  private readonly isEven: boolean
  private turn = 0
  private known = 0

  constructor(
    matchers: readonly WeightedMatcher[],
    private readonly reader: WorkReader,
  ) {
    const weighty = matchers.filter(({weight}) => weight > 0)
    this.counter = new Counter(weighty, reader)
    this.isEven = weighty.every(({weight}) => weight === 1)
    for (const field of new Set(weighty.map((matcher) => matcher.field))) {
      const inField = weighty.filter((matcher) => matcher.field === field).sort((a, b) => a.weight - b.weight)
      this.fields.push({field, weights: new Map(inField.map(({id, weight}) => [id, weight]))})
    }
  }

  /** How many subjects weigh anything. */
  count(): number {
    return this.counter.count()
  }

  weight(): number {
    const count = this.counter.count()
    if (count === 0 || this.isEven) return count
    if (this.turn === this.reader.turn) return this.known
    let total = 0
    for (const {field, weights} of this.fields) {
      for (const {cells, firstHit, endOfHits} of field.readings()) {
        let greatest = 0
        for (let at = firstHit; at < endOfHits; at++) greatest = Math.max(greatest, weights.get(cells[at]!) ?? 0)
        total += greatest
      }
    }
    this.turn = this.reader.turn
    return (this.known = total)
  }
}
