// Builds the prefix codes of a deflate block (RFC 1951, section 3.2.2).

const LONGEST_CODE: u32 = 15
const MOST_SYMBOLS = 286
const SYMBOL_BITS = 9

/** The leaves by rising weight, and then the inner nodes, as they are made. */
const weights = new StaticArray<u32>(2 * MOST_SYMBOLS)
const parents = new StaticArray<i32>(2 * MOST_SYMBOLS)
const depths = new StaticArray<u32>(2 * MOST_SYMBOLS)
/** Each used symbol below its count. */
const sorted = new StaticArray<u32>(MOST_SYMBOLS)

function sortUsed(counts: StaticArray<u32>): i32 {
  let used = 0
  for (let symbol = 0; symbol < counts.length; symbol++) {
    // A code needs two symbols to be complete.
    if (counts[symbol] === 0 && symbol > 1) continue
    const entry = (counts[symbol] << SYMBOL_BITS) | symbol
    let place = used++
    for (; place > 0 && sorted[place - 1] > entry; place--) sorted[place] = sorted[place - 1]
    sorted[place] = entry
  }
  return used
}

/** Fills `depths`, and gives the greatest. The counts are first halved so many times, which makes the tree flatter. */
function growTree(leaves: i32, halvings: u32): u32 {
  for (let leaf = 0; leaf < leaves; leaf++) weights[leaf] = ((sorted[leaf] >> SYMBOL_BITS) >> halvings) + 1
  const root = 2 * leaves - 2
  for (let node = leaves, nextLeaf = 0, nextInner = leaves; node <= root; node++) {
    weights[node] = 0
    for (let children = 0; children < 2; children++) {
      const takesLeaf = nextLeaf < leaves && (nextInner === node || weights[nextLeaf] <= weights[nextInner])
      const child = takesLeaf ? nextLeaf++ : nextInner++
      weights[node] += weights[child]
      parents[child] = node
    }
  }
  let deepest: u32 = 0
  depths[root] = 0
  for (let node = root - 1; node >= 0; node--) deepest = max(deepest, (depths[node] = depths[parents[node]] + 1))
  return deepest
}

/** Deflate writes a code from its first bit, and all else from the lowest. */
export function reversed(code: u32, length: u32): u32 {
  let result: u32 = 0
  for (let bit: u32 = 0; bit < length; bit++) result = (result << 1) | ((code >> bit) & 1)
  return result
}

/** An alphabet. Count its symbols, and `build` gives each a length and a code, ready to write. */
export class Alphabet {
  readonly counts: StaticArray<u32>
  readonly lengths: StaticArray<u32>
  readonly codes: StaticArray<u32>

  constructor(size: i32) {
    this.counts = new StaticArray<u32>(size)
    this.lengths = new StaticArray<u32>(size)
    this.codes = new StaticArray<u32>(size)
  }

  /** It clears the counts, each of which must be under 2 ** 23. */
  build(): void {
    const leaves = sortUsed(this.counts)
    let halvings: u32 = 0
    while (growTree(leaves, halvings) > LONGEST_CODE) halvings++
    this.counts.fill(0)
    this.lengths.fill(0)
    for (let leaf = 0; leaf < leaves; leaf++) this.lengths[sorted[leaf] & ((1 << SYMBOL_BITS) - 1)] = depths[leaf]

    for (let length: u32 = 1, code: u32 = 0; length <= LONGEST_CODE; length++, code <<= 1) {
      for (let symbol = 0; symbol < this.lengths.length; symbol++) {
        if (this.lengths[symbol] === length) this.codes[symbol] = reversed(code++, length)
      }
    }
  }
}
