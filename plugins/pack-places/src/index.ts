import type {CleaningStep, Kit, Match, PackFactory, PackResult} from '@tags-bot/sdk'

import {type Gazetteer, locates, Qualifiers} from './qualifiers.js'
import {mendBrackets, putInDirectOrder} from './word-order.js'

interface Data {
  overrides: {names: Record<string, string[]>; not_places: string[]}
  gazetteer: Gazetteer
}

/** One name, with at most whole brackets, and no list or path. */
const WELL_FORMED = /^[^();]*\p{L}[^();]*(?:\([^()]+\)[^();]*)*$/u
const PERIOD = /\bcentury\b|^\d{4}-|--/i
const IMAGINARY = / \((?:(?:imaginary|fictitious|fictional|legendary) place|lieu imaginaire|lugar imagin[aá]rio)\)$/i
const MOST_WORDS = 14
const FORM_SUBDIVISION =
  /(?: ?-- ?(?:History|Fiction|Juvenile|Description|Social|Politics|Economic|Biography|Guidebooks|Maps|Civilization|Antiquities|Foreign relations|Pictorial|Drama|Poetry|\d).*)$/i

function recase(text: string, kit: Kit): string | undefined {
  // Short words in capitals are abbreviations: USSR, NSW.
  const isShouted = text === text.toUpperCase() && /\p{Lu}{5}|\p{Lu}{3} \p{Lu}{3}/u.test(text)
  if (!isShouted && text !== text.toLowerCase()) return undefined
  return kit.titleCase(text.toLowerCase()).replace(/\(\p{L}{2}\)$/u, (code) => code.toUpperCase())
}

function stepsFor(kit: Kit, {overrides, gazetteer}: Data): CleaningStep[] {
  const qualifiers = new Qualifiers(kit, gazetteer)
  const findTopic = kit.lookUp({topic: overrides.not_places})
  const rewrite = kit.lookUp(overrides.names)
  const override = {rule: 'override', reason: 'listed in the override table', rewrite, final: true}
  return [
    override,
    {rule: 'subdivision', reason: 'subdivisions taken off', rewrite: (text) => text.replace(FORM_SUBDIVISION, '')},
    {rule: 'not-a-place', reason: 'it names no one place', refuses: (text) => findTopic(text) !== undefined},
    {rule: 'brackets', reason: 'brackets mended', rewrite: mendBrackets},
    {
      rule: 'garbled',
      reason: 'it is not one well-formed name',
      refuses: (text) => !WELL_FORMED.test(text) || PERIOD.test(text) || text.split(' ').length > MOST_WORDS,
    },
    {rule: 'capitals', reason: 'capitals restored', rewrite: (text) => recase(text, kit)},
    {rule: 'direct-order', reason: 'an inverted name turned round', rewrite: putInDirectOrder},
    {
      rule: 'imaginary',
      reason: 'the note of an imaginary place taken off',
      rewrite: (text) => text.replace(IMAGINARY, ''),
    },
    {rule: 'qualifier.style', reason: 'the qualifier in one style', rewrite: (text) => qualifiers.standardize(text)},
    {rule: 'qualifier.home', reason: 'the bare name means this place', rewrite: (text) => qualifiers.dropHome(text)},
    {
      rule: 'qualifier.shortened',
      reason: 'the rest of the qualifier is enough',
      rewrite: (text) => qualifiers.shorten(text),
    },
    {rule: 'qualifier.country', reason: 'no namesake is known', rewrite: (text) => qualifiers.dropCountry(text)},
    override,
  ]
}

/** Importers list `Paris` beside `Paris (Tex.)` for one place, and the bare name would send readers to France. */
function withholdBareNames(result: Required<PackResult>): PackResult {
  const fullerFormOf = ({value, subject}: Match): Match | undefined =>
    subject.includes('(') || subject.includes(',')
      ? undefined
      : result.tags.find((other) => locates(other.value, value))
  const withheld = [...result.withheld]
  const tags = result.tags.filter((match) => {
    const fuller = fullerFormOf(match)
    if (fuller) withheld.push({...match, reason: `the work says which one: ${fuller.value}`})
    return !fuller
  })
  return {tags, withheld, dropped: result.dropped}
}

const createTagger: PackFactory<unknown, Data> = ({kit, data}) => {
  const unchanged = {rule: 'as-written', reason: 'the name as it stands'}
  const clean = kit.cleaner({type: 'places', field: 'subject_places', unchanged, steps: stepsFor(kit, data)})
  return {
    apply(work) {
      const result = clean(work)
      return result.tags.length < 2 ? result : withholdBareNames(result)
    },
  }
}

export default createTagger
