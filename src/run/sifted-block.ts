import type {Work} from '@tags-bot/sdk'

import {createWork, furtherFields, SUBJECT_FIELDS} from '../core/work.js'

/** What is left of a block of dump rows after the sieve: about a sixth of its bytes. */
export interface SiftedBlock {
  firstLine: number
  /** A `RowKind` for each line. */
  kinds: Uint8Array<ArrayBuffer>
  /** The key's number and the revision, for each line that was not declined. */
  identities: Float64Array<ArrayBuffer>
  /**
   * Lines that each hold a JSON list, and are short so that what is parsed from one dies young.
   * For each candidate there are pairs of a place in `siftedFields` and a value, and then -1.
   */
  candidates: ArrayBuffer
  /** The declined lines, as they were. */
  declined: ArrayBuffer
}

const END_OF_WORK = -1

/** The kernel knows the title and the subjects by their places, which are the first two. */
export function siftedFields(fieldsRead: readonly string[]): string[] {
  return ['title', ...SUBJECT_FIELDS, ...furtherFields(fieldsRead)]
}

/** Makes works of a block's candidates, in their order. */
export class Candidates {
  private readonly lines: Buffer
  private nextLine = 0
  private values: (number | string | string[])[] = []
  private readonly fields: readonly string[]
  private readonly further: readonly string[]
  private start = 0
  private end = -1

  constructor({candidates}: SiftedBlock, fieldsRead: readonly string[]) {
    this.lines = Buffer.from(candidates)
    this.fields = siftedFields(fieldsRead)
    this.further = furtherFields(fieldsRead)
  }

  advance(): void {
    this.start = this.end + 1
    if (this.start === this.values.length) {
      const line = this.lines.toString(
        'utf8',
        this.nextLine,
        (this.nextLine = this.lines.indexOf('\n', this.nextLine) + 1),
      )
      this.values = JSON.parse(line) as Candidates['values']
      this.start = 0
    }
    for (this.end = this.start; this.values[this.end] !== END_OF_WORK;) this.end += 2
  }

  /** The candidate last advanced to. */
  work(key: string): Work {
    const title = this.values[this.start] === 0 ? (this.values[this.start + 1] as string) : ''
    return createWork(key, title, this.entries, this.further)
  }

  private readonly entries = (name: string): string[] | undefined => {
    for (let at = this.start; at < this.end; at += 2) {
      if (this.fields[this.values[at] as number] === name) return this.values[at + 1] as string[]
    }
    return undefined
  }
}
