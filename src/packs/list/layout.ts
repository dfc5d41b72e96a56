import {parseId} from '../../core/work-key.js'
import type {CsvRow} from '../../input/csv.js'
import type {CsvBlock} from '../../input/csv-stream.js'
import {didYouMean} from '../../messages/suggestion.js'
import type {ListRow} from '../../schemas/generated/list-row.js'
import type {LineProblem} from '../files/pack-files.js'
import {firstNamed, HEADER_WITHIN, namedColumns, nameOf, oneOf, SUBJECT_NAMES, tagColumn} from '../table/columns.js'
import {NEGATIVE, type OwnColumn, ownColumns, TITLE_NAMES} from './own-columns.js'

/** Each call reads the rows from the top. */
export type RowSource = () => AsyncIterable<CsvBlock> | Iterable<CsvBlock>

/** The position of each column that a list has. */
export interface ListColumns extends Partial<Record<keyof ListRow, number>> {
  work: number
  /** A list knows these only to refuse a row that would otherwise give its tag against its keeper's will. */
  context?: number
  unless?: number
}

export interface ListLayout {
  columns: ListColumns
  header?: CsvRow
  own: OwnColumn[]
  /** The file could as well be a table of subjects, with works as examples. That is among its `problems`. */
  mayBeTable?: boolean
  /** No header says that the tags' column holds tags. */
  isTagGuessed: boolean
  /** With one of these, no row can be read. */
  problems: LineProblem[]
}

const ROWS_LOOKED_AT = 200

/** Of several columns that hold ids, the first of these names wins. */
const WORK_NAMES = [
  oneOf('(ol-?|open-?library-?)?works?(-?(ol-?)?(id|key|url)s?)? (ol|open-?library)-?(id|key|url)s?'),
  oneOf('ids? keys? urls? uris? links? address(es)? items? entry ol open-?library'),
]
/** Beside works, such a column may say where the list's facts came from. */
const PROVENANCE = oneOf('source from')

/** Such as `never`, `should_not_have`, `wrong_tags`, `is_rejected` and `genres_to_remove`. */
function neverNames(type: string): RegExp {
  const tags = `(tag|label|${nameOf(type).replace(/s$/, '')})s?`
  return oneOf(`(is-|${tags}-(to-)?)?${NEGATIVE}(-(get|have|be|apply))?(-${tags})? except(ions?)?`)
}

export const namesWorks = (heading: string): boolean => WORK_NAMES[0]!.test(nameOf(heading))
const isId = (cell = ''): boolean => /OL\d/i.test(cell) && parseId(cell) !== undefined
export const mentionsId = ({cells}: CsvRow): boolean => cells.some((cell) => /\bOL\d/i.test(cell))

/** How many cells of each column are ids of works, less a little for each edition's or author's. */
function idCounts(rows: readonly CsvRow[]): number[] {
  const counts: number[] = []
  for (const {cells} of rows) {
    for (const [at, cell] of cells.entries())
      counts[at] = (counts[at] ?? 0) + (!isId(cell) ? 0 : parseId(cell)!.fault === undefined ? 1 : 0.001)
  }
  return counts
}

/** A column that is named for works and holds ids, or else the one with the most. A query's `work` may be Wikidata's own. */
function workColumn(names: readonly string[], body: readonly CsvRow[]): number {
  const counts = idCounts(body)
  const most = Math.max(0, ...counts)
  const named = firstNamed(
    names.map((name, at) => (2 * (counts[at] ?? 0) >= most ? name : '')),
    WORK_NAMES,
  )
  return named === -1 && most > 0 ? counts.indexOf(most) : named
}

function isHeader(row: CsvRow, type: string): boolean {
  const names = row.cells.map(nameOf)
  const hasTags = tagColumn(names, type) !== -1 || firstNamed(names, [neverNames(type)]) !== -1
  const hasWorks = firstNamed(names, WORK_NAMES) !== -1
  return !mentionsId(row) && (hasWorks || (hasTags && names.filter(Boolean).length > 1))
}

async function firstRows(source: RowSource): Promise<CsvRow[]> {
  const first: CsvRow[] = []
  for await (const {rows} of source()) if (first.push(...rows.slice(0, ROWS_LOOKED_AT)) >= ROWS_LOOKED_AT) break
  return first
}

/** A spreadsheet may have sorted the header in among the rows. */
async function sortedInHeader(source: RowSource): Promise<CsvRow | undefined> {
  for await (const {rows} of source()) {
    const header = rows.find(
      ({cells}) => cells.includes('tag') && (cells.includes('work') || cells.includes('subject')),
    )
    if (header) return header
  }
  return undefined
}

