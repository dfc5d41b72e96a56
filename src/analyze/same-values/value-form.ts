import {visibleForm} from '../../core/overrides.js'
import {knownYears, type LifeDates, splitDates} from './life-dates.js'

/** Words, numbers and symbols, and the punctuation that has a meaning: that of `1985-`, `1930-1945`, `1.5` and `.NET`. */
const WORD =
  /[\p{L}\p{M}]+|\p{N}+(?:[.,:/]\p{N}+)*|[\p{S}#%&*@]|(?<=\p{N} ?)-(?! ?\p{L})|(?<![\p{L}\p{M}] ?)-(?= ?\p{N})|-$|^\./gu
/** In other scripts a mark is as much a part of the word as a letter is. */
const ACCENTS = /(?<=[\p{Script=Latin}\p{Script=Greek}])\p{M}+/gu

const STRAY = /^[,;:/]|[,;:/]$| ,/

export interface CountedValue {
  value: string
  works: number
}

/** A value, taken apart for comparing. */
export interface ValueForm extends CountedValue {
  /** Without its dates. */
  name: string
  dates?: LifeDates
  /** Of the name, with each accent as a character of its own. */
  words: string[]
  /** It has no stray spaces or punctuation. */
  isTidy: boolean
}

export function wordsOf(name: string): string[] {
  return (
    name
      .normalize('NFD')
      .replace(/['’ʼ]/g, '')
      .replace(/\p{Pd}/gu, '-')
      .match(WORD) ?? []
  )
}

export function plain(word: string): string {
  return word.toLowerCase().replace(ACCENTS, '')
}

export function formOf({value, works}: CountedValue): ValueForm {
  const {name, dates} = splitDates(visibleForm(value))
  return {value, works, name, dates, words: wordsOf(name), isTidy: value === visibleForm(value) && !STRAY.test(value)}
}

export function accentsIn({name}: ValueForm): number {
  return name.normalize('NFD').match(ACCENTS)?.length ?? 0
}

/** Each is worth a point: an accent, mixed case and direct order are more often lost than added. */
function care(form: ValueForm): number {
  const {name} = form
  const hasMixedCase = name !== name.toLowerCase() && name !== name.toUpperCase()
  return accentsIn(form) + Number(hasMixedCase) + Number(!name.includes(','))
}

/** The same order in every locale. */
export const byText = (a: string, b: string): number => Number(a > b) - Number(a < b)

/** Sorts the value to keep first. Every suggestion points up this order, so none can form a loop. */
export function bestFirst(a: ValueForm, b: ValueForm): number {
  return (
    knownYears(b.dates) - knownYears(a.dates) ||
    Number(b.isTidy) - Number(a.isTidy) ||
    b.works - a.works ||
    care(b) - care(a) ||
    byText(a.value, b.value)
  )
}
