import {type Clue, type Demand, UNRELIABLE_WORDS} from '../kit/clues.js'
import {normalize} from '../kit/subject.js'
import {tokenize} from '../kit/tokens.js'

const TABLE_BITS = 18
const [BACKSLASH, LETTER_U] = [0x5c, 0x75]
/** Latin letters and their accents. Past them, every character is taken for a possible match. */
const KNOWN_CODES = 0x370
/** What a character is to a word, where it is not simply the letter or digit that it folds to. */
const [BREAK, IGNORED, UNKNOWN] = [0, 1, 2]
const NO_WORD = 0
/** Demands with the same clues beside have a bit for their own, and one this far up for those. Sharing only lets more through. */
const DEMAND_BITS = 15

/** Asks the subject parser itself, so that the two cannot drift apart. */
function roleOf(code: number): number {
  const text = tokenize(normalize(`q${String.fromCharCode(code)}q`)).join(' ')
  if (/^q( | (and|[,(]) |[+#])q$/.test(text)) return BREAK
  if (text === 'qq') return IGNORED
  return /^q[a-z\d]q$/.test(text) ? text.charCodeAt(1) : UNKNOWN
}

/** Odd, and so never `NO_WORD`. */
function mix(hash: number, code: number): number {
  return Math.imul((hash << 7) ^ (hash >>> 9) ^ code, 0x9e3779b1) | 1
}

function hashOf(word: string): number {
  return [...word].reduce((hash, letter) => mix(hash, letter.charCodeAt(0)), NO_WORD)
}

function hexAt(text: string, start: number): number {
  let code = 0
  for (let at = start; at < start + 4; at++) {
    const digit = text.charCodeAt(at)
    code = (code << 4) | ((digit & 15) + (digit > 57 ? 9 : 0))
  }
  return code
}

/** Tells from a row's JSON text, without building a string, that its subjects meet no rule's demand. */
export class ClueFilter {
  private readonly roles = Uint8Array.from({length: KNOWN_CODES}, (_, code) => roleOf(code))
  private readonly unreliable = UNRELIABLE_WORDS.map(hashOf)
  private readonly bits = new Uint8Array(2 ** TABLE_BITS / 8)
  /** By 30 bits of a clue's hash, which V8 keeps as a small integer. */
  private readonly marks = new Map<number, number>()

  constructor(demands: readonly Demand[]) {
    const kinds = [...new Set(demands.map(({beside}) => String(beside)))]
    for (const {own, beside} of demands) {
      // The lowest bit is kept for the rules that need one clue alone.
      const bit = beside ? 2 << (kinds.indexOf(String(beside)) % (DEMAND_BITS - 1)) : 1
      this.mark(own, bit)
      this.mark(beside ?? own, bit << DEMAND_BITS)
    }
  }

  /** For a valid JSON list of strings. It may say yes wrongly, but never no. */
  mayMatch(text: string, start: number, end: number): boolean {
    const {roles} = this
    for (let at = start, word = NO_WORD, previous = NO_WORD, met = 0; at < end; at++) {
      let code = text.charCodeAt(at)
      // Any other escape is a quote, a slash or a control character, all of which end a word as a backslash does.
      if (code === BACKSLASH && text.charCodeAt(++at) === LETTER_U) code = hexAt(text, (at += 4) - 3)
      const role = code < KNOWN_CODES ? roles[code]! : UNKNOWN
      if (role > UNKNOWN) word = mix(word, role)
      else if (role === UNKNOWN) return true
      else if (role === BREAK && word !== NO_WORD) {
        met |= this.marksOf(word) | this.marksOf(mix(previous, word))
        if (met & (met >> DEMAND_BITS)) return true
        if (!this.unreliable.includes(word)) previous = word
        word = NO_WORD
      }
    }
    return false
  }

  private mark(clues: readonly Clue[], bit: number): void {
    for (const clue of clues) {
      const hash = clue.map(hashOf).reduce(mix)
      const slot = hash >>> (32 - TABLE_BITS)
      this.bits[slot >> 3]! |= 1 << (slot & 7)
      this.marks.set(hash >> 2, (this.marks.get(hash >> 2) ?? 0) | bit)
    }
  }

  /** Most words are no clue, and the small table of bits says so sooner than the map would. */
  private marksOf(hash: number): number {
    const slot = hash >>> (32 - TABLE_BITS)
    return this.bits[slot >> 3]! & (1 << (slot & 7)) ? (this.marks.get(hash >> 2) ?? 0) : 0
  }
}
