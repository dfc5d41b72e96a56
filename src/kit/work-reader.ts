import type {Subject, Work} from '@tags-bot/sdk'

import {entriesOf} from '../core/work.js'
import {FieldIndex, type Reading} from './field-index.js'
import type {Vocabulary} from './vocabulary.js'

/** Rules name these as fields to see the subjects that are kept from all other rules. */
export const DIAGNOSTIC_FIELDS: readonly string[] = ['dropped_subjects', 'reading_levels', 'classification_codes']

/** The field of the work that a rule's field takes its entries from. */
export function storedField(field: string): string {
  return DIAGNOSTIC_FIELDS.includes(field) ? 'subjects' : field
}

/** A field's matchers, and its readings for the work in hand. */
export class FieldReader {
  private work: Work | undefined
  private readings: Reading[] = []
  readonly stored: string

  constructor(
    private readonly field: string,
    readonly index: FieldIndex,
  ) {
    this.stored = storedField(field)
  }

  /** The field's distinct entries. Packs take a work in turns, so remembering the last one serves them all. */
  of(work: Work): readonly Reading[] {
    if (work === this.work) return this.readings
    const wanted = this.field === this.stored ? undefined : this.field
    const entries = entriesOf(work, this.stored)
    this.readings = []
    for (let position = 0; position < entries.length; position++) {
      const entry = entries[position]!
      const reading = this.index.read(entry)
      const isWanted = this.stored !== 'subjects' || reading.subject.diagnostic === wanted
      if (isWanted && entries.indexOf(entry) === position) this.readings.push(reading)
    }
    this.work = work
    return this.readings
  }
}

export class WorkReader {
  private readonly indexes = new Map<string, FieldIndex>()
  private readonly readers = new Map<string, FieldReader>()

  constructor(private readonly vocabulary: Vocabulary) {}

  field(name: string): FieldReader {
    let reader = this.readers.get(name)
    if (!reader) this.readers.set(name, (reader = new FieldReader(name, this.index(storedField(name)))))
    return reader
  }

  parse(raw: string, field = 'subjects'): Subject {
    return this.index(field).read(raw).subject
  }

  private index(field: string): FieldIndex {
    let index = this.indexes.get(field)
    if (!index) this.indexes.set(field, (index = new FieldIndex(this.vocabulary)))
    return index
  }
}
