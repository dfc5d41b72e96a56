import {visibleForm} from '../../core/overrides.js'
import type {OverrideSuggestion} from '../../schemas/generated/summary.js'
import type {Sql} from '../../storage/database.js'
import {LONGEST_CELL} from '../queries/csv-file.js'
import type {LoadedRun} from '../queries/load.js'
import type {TagCatalog} from '../tag-catalog.js'
import {countWords, groupsOfSameWords, listOpenValues, nearPairs} from './candidates.js'
import {slipIn} from './misspellings.js'
import {byText} from './value-form.js'
import {type Pairing, pairVariants} from './variants.js'

/** Nobody edits more at once. A run that takes these has its analysis suggest the next. */
export const MOST_SUGGESTIONS = 50_000

type TypedPairing = Pairing & {type: string}

const idOf = (type: string, value: string): string => `${type} ${visibleForm(value)}`

function rowOf({type, variant, kept, reasons}: TypedPairing): OverrideSuggestion {
  return {
    type,
    value: variant.value,
    replacement: kept.value,
    works: variant.works,
    replacement_works: kept.works,
    reasons,
  }
}

function largest(rows: OverrideSuggestion[]): OverrideSuggestion[] {
  return rows
    .sort(
      (a, b) =>
        b.works - a.works ||
        b.replacement_works - a.replacement_works ||
        byText(a.type, b.type) ||
        byText(a.value, b.value),
    )
    .slice(0, MOST_SUGGESTIONS)
}

/** A word that other values use too is a word of its own, as Parnaíba is beside Paraíba. */
async function findMisspellings(sql: Sql, isMeant: (type: string, value: string) => boolean): Promise<TypedPairing[]> {
  const slips = (await nearPairs(sql)).flatMap((pair) => {
    const slip = isMeant(pair.type, pair.variant.value) ? undefined : slipIn(pair.variant, pair.kept)
    return slip ? {...pair, ...slip} : []
  })
  const uses = await countWords(
    sql,
    slips.flatMap(({type, wrongWord, rightWord, times}) =>
      times > 0 ? [wrongWord, rightWord].map((word) => ({type, word})) : [],
    ),
  )
  const usesOf = (type: string, word: string): number => uses.get(`${type} ${word}`) ?? 0
  return slips
    .filter(({type, wrongWord, rightWord, times}) => usesOf(type, wrongWord) * times <= usesOf(type, rightWord))
    .map((slip) => ({...slip, reasons: ['misspelling']}))
}

/** Each row names the value that stays in the end, so that deleting one row changes no other. */
function withoutChains(rows: readonly OverrideSuggestion[]): OverrideSuggestion[] {
  const byValue = new Map(rows.map((row) => [`${row.type} ${row.value}`, row]))
  const followed = (row: OverrideSuggestion): OverrideSuggestion => {
    const next = byValue.get(`${row.type} ${row.replacement}`)
    if (!next) return row
    const {replacement, replacement_works, reasons} = followed(next)
    return {...row, replacement, replacement_works, reasons: [...new Set([...row.reasons, ...reasons])]}
  }
  // Spellings that differ in nothing visible share one row, as a run cannot tell them apart in a table.
  return [...new Map(rows.toReversed().map((row) => [idOf(row.type, row.value), followed(row)])).values()]
}

/** Which values of the open types are one, those on the most works first. It needs `tag_totals` and `open_types`. */
export async function suggestOverrides({sql, set}: LoadedRun, catalog: TagCatalog): Promise<OverrideSuggestion[]> {
  const packs = set.runs.flatMap(({manifest}) => manifest.packs)
  const idsOf = (items: readonly {type: string; value?: string}[]): Set<string> =>
    new Set(items.map(({type, value = ''}) => idOf(type, value)))
  const decided = idsOf(packs.flatMap(({overrides = []}) => overrides))
  const declared = idsOf(packs.flatMap(({rules}) => rules))
  const isMeant = (type: string, value: string): boolean =>
    declared.has(idOf(type, value)) || catalog.find(type, value) !== undefined

  let rows: OverrideSuggestion[] = []
  const add = (pairing: TypedPairing): void => {
    if (decided.has(idOf(pairing.type, pairing.variant.value))) return
    // No spreadsheet could hold the row, and a value that is cut short would be another value.
    if (Math.max(pairing.variant.value.length, pairing.kept.value.length) > LONGEST_CELL) return
    if (rows.push(rowOf(pairing)) === 2 * MOST_SUGGESTIONS) rows = largest(rows)
  }
  await listOpenValues(sql)
  const misspellings = new Map(
    (await findMisspellings(sql, isMeant)).map((pairing) => [`${pairing.type} ${pairing.variant.value}`, pairing]),
  )
  for await (const {type, values} of groupsOfSameWords(sql)) {
    for (const pairing of pairVariants(values)) {
      misspellings.delete(`${type} ${pairing.variant.value}`)
      add({...pairing, type})
    }
  }
  misspellings.forEach(add)
  await sql.run('DROP TABLE open_values')
  return largest(withoutChains(largest(rows)))
}
