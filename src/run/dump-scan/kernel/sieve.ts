// Sorts a block of dump rows, and keeps of each only what a worker needs. ../row-sieve.ts is its host.
import {copy, OVERRUN, reach} from './bytes'
import {mayMatch} from './clues'
import {Byte, DECLINED, isAt} from './json'
import {afterRow, endOfColumn, endOfField, fields, revision, startOfField, timeAt, timeColumn, workNumber} from './row'
import {RowKind} from './row-kind'

export {BREAK, DEMAND_BITS, IGNORED, KNOWN_CODES, mark, mix, MOST_CLUES, NO_WORD, setRole} from './clues'
export {UNKNOWN, UNRELIABLE} from './clues'
export {addName, KEY, LONGEST_NAME, MOST_FIELDS, setFreeField, TYPE, UNUSUAL} from './row'

const SUBJECTS = 1
const LINE_BYTES: usize = 1 << 13
/** More than there are works. Numbers that share a bit only let more through. */
const LISTED_BITS: u64 = 1 << 26

let fieldsRead: u64 = 0
let usesClues: bool = false
let longestRow: usize = 0
let keepsAll: bool = false
let since: f64 = 0
/** A bit for each work that is on a list, once there is one. */
let listed: usize = 0
let capacity: usize = 0
let block: usize = 0
/** Where the last line of candidates starts. */
let line: usize = 0

/** Where each of the results starts and ends. They are described at `SiftedBlock`. */
export let kinds: usize = 0
export let kindsEnd: usize = 0
export let identities: usize = 0
export let identitiesEnd: usize = 0
export let candidates: usize = 0
export let candidatesEnd: usize = 0
export let declined: usize = 0
export let declinedEnd: usize = 0

/** `read` has a bit for each field that the packs read. With `all`, a work without any is a candidate too. */
export function configure(read: u64, hasClues: bool, longest: usize, all: bool, earliest: f64): void {
  keepsAll = all
  since = earliest
  fieldsRead = read
  usesClues = hasClues
  longestRow = longest
}

function listedBit(number: f64): usize {
  return usize(u64(number) % LISTED_BITS)
}

/** Makes a candidate of this work, whatever it holds. Call it before the first block. */
export function addListed(number: f64): void {
  if (!listed) listed = heap.alloc(usize(LISTED_BITS >> 3))
  const bit = listedBit(number)
  store<u8>(listed + (bit >> 3), load<u8>(listed + (bit >> 3)) | (1 << u8(bit & 7)))
}

function isListed(): bool {
  if (!listed) return false
  const bit = listedBit(workNumber)
  return ((load<u8>(listed + (bit >> 3)) >> u8(bit & 7)) & 1) !== 0
}

/** Gives the place for a block of this length. No result is longer than the block and its last newline. */
export function placeFor(length: usize): usize {
  if (!block) block = heap.alloc(0)
  capacity = max(capacity, (length + 2 * OVERRUN) & ~7)
  kinds = block + capacity
  identities = kinds + capacity
  candidates = identities + capacity
  declined = candidates + capacity
  reach(declined + capacity)
  return block
}

function afterLine(start: usize): usize {
  let at = endOfColumn(start)
  while (!isAt(at, Byte.Newline)) at = endOfColumn(at + 1)
  return at + 1
}

function put(byte: u32): void {
  store<u8>(candidatesEnd++, byte)
}

function endLine(): void {
  put(Byte.CloseList)
  put(Byte.Newline)
  line = candidatesEnd
}

/** As `3,["Paris"],` for each field, and then `-1`. */
function keepCandidate(): void {
  put(candidatesEnd === line ? Byte.OpenList : Byte.Comma)
  for (let rest = fields; rest; rest &= rest - 1) {
    const field = i32(ctz(rest))
    if (field >= 10) put(Byte.Zero + field / 10)
    put(Byte.Zero + (field % 10))
    put(Byte.Comma)
    candidatesEnd = copy(startOfField(field), endOfField(field), candidatesEnd)
    put(Byte.Comma)
  }
  put(Byte.Minus)
  put(Byte.Zero + 1)
  if (candidatesEnd - line > LINE_BYTES) endLine()
}

function keepWork(): RowKind {
  store<f64>(identitiesEnd, workNumber)
  store<f64>(identitiesEnd + 8, revision)
  identitiesEnd += 16
  if (since > 0 && timeAt(timeColumn) < since) return RowKind.Unchanged
  if (!keepsAll && !(fields & fieldsRead) && !isListed()) return RowKind.Empty
  if (
    usesClues &&
    !((fields >> SUBJECTS) & 1 && mayMatch(startOfField(SUBJECTS), endOfField(SUBJECTS))) &&
    !isListed()
  ) {
    return RowKind.Unmatched
  }
  keepCandidate()
  return RowKind.Candidate
}

/** Sifts the block that was written at `placeFor(length)`. */
export function sift(length: usize): void {
  kindsEnd = kinds
  identitiesEnd = identities
  candidatesEnd = line = candidates
  declinedEnd = declined
  store<u8>(block + length, Byte.Newline)

  for (let start = block; start < block + length;) {
    let end = afterRow(start)
    const isOrdinary = end !== DECLINED && end - start <= longestRow && (since === 0 || timeAt(timeColumn) > 0)
    if (isOrdinary) store<u8>(kindsEnd++, keepWork())
    else {
      end = afterLine(start)
      declinedEnd = copy(start, end, declinedEnd)
      store<u8>(kindsEnd++, RowKind.Declined)
    }
    start = end
  }
  if (candidatesEnd > line) endLine()
}
