// Gathers literals and matches, and writes them as deflate blocks with codes of their own (RFC 1951, section 3.2.7).
import {Alphabet, reversed} from './huffman'

/** The most bytes that are compressed in one call. */
export const CHUNK: u32 = 1 << 17
/** A block is written once it has this many tokens. */
const FULL_BLOCK: u32 = 1 << 15
export const TOKEN_BYTES: usize = 4

const SHORTEST_MATCH: u32 = 3
const LONGEST_MATCH: u32 = 258
const END_OF_BLOCK = 256
const DYNAMIC_BLOCK: u32 = 2
/** The distance symbol of a literal. It takes no bits, which spares the writing loop a branch. */
const NO_DISTANCE: u32 = 30
/** A token's lowest bits are a byte, or 256 and a match's length over the shortest. Its distance's symbol and extra bits follow. */
const HEAD_BITS: u32 = 9
const HEADS: u32 = 1 << HEAD_BITS
const DISTANCE_SYMBOL_BITS: u32 = 5

const MOST_TOKENS = FULL_BLOCK + CHUNK
const tokens = memory.data(i32(4 * MOST_TOKENS), 4)
/** A token takes at most 48 bits, and a block's header under 200 bytes. */
export const output = memory.data(i32(6 * MOST_TOKENS + 256), 8)

const headCounts = memory.data(i32(4 * HEADS), 4)
const distanceCounts = memory.data(4 << DISTANCE_SYMBOL_BITS, 4)
/** The bits to write, above a byte that says how many they are. */
const headCodes = memory.data(i32(4 * HEADS), 4)
/** The code, above a byte with its length, above a byte with the length that it has with its extra bits. */
const distanceCodes = memory.data(4 << DISTANCE_SYMBOL_BITS, 4)

const heads = new Alphabet(286)
const distances = new Alphabet(30)

/** Where the next token goes. Each `put` takes this place and gives the next, and `endTokensAt` keeps the last. */
export let nextToken = tokens
/** The bits that do not yet fill a byte. */
let spareBits: u64 = 0
let spareCount: u32 = 0
let outputEnd = output

export function endTokensAt(end: usize): void {
  nextToken = end
}

export function isBlockFull(): bool {
  return nextToken >= tokens + TOKEN_BYTES * FULL_BLOCK
}

function put(place: usize, token: u32): usize {
  store<u32>(place, token)
  return place + TOKEN_BYTES
}

export function putLiteral(place: usize, byte: u32): usize {
  return put(place, byte | (NO_DISTANCE << HEAD_BITS))
}

/** Lengths and distances are both written as a symbol for the size, and extra bits for the rest. */
function extraBitsOf(value: u32, keptBits: u32): u32 {
  return 31 - keptBits - clz(value | (1 << keptBits))
}

function symbolOf(value: u32, keptBits: u32): u32 {
  const extraBits = extraBitsOf(value, keptBits)
  return (extraBits << keptBits) + (value >> extraBits)
}

function extraOf(value: u32, keptBits: u32): u32 {
  return value & ((1 << extraBitsOf(value, keptBits)) - 1)
}

/** It may be of any length from 3 up. */
export function putMatch(place: usize, length: u32, distance: u32): usize {
  const tail = (symbolOf(distance - 1, 1) | (extraOf(distance - 1, 1) << DISTANCE_SYMBOL_BITS)) << HEAD_BITS
  let next = place
  let rest = length
  while (rest > LONGEST_MATCH) {
    const part = min(LONGEST_MATCH, rest - SHORTEST_MATCH)
    next = put(next, tail | (256 + part - SHORTEST_MATCH))
    rest -= part
  }
  return put(next, tail | (256 + rest - SHORTEST_MATCH))
}

/** The longest match has a symbol of its own. */
function symbolOfHead(head: u32): i32 {
  return i32(head < 256 ? head : head === HEADS - 1 ? 285 : 257 + symbolOf(head - 256, 2))
}

function increase(counter: usize): void {
  store<u32>(counter, load<u32>(counter) + 1)
}

