import type {CleaningStep, Kit, Match, PackFactory} from '@tags-bot/sdk'

import {bracketDates, isFullerForm} from './dates.js'
import {dropCharacterNote, hasStrandedTitle, isList, placeTitle, putInDirectOrder} from './names.js'

interface Overrides {
  names: Record<string, string[]>
  not_people: string[]
}

const ORGANIZATION =
  /\b(?:universi(?:ty|dade?|té|tät|tà)|inc|ltd|corporation|company|association|associação|committee|commission|society|sociedade?|institut[eo]?|museum|dept|department|partido|party|congress|united states|catholic church)(?![\p{L}])/iu
/** A name, then whole brackets, and nothing after them. */
const WELL_FORMED = /^[^();]*\p{L}[^();]*(?:\([^()]+\) ?)*$/u
const NICKNAME = /(?<=\p{L}) \([^()\d]+\)(?= \p{Lu})/u
/** Dates that are still outside brackets have a book's title or a subdivision after them. */
const LOOSE_DATES = /^[^(]*\d{4}-/
const MOST_WORDS = 14

function isGarbled(text: string): boolean {
  if (!WELL_FORMED.test(text.replace(NICKNAME, '')) || LOOSE_DATES.test(text)) return true
  return text.split(' ').length > MOST_WORDS || isList(text) || hasStrandedTitle(text)
}

function recase(text: string, kit: Kit): string | undefined {
  const [name = ''] = text.split(' (')
  // A single word in capitals may be initials or a robot: JFK, R2-D2.
  const isShouted = name === name.toUpperCase() && /\p{Lu}{2} \p{Lu}/u.test(name) && !/\d/.test(name)
  if (!isShouted && name !== name.toLowerCase()) return undefined
  const cased = kit
    .titleCase(name.toLowerCase())
    .replace(/ (?:[IVX][ivx]+(?=$|,)|[aey]\.)/g, (word) => (word === ' Xi' ? word : word.toUpperCase()))
    .replace(/\bMc\p{Ll}/gu, (start) => `Mc${start.slice(2).toUpperCase()}`)
  return cased + text.slice(name.length)
}

function stepsFor(kit: Kit, {names, not_people: notPeople}: Overrides): CleaningStep[] {
  const override = {rule: 'override', reason: 'listed in the override table', rewrite: kit.lookUp(names), final: true}
  const findTopic = kit.lookUp({topic: notPeople})
  return [
    override,
    {rule: 'subdivision', reason: 'subdivisions taken off', rewrite: (text) => text.split(/ ?-- ?(?=\p{L})/u)[0]},
    {
      rule: 'not-a-person',
      reason: 'it names a topic or an organization',
      refuses: (text) => findTopic(text) !== undefined || ORGANIZATION.test(text.split('(')[0]!),
    },
    {rule: 'dates', reason: 'dates put in one style', rewrite: bracketDates},
    {rule: 'character', reason: 'the note of a character taken off', rewrite: dropCharacterNote},
    {rule: 'capitals', reason: 'capitals restored', rewrite: (text) => recase(text, kit)},
    {rule: 'direct-order', reason: 'the surname put last', rewrite: putInDirectOrder},
    {rule: 'title', reason: 'a title put in its place', rewrite: placeTitle},
    override,
    {rule: 'garbled', reason: 'it is not one well-formed name', refuses: isGarbled},
  ]
}

const createTagger: PackFactory<unknown, {overrides: Overrides}> = ({kit, data}) => {
  const clean = kit.cleaner({
    type: 'people',
    field: 'subject_people',
    unchanged: {rule: 'as-written', reason: 'the name as it stands'},
    steps: stepsFor(kit, data.overrides),
  })
  return {
    apply(work) {
      const result = clean(work)
      if (result.tags.length < 2) return result
      const [tags, withheld]: [Match[], Match[]] = [[], [...result.withheld]]
      for (const match of result.tags) {
        const fuller = result.tags.find(({value}) => isFullerForm(value, match.value))
        if (fuller) withheld.push({...match, reason: `the work has the fuller form ${fuller.value}`})
        else tags.push(match)
      }
      return {...result, tags, withheld}
    },
  }
}

export default createTagger
