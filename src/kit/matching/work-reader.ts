import type {Matcher, Work} from '@tags-bot/sdk'

import type {Scope} from '../contexts/scope.js'
import {type EditionCounts, editionCountsOf} from '../editions.js'
import {entriesOf, isEditionField, ownFieldFor, storedField} from '../fields.js'
import {interned} from '../lookup/strings.js'
import type {Vocabulary} from '../vocabulary.js'
import {FieldIndex} from './field-index.js'
import {findReading, type Reading} from './reading.js'

/** One stored field of the work in hand. */
export class StoredField {
  private turn = 0
  private known: Reading[] = []
  /** A classic's editions have thousands of values, which are too many to compare. */
  private readonly isDistinct: boolean

  constructor(
    readonly name: string,
    readonly index: FieldIndex,
    private readonly reader: WorkReader,
  ) {
    this.isDistinct = isEditionField(name)
  }

  /** Its distinct entries, in order. */
  readings(): readonly Reading[] {
    return this.turn === this.reader.turn ? this.known : this.read()
  }

  private read(): readonly Reading[] {
    const entries = entriesOf(this.reader.work!, this.name)
    const {length} = entries
    // A list that is made with its first entry takes no spare room, and most fields have one.
    const readings = length > 0 ? [this.index.read(entries[0]!)] : []
    for (let position = 1; position < length; position++) {
      const entry = entries[position]!
      if (this.isDistinct || !findReading(readings, entry)) readings.push(this.index.read(entry))
    }
    this.turn = this.reader.turn
    return (this.known = readings)
  }
}

/** A field as rules see it: its readings for the work in hand, and how many of them meet each matcher. */
export class FieldReader {
  private turn = 0
  private known: readonly Reading[] = []
  private knownOwners = 0
  private countedTurn = 0
  private counted: readonly Reading[] = []
  private counts = new Int32Array(0)
  private readonly hasDiagnostics: boolean
  private readonly diagnostic: string | undefined
  readonly stored: string
  readonly index: FieldIndex

  constructor(
    readonly name: string,
    readonly source: StoredField,
    private readonly reader: WorkReader,
  ) {
    this.stored = source.name
    this.index = source.index
    this.diagnostic = name === source.name ? undefined : name
    this.hasDiagnostics = ownFieldFor(source.name) === 'subjects'
  }

  readings(): readonly Reading[] {
    if (this.turn !== this.reader.turn) this.read()
    return this.known
  }

  /** The bits of the rule sets that have a match in this field. */
  owners(): number {
    if (this.turn !== this.reader.turn) this.read()
    return this.knownOwners
  }

  /** How many of the readings meet this matcher. */
  count(id: number): number {
    if (this.countedTurn !== this.reader.turn) this.countAll()
    return this.counts[id]!
  }

  /** Returns the id under which its readings will report this matcher. */
  watch(matcher: Matcher, scope: Scope, owner?: number): number {
    return this.index.watch(matcher, scope, owner, this.diagnostic !== undefined)
  }

  /** Ordinary rules do not see the headings that go to a diagnostic. */
  sees({diagnostic}: Reading): boolean {
    return !this.hasDiagnostics || diagnostic === this.diagnostic
  }

  private read(): void {
    const all = this.source.readings()
    let isWhole = true
    let owners = 0
    for (const reading of all) {
      if (this.sees(reading)) owners |= reading.owners
      else isWhole = false
    }
    this.known = isWhole ? all : all.filter((reading) => this.sees(reading))
    this.knownOwners = owners
    this.turn = this.reader.turn
  }

  private countAll(): void {
    if (this.counts.length < this.index.size) this.counts = new Int32Array(this.index.size)
    const {counts} = this
    for (const {cells, firstHit, endOfHits} of this.counted) {
      for (let at = firstHit; at < endOfHits; at++) counts[cells[at]!] = 0
    }
    this.counted = this.readings()
    for (const {cells, firstHit, endOfHits} of this.counted) {
      for (let at = firstHit; at < endOfHits; at++) counts[cells[at]!]!++
    }
    this.countedTurn = this.reader.turn
  }
}

/** Packs take a work in turns, so what is found out about the work in hand serves them all. */
export class WorkReader {
  work: Work | undefined
  editions: EditionCounts | undefined
  /** Changes with the work in hand. What is remembered of a work is marked with it. */
  turn = 0
  private readonly storedFields = new Map<string, StoredField>()
  private readonly readers = new Map<string, FieldReader>()
  /** Counts all the subjects that ordinary rules see. */
  readonly subjects: {count(): number}

  constructor(private readonly vocabulary: Vocabulary) {
    const field = this.field('subjects')
    this.subjects = {count: () => field.readings().length}
  }

  take(work: Work): void {
    if (work === this.work) return
    this.work = work
    this.editions = editionCountsOf(work)
    this.turn++
  }

  /** The work in hand is then read afresh. */
  forget(): void {
    this.turn++
  }

  field(name: string): FieldReader {
    let reader = this.readers.get(name)
    if (!reader)
      this.readers.set(name, (reader = new FieldReader(interned(name), this.stored(storedField(name)), this)))
    return reader
  }

  stored(name: string): StoredField {
    let field = this.storedFields.get(name)
    if (field) return field
    // With one index, a matcher that is watched on the work can be counted on its editions too.
    const own = ownFieldFor(name)
    const index = own === name ? new FieldIndex(this.vocabulary) : this.stored(own).index
    this.storedFields.set(name, (field = new StoredField(interned(name), index, this)))
    return field
  }
}