function buildCodes(): void {
  for (let at = tokens, end = nextToken; at < end; at += TOKEN_BYTES) {
    const token = load<u32>(at)
    increase(headCounts + 4 * (token & (HEADS - 1)))
    increase(distanceCounts + 4 * ((token >> HEAD_BITS) & ((1 << DISTANCE_SYMBOL_BITS) - 1)))
  }
  heads.counts[END_OF_BLOCK] = 1
  for (let head: u32 = 0; head < HEADS; head++) heads.counts[symbolOfHead(head)] += load<u32>(headCounts + 4 * head)
  for (let symbol = 0; symbol < i32(NO_DISTANCE); symbol++) {
    distances.counts[symbol] = load<u32>(distanceCounts + 4 * symbol)
  }
  memory.fill(headCounts, 0, 4 * HEADS)
  memory.fill(distanceCounts, 0, 4 << DISTANCE_SYMBOL_BITS)
  heads.build()
  distances.build()

  for (let head: u32 = 0; head < HEADS; head++) {
    const symbol = symbolOfHead(head)
    const over = head < 256 || head === HEADS - 1 ? 0 : head - 256
    const bits = heads.codes[symbol] | (extraOf(over, 2) << heads.lengths[symbol])
    store<u32>(headCodes + 4 * head, (bits << 8) | (heads.lengths[symbol] + extraBitsOf(over, 2)))
  }
  for (let symbol = 0; symbol < i32(NO_DISTANCE); symbol++) {
    const length = distances.lengths[symbol]
    const extraBits = max(0, symbol / 2 - 1)
    store<u32>(distanceCodes + 4 * symbol, (distances.codes[symbol] << 16) | (length << 8) | (length + extraBits))
  }
}

function writeBits(bits: u32, count: u32): void {
  spareBits |= u64(bits) << spareCount
  for (spareCount += count; spareCount >= 8; spareCount -= 8, spareBits >>= 8) store<u8>(outputEnd++, u8(spareBits))
}

function writeLengths(alphabet: Alphabet): void {
  for (let symbol = 0; symbol < alphabet.lengths.length; symbol++) writeBits(reversed(alphabet.lengths[symbol], 4), 4)
}

/** Each length takes four bits. The three symbols for runs of lengths, which are listed first, go unused. */
function writeHeader(isLast: bool): void {
  writeBits(isLast ? 1 : 0, 1)
  writeBits(DYNAMIC_BLOCK, 2)
  writeBits(heads.lengths.length - 257, 5)
  writeBits(distances.lengths.length - 1, 5)
  writeBits(19 - 4, 4)
  for (let symbol = 0; symbol < 19; symbol++) writeBits(symbol < 3 ? 0 : 4, 3)
  writeLengths(heads)
  writeLengths(distances)
}

/** `writeBits` for each token, with the state kept in registers. */
function writeTokens(): void {
  let bits = spareBits
  let count = spareCount
  let to = outputEnd
  for (let at = tokens, end = nextToken; at < end; at += TOKEN_BYTES) {
    const token = load<u32>(at)
    const head = load<u32>(headCodes + 4 * (token & (HEADS - 1)))
    const distance = load<u32>(distanceCodes + 4 * ((token >> HEAD_BITS) & ((1 << DISTANCE_SYMBOL_BITS) - 1)))
    const extra = token >> (HEAD_BITS + DISTANCE_SYMBOL_BITS)
    const distanceBits = (distance >> 16) | (extra << ((distance >> 8) & 0xff))
    bits |= ((u64(distanceBits) << (head & 0xff)) | (head >> 8)) << count
    count += (head & 0xff) + (distance & 0xff)
    store<u64>(to, bits)
    to += count >> 3
    bits >>= count & ~7
    count &= 7
  }
  spareBits = bits
  spareCount = count
  outputEnd = to
}

/** Writes the tokens gathered so far at `output`, and gives the number of bytes. */
export function writeBlock(isLast: bool): usize {
  outputEnd = output
  buildCodes()
  writeHeader(isLast)
  writeTokens()
  writeBits(heads.codes[END_OF_BLOCK], heads.lengths[END_OF_BLOCK])
  if (isLast) writeBits(0, (8 - spareCount) & 7)
  nextToken = tokens
  return outputEnd - output
}
