import type {WatchedMatcher} from '../matching/counter.js'
import type {FieldReader} from '../matching/work-reader.js'
import {parseSubject} from '../subject/subject.js'
import type {Check} from './decision-graph.js'

/** These stand in many names, and tell none from another. */
const PARTICLES = new Set('the and von van der den des del della dos das les los las ibn bin'.split(' '))
/** Chinese and Japanese have no spaces, and two characters make a name. */
const WORD = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]{2,}|\p{L}{3,}/gu
const UNSPACED = /^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/u
/** Room for a possessive or a case ending, as in `Darwins`. */
const LONGEST_ENDING = 2

function wordsOf(text: string): string[] {
  return parseSubject(text).plain.match(WORD) ?? []
}

function isFormOf(word: string, name: string): boolean {
  if (UNSPACED.test(name)) return word.includes(name)
  return word.startsWith(name) && word.length - name.length <= (name.length > 3 ? LONGEST_ENDING : 0)
}

/** A compiled `in_title`: whether a title has a word of some value that meets the matchers. */
export class TitleCheck implements Check {
  constructor(
    private readonly watches: readonly WatchedMatcher[],
    private readonly titles: readonly FieldReader[],
  ) {}

  holds(): boolean {
    const names = this.watches
      .flatMap(({field, id}) => field.readings().filter((reading) => reading.meets(id)))
      .flatMap(({raw}) => wordsOf(raw))
      .filter((word) => !PARTICLES.has(word))
    if (names.length === 0) return false
    const words = this.titles.flatMap((field) => field.readings().flatMap(({raw}) => wordsOf(raw)))
    return names.some((name) => words.some((word) => isFormOf(word, name)))
  }
}
