// Which of some values with the same words are one. In doubt, they are not.
import {visibleForm} from '../../core/overrides.js'
import type {OverrideReason} from '../../schemas/generated/summary.js'
import {datesAgree, isLifetime, knownYears} from './life-dates.js'
import {accentsIn, bestFirst, type CountedValue, formOf, plain, type ValueForm, wordsOf} from './value-form.js'

/** A bare name that is so much commoner than the dated one is likely somebody else, such as a character. */
const MOST_TIMES_COMMONER = 5
/** In a name of one word, these tell Cañada from Canada, França from Franca and Münster from Munster. */
const OWN_LETTERS = /n\u0303|[\u0327\u0308\u030a]/gi
const ONE_WORD = /^[^\s,(]+(?:$|,| ?\()/
const INVERTED = /^([^,()\d]+), ?([^,()\d]+)$/

export interface Pairing {
  variant: CountedValue
  kept: CountedValue
  reasons: OverrideReason[]
}

type WordLists = [string[], string[]]

const sameWords = ([a, b]: WordLists): boolean => a.map(plain).join(' ') === b.map(plain).join(' ')
const sorted = (words: string[]): string[] => words.toSorted((a, b) => (plain(a) < plain(b) ? -1 : 1))

/** `Amado, Jorge` as `Jorge Amado`, if the other name is in direct order. */
function turnedRound({name}: ValueForm, other: ValueForm): string[] | undefined {
  const parts = /[,(]/.test(other.name) ? null : INVERTED.exec(name)
  return parts ? wordsOf(`${parts[2]} ${parts[1]}`) : undefined
}

/** Both names' words in one order. Only a comma or shared dates show that an order means nothing: Henry James is not James Henry. */
function lineUp(a: ValueForm, b: ValueForm, sharesDates: boolean): {lists: WordLists; isMoved: boolean} | undefined {
  const [turnedA, turnedB] = [turnedRound(a, b), turnedRound(b, a)]
  // Nor is `James, Henry`.
  const mayBeSurnameFirst = !sharesDates && ((turnedA && ONE_WORD.test(a.name)) ?? (turnedB && ONE_WORD.test(b.name)))
  if (!mayBeSurnameFirst && sameWords([a.words, b.words])) return {lists: [a.words, b.words], isMoved: false}
  const lists: WordLists = sharesDates ? [sorted(a.words), sorted(b.words)] : [turnedA ?? a.words, turnedB ?? b.words]
  const isMoved = sharesDates ? !/\d/.test(a.name) : Boolean(turnedA ?? turnedB)
  return isMoved && sameWords(lists) ? {lists, isMoved} : undefined
}

/** Whether one spelling only lacks accents of the other. Paraná and Paranã each have their own. */
function accentsAgree(a: string, b: string, isOneWord: boolean): boolean {
  if (isOneWord && a.match(OWN_LETTERS)?.join() !== b.match(OWN_LETTERS)?.join()) return false
  const [first, second] = [a, b].map((text): string[] => text.match(/\P{M}\p{M}*/gu) ?? []) as WordLists
  const lacks = (fewer: string[], more: string[]): boolean => fewer.every((letter, at) => more[at]?.startsWith(letter))
  return lacks(first, second) || lacks(second, first)
}

function differenceInDates({dates: a}: ValueForm, {dates: b}: ValueForm): OverrideReason | false {
  if (!a || !b) return a !== b && 'missing dates'
  return knownYears(a) === knownYears(b) ? a.text !== b.text && 'style of dates' : 'open dates'
}

/** How two values differ, or nothing if they cannot be one. */
function differences(a: ValueForm, b: ValueForm): OverrideReason[] | undefined {
  if (a.dates && b.dates && !datesAgree(a.dates, b.dates)) return undefined
  const sharesDates = isLifetime(a.dates) && isLifetime(b.dates)
  const linedUp = lineUp(a, b, sharesDates)
  if (!linedUp) return undefined
  const [first, second] = linedUp.lists.map((words) => words.join(' ')) as [string, string]
  const [lowerFirst, lowerSecond] = [first.toLowerCase(), second.toLowerCase()]
  const hasOtherAccents = lowerFirst !== lowerSecond
  if (hasOtherAccents && !sharesDates && !accentsAgree(lowerFirst, lowerSecond, ONE_WORD.test(a.name))) return undefined

  const unaccented = (text: string): string => text.replace(/\p{M}/gu, '')
  const reasons = [
    differenceInDates(a, b),
    linedUp.isMoved && 'word order',
    hasOtherAccents && 'accents',
    unaccented(first) !== unaccented(second) && 'case',
    !linedUp.isMoved && plain(a.name.normalize('NFD')) !== plain(b.name.normalize('NFD')) && 'punctuation',
  ] as const
  const found = reasons.filter((reason) => reason !== false)
  return found.length > 0
    ? found
    : [visibleForm(a.value) === visibleForm(b.value) ? 'spacing or encoding' : 'punctuation']
}

/** A bare name takes dates only if it looks like a person's. `Pedro` could be many, and `Brazil, History, 1822-1889` is no life. */
function mayTakeDates(bare: ValueForm, dated: ValueForm): boolean {
  const isPerson = bare.words.length > 1 && isLifetime(dated.dates) && dated.value.endsWith(')')
  return isPerson && bare.works <= dated.works * MOST_TIMES_COMMONER
}

/** The best of the values that the form could be, unless those are not all one, as with two people of one name. */
function soleMatch(form: ValueForm, matches: readonly ValueForm[]): ValueForm | undefined {
  const [best, ...others] = matches
  if (!best || bestFirst(form, best) < 0 || !others.every((other) => differences(other, best))) return undefined
  // An accent on a lone word was typed on purpose: Rosé is not Rose.
  if (form.words.length === 1 && !form.dates && accentsIn(form) > accentsIn(best)) return undefined
  if (form.dates) return best.dates && best
  return !best.dates || mayTakeDates(form, best) ? best : undefined
}

/** It compares each value with every other, so hand it only the few that have the same words. */
export function pairVariants(values: readonly CountedValue[]): Pairing[] {
  const forms = values.map(formOf).sort(bestFirst)
  return forms.flatMap((form) => {
    const matches = forms.filter((other) => other !== form && differences(form, other))
    // Where the person cannot be told, the spellings of the name can still be joined.
    const kept =
      soleMatch(form, matches) ??
      soleMatch(
        form,
        matches.filter(({dates}) => dates?.text === form.dates?.text),
      )
    return kept && form.words.length > 0 ? {variant: form, kept, reasons: differences(form, kept)!} : []
  })
}
