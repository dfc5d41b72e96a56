// Tells from a list's JSON, without building a string, that its subjects meet no rule's demand.
// ../clue-filter.ts fills the tables.
import {byteAt} from './bytes'
import {Byte, hexAt, isAt} from './json'

/** Latin letters and their accents. Past them, every character is taken for a possible match. */
export const KNOWN_CODES: u32 = 0x370
/** What a character is to a word, where it is not simply the letter or digit that it folds to. */
export const BREAK: u32 = 0
export const IGNORED: u32 = 1
export const UNKNOWN: u32 = 2
/** A demand is met by a mark and the one this many bits above it. */
export const DEMAND_BITS: u32 = 15
/** The mark of a word that does not part the two words of a pair. */
export const UNRELIABLE: u32 = 1 << 30
export const NO_WORD: u32 = 0

const AMPERSAND: u32 = 0x26
const SPACE: u32 = 0x20
const ZERO: u32 = 0x30
const BISAC_DIGITS: u32 = 6

const SLOTS: u32 = 1 << 17
const SIGHTING_BITS: u32 = 18
export const MOST_CLUES: u32 = SLOTS / 2

const roles = memory.data(i32(KNOWN_CODES))
/** Most words are no clue, and this small table of bits says so sooner than the slots would. */
const sightings = memory.data(1 << (SIGHTING_BITS - 3))
/** A hash and its marks each. */
const slots = memory.data(i32(8 * SLOTS), 8)

export function setRole(code: u32, role: u32): void {
  store<u8>(roles + code, role)
}

/** Odd, and so never `NO_WORD`. */
export function mix(hash: u32, code: u32): u32 {
  return ((rotl(hash, 7) ^ code) * 0x9e3779b1) | 1
}

function slotOf(hash: u32): usize {
  let slot = hash >> 8
  let at: usize
  do at = slots + 8 * (slot++ & (SLOTS - 1))
  while (load<u32>(at) !== hash && load<u32>(at) !== NO_WORD)
  return at
}

export function mark(hash: u32, marks: u32): void {
  const bit = hash >> (32 - SIGHTING_BITS)
  store<u8>(sightings + (bit >> 3), byteAt(sightings + (bit >> 3)) | (1 << (bit & 7)))
  const slot = slotOf(hash)
  store<u32>(slot, hash)
  store<u32>(slot + 4, load<u32>(slot + 4) | marks)
}

function marksOf(hash: u32): u32 {
  const bit = hash >> (32 - SIGHTING_BITS)
  return byteAt(sightings + (bit >> 3)) & (1 << (bit & 7)) ? load<u32>(slotOf(hash) + 4) : 0
}

/** For a valid JSON list of strings, in UTF-8. It may say yes wrongly, but never no. */
export function mayMatch(start: usize, end: usize): bool {
  let word = NO_WORD
  let previous = NO_WORD
  let met: u32 = 0
  let digits: u32 = 0
  for (let at = start; at < end; at++) {
    let code = byteAt(at)
    // A longer sequence comes out as a code past the known ones.
    if (code >= 0x80) code = ((code & 0x3f) << 6) | (byteAt(++at) & 0x3f)
    // Any other escape is a quote, a slash or a control character, all of which end a word as a backslash does.
    else if (code === u32(Byte.Backslash) && isAt(++at, Byte.U)) code = hexAt((at += 4) - 3)

    // It may start an HTML entity, which can stand for any letter.
    if (code === AMPERSAND && byteAt(at + 1) !== SPACE) return true

    // It may end a BISAC code, which distributors join to letters of their own.
    const isDigit = code - ZERO < 10
    if (!isDigit && digits === BISAC_DIGITS) return true
    digits = isDigit ? digits + 1 : 0

    const role = code < KNOWN_CODES ? byteAt(roles + code) : UNKNOWN
    if (role > UNKNOWN) word = mix(word, role)
    else if (role === UNKNOWN) return true
    else if (role === BREAK && word !== NO_WORD) {
      const marks = marksOf(word)
      met |= (marks | marksOf(mix(previous, word))) & ~UNRELIABLE
      if (met & (met >> DEMAND_BITS)) return true
      if (!(marks & UNRELIABLE)) previous = word
      word = NO_WORD
    }
  }
  return false
}
