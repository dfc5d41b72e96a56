import type {CsvRow} from '../../input/csv.js'
import {didYouMean} from '../../messages/suggestion.js'
import type {MappingRow} from '../../schemas/generated/mapping-row.js'
import type {LineProblem} from '../files/pack-files.js'
import {wordsOf} from './slugs.js'

type MappingColumn = keyof MappingRow

/** The position of each column that a table has. */
export type Columns = Partial<Record<MappingColumn, number>> & {subject: number; tag: number}

/** A header is looked for in this many rows from the top. */
export const HEADER_WITHIN = 10

export const oneOf = (words: string): RegExp => new RegExp(`^(${words.trim().split(/\s+/).join('|')})$`)

/** These are tried on a cell's words, without accents and with hyphens between. Of a column's names, the first wins. */
export const SUBJECT_NAMES = [
  oneOf('((raw|source|legacy|old|ol|open-library|lc)-)?(subjects?|headings?)(-(string|heading|term|name)s?)?'),
  oneOf(`((raw|source|legacy|old)-)?(terms?|string|source|from|raw|keywords?|lcsh) sujets? vedettes?(-matieres?)?
    matieres? mots?-cles? termes? materias? encabezamientos?(-de-materias?)? asuntos? assuntos? temas? terminos? termos?
    schlagwort(er|e)? stichwort begriff thema onderwerp trefwoord soggett[oi] temat haslo(-przedmiotowe)? amnes?(ord)?
    emne(ord)? asiasana тема рубрика 件名 主题`),
]
const TAG_NAMES = [
  oneOf('((canonical|new|target)-)?(slugs?|tags?)(-(slug|label|name))?'),
  oneOf(`((canonical|new|target)-)?(label|value|target|to|canonical)(-(slug|label))? maps?-to etiquettes? balises?
    libelle valeur cible etiquetas? valor etichett[ae] etikett wert ziel etykieta тег метка タグ 标签`),
]
/** These name a kind of tag, and could be tags themselves. */
const KIND_NAMES = oneOf(`genres? genero genere gattung gatunek жанр categor(y|ies?|ia) kategori[ea]? types? tipo typ
  period[eo]?s? epo(que|che|ca) zeitraum themes? lieux? lugar ort public publico zielgruppe`)
const OPTIONAL_NAMES = {
  match: oneOf('match'),
  context: oneOf('contexts? contexte contexto kontext needs only-if'),
  unless: oneOf('unless'),
  except: oneOf('except(ions?)? never not exclude must-not(-match)? sauf'),
  guards: oneOf('(usual-)?guards?'),
  new: oneOf('new'),
}
const OPTIONAL_COLUMNS = Object.keys(OPTIONAL_NAMES) as (keyof typeof OPTIONAL_NAMES)[]
export const MAPPING_COLUMNS: readonly MappingColumn[] = ['subject', 'tag', ...OPTIONAL_COLUMNS]

/** `packs create` says in it why it emptied a row's tag. */
export const NOTE_COLUMN = 'why left out'

/** Ordinary words that are a letter or two from a column's name. */
const OWN_NAMES = oneOf('contents? contacts? excerpts? experts? grades? guides? cards? awards? comments?')

export const nameOf = (cell = ''): string => wordsOf(cell.replace(/\s*\(.*\)$/, '')).join('-')

export function firstNamed(names: readonly string[], patterns: readonly RegExp[]): number {
  return patterns.map((pattern) => names.findIndex((name) => pattern.test(name))).find((at) => at !== -1) ?? -1
}

export const typeNames = (type: string): RegExp => oneOf(`${nameOf(type)} ${nameOf(type).replace(/s$/, '')}`)

/** Of a header's names. The column may be named for its type. */
export function tagColumn(names: readonly string[], type: string): number {
  return firstNamed(names, [TAG_NAMES[0]!, typeNames(type), TAG_NAMES[1]!, KIND_NAMES])
}

/** The columns, if this row names at least those of the subject and the tag. */
export function namedColumns({cells}: CsvRow, type: string, readsMatch: boolean): Columns | undefined {
  const names = cells.map(nameOf)
  const subject = firstNamed(names, SUBJECT_NAMES)
  if (subject === -1) return undefined
  const tag = tagColumn(names.with(subject, ''), type)
  const optional = OPTIONAL_COLUMNS.filter((column) => readsMatch || column !== 'match').map(
    (column) => [column, firstNamed(names, [OPTIONAL_NAMES[column]])] as const,
  )
  return tag === -1 ? undefined : {subject, tag, ...Object.fromEntries(optional.filter(([, at]) => at !== -1))}
}

/** Whether either cell is a name for its column. */
export function namesAColumn(subject: string, tag: string): boolean {
  return (
    firstNamed([nameOf(subject)], SUBJECT_NAMES) === 0 || firstNamed([nameOf(tag)], [...TAG_NAMES, KIND_NAMES]) === 0
  )
}

/** A column that is nearly one of ours would be ignored, and its rows would match more than their keeper meant. */
export function headerProblems({line, cells}: CsvRow, columns: Columns): LineProblem[] {
  const [names, taken] = [cells.map(nameOf), Object.values(columns)]
  return names.flatMap((name, at) => {
    if (!name || taken.includes(at) || OWN_NAMES.test(name)) return []
    if (taken.some((known) => names[known] === name)) {
      return [{line, cause: `the column "${cells[at]}" stands twice`, cure: 'Join the two, or rename one.'}]
    }
    const hint = didYouMean(name, ['context', 'unless', 'except', 'guards']).trim()
    return hint ? [{line, cause: `the column "${cells[at]}" is not known`, cure: `${hint} If not, rename it.`}] : []
  })
}
