// A quick, greedy deflate for text that repeats itself as much as proposals do. proposals/gzip-member.ts is its host.
import {byteAt, commonLength, OVERRUN} from './bytes'
import {
  CHUNK,
  endTokensAt,
  isBlockFull,
  nextToken,
  putLiteral,
  putMatch,
  TOKEN_BYTES,
  writeBlock,
} from './deflate-block'

export {CHUNK, output} from './deflate-block'

const WINDOW: u32 = 1 << 15
const TABLE_BITS: u32 = 12
const TABLE_BYTES: u32 = 4 << TABLE_BITS
/** A shorter match saves no bits. */
const SHORTEST: usize = 6
const LONG: usize = 16
/** Places inside a match are noted this far apart, so that a later one can still find its way there. */
const STRIDE: usize = 48
const MIXER: u64 = 0x1f3d5b79a9c7e5

/** The end of what came before, and then the chunk in hand. */
const text = memory.data(i32(WINDOW + CHUNK + u32(OVERRUN)), 16)
export const input = text + WINDOW
/** Where in the stream each hash of `SHORTEST` bytes, and of `LONG` bytes, was last seen. */
const shortSeen = memory.data(i32(TABLE_BYTES), 4)
const longSeen = memory.data(i32(TABLE_BYTES), 4)

/** The place of `input` in the stream. */
let origin: u32 = 0
/** The first byte of `text` that belongs to this stream. */
let earliest = input

function shortAt(at: usize): u64 {
  return load<u64>(at) << (64 - 8 * SHORTEST)
}

function shortSlot(at: usize): usize {
  return shortSeen + 4 * u32((shortAt(at) * MIXER) >> (64 - TABLE_BITS))
}

function longSlot(at: usize): usize {
  return longSeen + 4 * u32(((load<u64>(at) ^ rotl(load<u64>(at, 8), 29)) * MIXER) >> (64 - TABLE_BITS))
}

/** How far back the slot's last sighting lies, and notes this one. An old or empty slot gives a guess within the window. */
function swapSighting(slot: usize, position: u32): u32 {
  const distance = ((position - load<u32>(slot) - 1) & (WINDOW - 1)) + 1
  store<u32>(slot, position)
  return distance
}

/** Mispredicted branches are most of this loop's time, so it has as few as it can. */
function findMatches(end: usize): void {
  const shift = origin - u32(input)
  let at = input
  let firstLiteral = input
  let next = nextToken
  while (at + LONG <= end) {
    const long = swapSighting(longSlot(at), u32(at) + shift)
    const short = swapSighting(shortSlot(at), u32(at) + shift)
    const distance = select<u32>(long, short, load<u64>(at - long) === load<u64>(at))
    const source = at - distance
    if (shortAt(source) !== shortAt(at) || source < earliest) {
      next = putLiteral(next, byteAt(at++))
      continue
    }
    const matchEnd = at + SHORTEST + commonLength(at + SHORTEST, source + SHORTEST, end - at - SHORTEST)
    for (let inside = at + STRIDE; inside + LONG <= matchEnd; inside += STRIDE) {
      store<u32>(longSlot(inside), u32(inside) + shift)
    }
    // The match takes back the literals that it could have started with.
    const alikeBefore = usize(clz(load<u64>(at - 8) ^ load<u64>(source - 8)) >> 3)
    const taken = min(alikeBefore, min(at - firstLiteral, source - earliest))
    next = putMatch(next - TOKEN_BYTES * taken, u32(matchEnd - at + taken), distance)
    at = firstLiteral = matchEnd
  }
  while (at < end) next = putLiteral(next, byteAt(at++))
  endTokensAt(next)
}

/** Compresses the chunk at `input`, and gives the number of bytes that are ready at `output`. The last chunk ends the stream. */
export function compress(length: u32, isLast: bool): usize {
  findMatches(input + length)
  if (isLast) {
    // Nothing is left that could sway the next stream, so its bytes depend on its text alone.
    memory.fill(text, 0, WINDOW)
    memory.fill(shortSeen, 0, TABLE_BYTES)
    memory.fill(longSeen, 0, TABLE_BYTES)
    origin = 0
    earliest = input
  } else {
    memory.copy(text, text + length, WINDOW)
    origin += length
    earliest = max(text + length, earliest) - length
  }
  return isLast || isBlockFull() ? writeBlock(isLast) : 0
}