function namedLayout(header: CsvRow, work: number, body: readonly CsvRow[], type: string): ListLayout {
  const {line, cells} = header
  const names = cells.map(nameOf).with(work, '')
  // A Wikidata query gives an address under `genre`, and its name under `genreLabel`.
  const labelled = tagColumn(
    names.map((name) => /^(.+?)-?label$/.exec(name)?.[1] ?? ''),
    type,
  )
  const named = tagColumn(names, type)
  const never = neverNames(type)
  const find = (pattern: RegExp): number => firstNamed(names, [pattern])
  const found = {
    tag: labelled !== -1 && !/^(tag|slug)s?$/.test(names[named] ?? '') ? labelled : named,
    never: find(never),
    new: find(/^new$/),
    context: find(/^(contexts?|needs|only-if)$/),
    unless: find(/^unless$/),
  }
  const columns: ListColumns = {work, ...Object.fromEntries(Object.entries(found).filter(([, at]) => at !== -1))}
  const taken = Object.values(columns) as number[]
  const problems = cells.flatMap((cell, at) => {
    const name = nameOf(cell)
    if (!name || taken.includes(at)) return []
    if (never.test(name) || taken.some((known) => nameOf(cells[known]) === name))
      return [{line, cause: `the column "${cell}" stands twice`, cure: 'Join the two, or rename one.'}]
    if (columns.tag !== undefined && /\d$/.test(name) && name.replace(/-?\d+$/, '') === names[columns.tag])
      return [
        {line, cause: `the column "${cell}" would not be read`, cure: 'Put all tags in one column, with ; between.'},
      ]
    // Were it ignored, its rows would give the very tags that they forbid.
    const hint = /^ne[^w]/.test(name) && didYouMean(name, ['never']).trim()
    return hint ? [{line, cause: `the column "${cell}" is not known`, cure: `${hint} If not, rename it.`}] : []
  })
  const unread = ownColumns(header, taken, body, type)
  const others = unread.filter(({name, kind}) => kind !== 'verdict' && kind !== 'remark' && !TITLE_NAMES.test(name))
  if (columns.tag === undefined && columns.never === undefined && others.length === 1) {
    const own = unread.filter((column) => column !== others[0])
    return {columns: {...columns, tag: others[0]!.at}, header, own, isTagGuessed: true, problems}
  }
  const isTagGuessed = /^(label|value|types?)$/.test(names[columns.tag ?? -1] ?? '')
  return {columns, header, own: unread, isTagGuessed, problems}
}

/** Without a header, a list has one column beside its works. */
function unnamedLayout(body: readonly CsvRow[], work: number): ListLayout {
  const filled = new Set(body.flatMap(({cells}) => cells.flatMap((cell, at) => (cell && at !== work ? [at] : []))))
  return {
    columns: {work, tag: filled.size === 1 ? [...filled][0] : undefined},
    own: [],
    isTagGuessed: true,
    problems: [],
  }
}

/** The column of subjects. `source` is none in `work,tag,source`, and is one in `source,target,example`. */
function subjectColumn(names: readonly string[], work: number, type: string): number {
  const tag = tagColumn(names, type)
  const isWorkFirst = (at: number): boolean =>
    firstNamed([names[work] ?? ''], WORK_NAMES) === 0 &&
    work < Math.max(at, tag) &&
    !/^(target|to)$/.test(names[tag] ?? '')
  const isProvenance = (name: string, at: number): boolean => PROVENANCE.test(name) && (tag === -1 || isWorkFirst(at))
  return firstNamed(
    names.map((name, at) => (at === work || isProvenance(name, at) ? '' : name)),
    SUBJECT_NAMES,
  )
}

/** Where the cells of a list of works stand. Nothing, for a table of subjects. */
export async function listLayout(source: RowSource, type: string): Promise<ListLayout | undefined> {
  const first = await firstRows(source)
  const top = first.slice(0, HEADER_WITHIN)
  const firstId = first.findIndex(mentionsId)
  const above = firstId === -1 ? top : top.slice(0, firstId)
  const likely = above.findLast((row) => isHeader(row, type))
  const likelyNames = likely?.cells.map(nameOf) ?? []
  // A whole header comes before a row that is only like one, such as `Work,labour`.
  let header =
    tagColumn(likelyNames, type) !== -1 && firstNamed(likelyNames, WORK_NAMES) !== -1
      ? likely
      : (top.find((row) => !mentionsId(row) && namedColumns(row, type, false)) ??
        (firstId === -1 ? undefined : await sortedInHeader(source)) ??
        likely)
  const body = first.filter((row) => row.line > (header?.line ?? 0) || mentionsId(row))
  const names = header?.cells.map(nameOf) ?? []
  const work = workColumn(names, body)
  if (work === -1) return undefined

  const isFilled = (at: number): boolean => body.some(({cells}) => cells[at])
  const ids = body.filter(({cells}) => isId(cells[work])).length
  const isNamed = namesWorks(names[work] ?? '')
  const subject = subjectColumn(names, work, type)
  if (subject !== -1 && (isFilled(subject) || ids === 0)) {
    if (!isNamed || ids === 0) return undefined
    const {line, cells} = header!
    const cause = `it has a column "${cells[work]}" and a column "${cells[subject]}", and either could be what gives the tags`
    const cure = 'Rename the one that is only a remark, to "example" or "note". For both, keep two packs.'
    const mayBeTable = tagColumn(names, type) !== -1
    return {columns: {work}, header, own: [], mayBeTable, isTagGuessed: false, problems: [{line, cause, cure}]}
  }
  // `Work` is a subject too, so without any id it takes a whole header to make a list.
  const isList =
    ids === 0
      ? isNamed && tagColumn(names, type) !== -1
      : isNamed || 2 * ids >= body.filter(({cells}) => cells[work]).length
  if (!isList) return undefined

  // Words that are not known, right above the first id, are a header all the same.
  const last = above.at(-1)
  if (!header && last?.cells[work] && last.cells.filter(Boolean).length > 1) header = last
  if (!header) return unnamedLayout(body.filter(mentionsId), work)
  // Where the header names neither works nor titles, the first two columns are a subject and its tag.
  const isKnown = firstNamed(header.cells.map(nameOf), [...WORK_NAMES, TITLE_NAMES, ...SUBJECT_NAMES]) !== -1
  return work > 1 && !isKnown ? undefined : namedLayout(header, work, body, type)
}
