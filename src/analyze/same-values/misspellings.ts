// Whether a value that is one letter from another is a slip. Most such pairs are real: Ireland and Iceland, Plants and Planets.
import {isLifetime, knownYears} from './life-dates.js'
import {bestFirst, type CountedValue, formOf, plain, type ValueForm} from './value-form.js'

/** A value on more works than this is taken to be meant. */
export const MOST_WORKS_OF_SLIP = 10
/** How many times commoner the right spelling must be. A letter more or less often makes another word, so it takes more. */
export const TIMES_COMMONER = {doubledOrSwapped: 20, addedOrDropped: 200} as const
/** Short words have too many real neighbours. A person's dates rule most of those out. */
const SHORTEST_WORD = {alone: 6, withDates: 4} as const
const NUMBER = /^[ivxlcdm]+$|\P{L}/u

export interface Slip {
  /** Without case or accents. */
  wrongWord: string
  rightWord: string
  /** What the right word must outnumber the wrong one by, over all values of the type. */
  times: number
}

/** What is left of each word without the start and the end that they share, and the letters around that place. */
function editBetween(wrong: string, right: string): {added: string; dropped: string; before: string; after: string} {
  let [start, end] = [0, 0]
  const shorter = Math.min(wrong.length, right.length)
  while (start < shorter && wrong[start] === right[start]) start++
  while (end < shorter - start && wrong.at(-1 - end) === right.at(-1 - end)) end++
  const [added, dropped] = [wrong, right].map((word) => word.slice(start, word.length - end)) as [string, string]
  return {added, dropped, before: right.slice(0, start), after: right.slice(right.length - end)}
}

function hasSameLifetime({dates: a, words}: ValueForm, {dates: b}: ValueForm): boolean {
  return words.length > 1 && knownYears(a) === 2 && isLifetime(a) && a?.text === b?.text
}

function timesNeeded(wrong: string, right: string, isSamePerson: boolean): number | undefined {
  const {added, dropped, before, after} = editBetween(wrong, right)
  const letters = added + dropped
  if (!before || right.length < SHORTEST_WORD[isSamePerson ? 'withDates' : 'alone']) return undefined
  // Twins may be Paulo and Paula.
  if (isSamePerson) return !after && /[aeiou]/.test(letters) ? undefined : 0
  const isSwap = added.length === 2 && dropped === added[1]! + added[0]!
  if (isSwap || (letters.length === 1 && before.endsWith(letters))) return TIMES_COMMONER.doubledOrSwapped
  // An ending makes another word: African, Americas.
  const isEnding = !after && (added !== '' || dropped === 's')
  return letters.length === 1 && !isEnding ? TIMES_COMMONER.addedOrDropped : undefined
}

/** The two values must be one edit apart. */
export function slipIn(variant: CountedValue, kept: CountedValue): Slip | undefined {
  const [rare, common] = [formOf(variant), formOf(kept)]
  const [wrongWords, rightWords] = [rare.words.map(plain), common.words.map(plain)]
  const places = [...wrongWords.keys()].filter((at) => wrongWords[at] !== rightWords[at])
  if (wrongWords.length !== rightWords.length || places.length !== 1) return undefined
  if (rare.dates?.text !== common.dates?.text || bestFirst(rare, common) < 0) return undefined
  const [wrongWord, rightWord] = [wrongWords[places[0]!]!, rightWords[places[0]!]!]
  if (NUMBER.test(wrongWord) || NUMBER.test(rightWord)) return undefined

  const times = timesNeeded(wrongWord, rightWord, hasSameLifetime(rare, common))
  const isRare = times === 0 || (rare.works <= MOST_WORKS_OF_SLIP && rare.works * (times ?? Infinity) <= common.works)
  return isRare ? {wrongWord, rightWord, times: times!} : undefined
}
