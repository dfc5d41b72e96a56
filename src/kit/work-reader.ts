import type {Work} from '@tags-bot/sdk'

import {entriesOf} from '../core/work.js'
import {FieldIndex, type Reading} from './field-index.js'
import type {Vocabulary} from './vocabulary.js'

/** Rules name these as fields to see the subjects that are kept from all other rules. */
export const DIAGNOSTIC_FIELDS: readonly string[] = ['dropped_subjects', 'reading_levels', 'classification_codes']

/** The field of the work that a rule's field takes its entries from. */
export function storedField(field: string): string {
  return DIAGNOSTIC_FIELDS.includes(field) ? 'subjects' : field
}

/** One stored field of the work in hand. Packs take a work in turns, so remembering the last one serves them all. */
class StoredField {
  private work: Work | undefined
  private readings: Reading[] = []

  constructor(
    private readonly name: string,
    readonly index: FieldIndex,
  ) {}

  /** Its distinct entries, in order. */
  of(work: Work): readonly Reading[] {
    if (work === this.work) return this.readings
    const entries = entriesOf(work, this.name)
    const readings: Reading[] = []
    for (let position = 0; position < entries.length; position++) {
      const entry = entries[position]!
      if (!findReading(readings, entry)) readings.push(this.index.read(entry))
    }
    this.work = work
    return (this.readings = readings)
  }
}

export function findReading<Item extends {raw: string}>(readings: readonly Item[], raw: string): Item | undefined {
  for (const reading of readings) if (reading.raw.length === raw.length && reading.raw === raw) return reading
  return undefined
}

/** A field as rules see it: its readings for the work in hand, and how many of them meet each matcher. */
export class FieldReader {
  private work: Work | undefined
  private readings: readonly Reading[] = []
  private owners = 0
  private countedWork: Work | undefined
  private countedReadings: readonly Reading[] = []
  private counts = new Int32Array(0)
  readonly stored: string
  readonly index: FieldIndex

  constructor(
    private readonly field: string,
    private readonly source: StoredField,
  ) {
    this.stored = storedField(field)
    this.index = source.index
  }

  of(work: Work): readonly Reading[] {
    if (work === this.work) return this.readings
    const all = this.source.of(work)
    const wanted = this.field === this.stored ? undefined : this.field
    const readings: Reading[] = []
    this.owners = 0
    for (const reading of all) {
      if (this.stored === 'subjects' && reading.diagnostic !== wanted) continue
      readings.push(reading)
      this.owners |= reading.owners
    }
    this.work = work
    return (this.readings = readings)
  }

  /** The bits of the rule sets that have a match in this field. */
  ownersIn(work: Work): number {
    if (work !== this.work) this.of(work)
    return this.owners
  }

  /** By the id of a matcher. Good until the next work is asked about. */
  countsIn(work: Work): Int32Array {
    if (work === this.countedWork) return this.counts
    if (this.counts.length < this.index.size) this.counts = new Int32Array(this.index.size)
    const {counts} = this
    for (const {hits} of this.countedReadings) for (let at = 0; at < hits.length; at++) counts[hits[at]!] = 0
    this.countedReadings = this.of(work)
    for (const {hits} of this.countedReadings) for (let at = 0; at < hits.length; at++) counts[hits[at]!]!++
    this.countedWork = work
    return counts
  }
}

export class WorkReader {
  private readonly storedFields = new Map<string, StoredField>()
  private readonly readers = new Map<string, FieldReader>()

  constructor(private readonly vocabulary: Vocabulary) {}

  field(name: string): FieldReader {
    let reader = this.readers.get(name)
    if (!reader) this.readers.set(name, (reader = new FieldReader(name, this.stored(storedField(name)))))
    return reader
  }

  stored(name: string): StoredField {
    let field = this.storedFields.get(name)
    if (!field) this.storedFields.set(name, (field = new StoredField(name, new FieldIndex(this.vocabulary))))
    return field
  }
}
