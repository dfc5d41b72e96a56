import type {CleaningStep, Kit, PackFactory} from '@tags-bot/sdk'

import {nameCentury} from './centuries.js'

interface Overrides {
  names: Record<string, string[]>
  period_words: string[]
  not_times: string[]
}

/** A year or an ordinal. Longer numbers are identifiers. */
const DATED = /(?<![\d\p{L}])(?:\d{2,4}(?!\d)|\d(?:st|nd|rd|th)\b)|\d ?(?:B\.C|A\.D)/u
const WHOLE_BRACKETS = /^[^()]*(?:\([^()]+\)[^()]*)*$/
const MOST_WORDS = 14

function punctuate(text: string): string {
  return text
    .replace(/(?<=\d) ?(?:[‐-―]|--?) ?(?=\d|$)/g, '-')
    .replace(/^(\d{4}-\d{4})-$/, '$1')
    .replace(/^\(([^()]+)\)$/, '$1')
    .replace(/(?<=\p{L}) ?,(?=\S)/gu, ', ')
    .replace(/\b(B\.C|A\.D)(?!\.)/g, '$1.')
    .replace(/(?<=\d0)['’]?s\b/gi, 's')
    .replace(/^the (?=\d{3}0s$)/i, '')
    .replace(/\b(?:approximately |circa |(?<![\p{L}.])c\. ?)(?=\d)/giu, 'ca. ')
}

function capitalize(text: string, kit: Kit): string {
  const isShouted = text === text.toUpperCase() && /\p{Lu}{5}/u.test(text)
  const calm = isShouted
    ? text.replace(/(?<![\p{L}.])(?![IVX]+\b|BCE?\b|AD\b)\p{Lu}{2,}/gu, (word) => word.toLowerCase())
    : text
  return kit
    .titleCase(calm)
    .replace(/^Ca\. /, 'ca. ')
    .replace(/\bB\.?c\.?(?!\p{L})|\bB\.C\.?(?![\p{L}.])/gu, 'B.C.')
    .replace(/\ba\.D\b\.?/g, 'A.D.')
}

function stepsFor(kit: Kit, {names, period_words: periodWords, not_times: notTimes}: Overrides): CleaningStep[] {
  const findTopic = kit.lookUp({topic: notTimes})
  const findPeriodWord = kit.lookUp({period: periodWords})
  const namesPeriod = (text: string): boolean =>
    DATED.test(text) || text.split(/[ ,()-]+/).some((word) => findPeriodWord(word))
  return [
    {rule: 'override', reason: 'listed in the override table', rewrite: kit.lookUp(names), final: true},
    {rule: 'punctuation', reason: 'punctuation put in one style', rewrite: punctuate},
    {rule: 'capitals', reason: 'put in title case', rewrite: (text) => capitalize(text, kit)},
    {rule: 'century', reason: 'a century in its English form', rewrite: nameCentury},
    {
      rule: 'not-a-time',
      reason: 'it names no date or period',
      refuses: (text) =>
        findTopic(text) !== undefined ||
        !namesPeriod(text) ||
        !WHOLE_BRACKETS.test(text) ||
        text.split(' ').length > MOST_WORDS,
    },
  ]
}

const createTagger: PackFactory<unknown, {overrides: Overrides}> = ({kit, data}) => ({
  apply: kit.cleaner({
    type: 'times',
    field: 'subject_times',
    unchanged: {rule: 'as-written', reason: 'the period as it stands'},
    steps: stepsFor(kit, data.overrides),
  }),
})

export default createTagger
