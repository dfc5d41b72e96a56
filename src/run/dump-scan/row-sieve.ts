import {LIMITS} from '../../input/limits.js'
import {timeNumber} from '../../input/works/modified.js'
import {SEARCH_NAMES} from '../../input/works/work-record.js'
import {SUBJECT_FIELDS} from '../../kit/fields.js'
import type {Demand} from '../../kit/rules/clues.js'
import {fillClueTables} from './clue-filter.js'
import {type Result, type SieveKernel, startKernel} from './kernel-exports.js'
import {DESCRIPTION, type SiftedBlock, siftedFields, unsifted} from './sifted-block.js'

/** A row this short cannot break a limit on subjects. */
const LONGEST_ROW = Math.min(LIMITS.subjectCharacters, LIMITS.entriesInField)
/** The plain reader takes these from a row's columns. */
const COLUMN_FIELDS = ['key', 'type', 'revision']

export interface SieveTerms {
  /** A work whose subjects meet none of these is known to be unmatched. */
  demands?: readonly Demand[]
  /** Makes a candidate even of a work that has none of the fields, as its editions may have. */
  keepsAll?: boolean
  /** The numbers of works that are candidates whatever they hold. */
  listed?: readonly Iterable<number>[]
  since?: string
}

function write(kernel: SieveKernel, place: number, bytes: Uint8Array): void {
  new Uint8Array(kernel.memory.buffer).set(bytes, place)
}

function addName(kernel: SieveKernel, name: string, member: number): void {
  const bytes = Buffer.from(name)
  write(kernel, kernel.addName(bytes.length, member), bytes)
}

/**
 * The fast way through a dump. A kernel proves each row's JSON valid and finds the fields that matter, in a small
 * fraction of the time that building its objects takes. A row that is out of the ordinary is left to `readDumpRow`.
 */
export class RowSieve {
  private readonly kernel = startKernel()

  constructor(fieldsRead: readonly string[], {demands, keepsAll = false, listed = [], since}: SieveTerms = {}) {
    const {kernel} = this
    if (!kernel) return
    const fields = siftedFields(fieldsRead)
    const canRead =
      fields.length <= kernel.MOST_FIELDS.value &&
      fieldsRead.every((name) => !COLUMN_FIELDS.includes(name) && Buffer.byteLength(name) <= kernel.LONGEST_NAME.value)
    // A kernel that is not configured declines every row.
    if (!canRead) return

    fields.forEach((name, position) => addName(kernel, name, position))
    addName(kernel, 'key', kernel.KEY.value)
    addName(kernel, 'type', kernel.TYPE.value)
    for (const field of SUBJECT_FIELDS) addName(kernel, SEARCH_NAMES.get(field)!, kernel.UNUSUAL.value)
    if (!fieldsRead.includes(DESCRIPTION)) kernel.setFreeField(fields.indexOf(DESCRIPTION))
    for (const numbers of listed) for (const number of numbers) kernel.addListed(number)
    const bits = fieldsRead
      .filter((name) => fields.includes(name))
      .reduce((sum, name) => sum | (1n << BigInt(fields.indexOf(name))), 0n)
    kernel.configure(
      bits,
      demands !== undefined && fillClueTables(kernel, demands),
      LONGEST_ROW,
      keepsAll,
      timeNumber(since) ?? 0,
    )
  }

  /** Without its kernel it declines every row, which gives the same result more slowly. */
  get hasKernel(): boolean {
    return this.kernel !== undefined
  }

  /** For whole lines of valid UTF-8. */
  sift(bytes: Uint8Array, firstLine: number): SiftedBlock {
    const {kernel} = this
    if (!kernel) return unsifted(bytes, firstLine)
    write(kernel, kernel.placeFor(bytes.length), bytes)
    kernel.sift(bytes.length)
    const result = (name: Result): ArrayBuffer =>
      kernel.memory.buffer.slice(kernel[name].value, kernel[`${name}End`].value)
    return {
      firstLine,
      kinds: new Uint8Array(result('kinds')),
      identities: new Float64Array(result('identities')),
      candidates: result('candidates'),
      declined: result('declined'),
    }
  }
}
