import {parseId} from '../../core/work-key.js'
import type {CsvRow} from '../../input/csv.js'
import type {CsvBlock} from '../../input/csv-stream.js'
import {didYouMean} from '../../messages/suggestion.js'
import type {ListRow} from '../../schemas/generated/list-row.js'
import type {LineProblem} from '../files/pack-files.js'
import {firstNamed, namedColumns, nameOf, oneOf, SUBJECT_NAMES, tagColumn} from '../table/columns.js'

/** Each call reads the rows from the top. */
export type RowSource = () => AsyncIterable<CsvBlock> | Iterable<CsvBlock>

/** The position of each column that a list has. */
export interface ListColumns extends Partial<Record<keyof ListRow, number>> {
  work: number
  /** A list knows these only to refuse a row that would otherwise give its tag against its keeper's will. */
  verdict?: number
  context?: number
  unless?: number
}

export interface ListLayout {
  columns: ListColumns
  header?: CsvRow
  /** No header says that the tags' column holds tags. */
  isTagGuessed: boolean
  /** With one of these, no row can be read. */
  problems: LineProblem[]
}

const HEADER_WITHIN = 10
const ROWS_LOOKED_AT = 200

/** Of several columns that hold ids, the first of these names wins. */
const WORK_NAMES = [
  oneOf('(ol-?|open-?library-?)?works?(-?(ol-?)?(id|key|url)s?)? (ol|open-?library)-?(id|key|url)s?'),
  oneOf('ids? keys? urls? uris? links? address(es)? items? entry ol open-?library'),
]
const NEVER_NAMES = oneOf(`never not must-not(-(get|have))? not-tags? forbid(s|den)?(-tags?)? except(ions?)? excluded?
  remove withh[eo]ld deny`)
/** Beside works, such a column says where the list's facts came from. */
const PROVENANCE = oneOf('source from')
const TITLE_NAMES = oneOf('(work-?|item-?|book-?)?(titles?|label|name) titre titulo titel authors? books? years?')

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
  const hasTags = tagColumn(names, type) !== -1 || names.some((name) => NEVER_NAMES.test(name))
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
    const header = rows.find(({cells}) => cells.includes('work') && cells.includes('tag'))
    if (header) return header
  }
  return undefined
}

function namedLayout(header: CsvRow, work: number, type: string): ListLayout {
  const {line, cells} = header
  const names = cells.map(nameOf).with(work, '')
  // A Wikidata query gives an address under `genre`, and its name under `genreLabel`.
  const labelled = tagColumn(
    names.map((name) => /^(.+?)-?label$/.exec(name)?.[1] ?? ''),
    type,
  )
  const named = tagColumn(names, type)
  const find = (pattern: RegExp): number => firstNamed(names, [pattern])
  const found = {
    tag: labelled !== -1 && !/^(tag|slug)s?$/.test(names[named] ?? '') ? labelled : named,
    never: find(NEVER_NAMES),
    new: find(/^new$/),
    verdict: find(/^(verdict|action|decision|keep|correct|applies|approved?)$/),
    context: find(/^(contexts?|needs|only-if)$/),
    unless: find(/^unless$/),
  }
  const columns: ListColumns = {work, ...Object.fromEntries(Object.entries(found).filter(([, at]) => at !== -1))}
  const taken = Object.values(columns) as number[]
  const problems = cells.flatMap((cell, at) => {
    const name = nameOf(cell)
    if (!name || taken.includes(at)) return []
    if (NEVER_NAMES.test(name) || taken.some((known) => nameOf(cells[known]) === name))
      return [{line, cause: `the column "${cell}" stands twice`, cure: 'Join the two, or rename one.'}]
    if (columns.tag !== undefined && /\d$/.test(name) && name.replace(/-?\d+$/, '') === names[columns.tag])
      return [
        {line, cause: `the column "${cell}" would not be read`, cure: 'Put all tags in one column, with ; between.'},
      ]
    // Were it ignored, its rows would give the very tags that they forbid.
    const hint = /^ne[^w]/.test(name) && didYouMean(name, ['never']).trim()
    return hint ? [{line, cause: `the column "${cell}" is not known`, cure: `${hint} If not, rename it.`}] : []
  })
  const others = names.flatMap((name, at) => (name && !taken.includes(at) && !TITLE_NAMES.test(name) ? [at] : []))
  if (columns.tag === undefined && columns.never === undefined && others.length === 1)
    return {columns: {...columns, tag: others[0]}, header, isTagGuessed: true, problems}
  return {columns, header, isTagGuessed: /^(label|value|types?)$/.test(names[columns.tag ?? -1] ?? ''), problems}
}

/** Without a header, a list has one column beside its works. */
function unnamedLayout(body: readonly CsvRow[], work: number): ListLayout {
  const filled = new Set(body.flatMap(({cells}) => cells.flatMap((cell, at) => (cell && at !== work ? [at] : []))))
  return {columns: {work, tag: filled.size === 1 ? [...filled][0] : undefined}, isTagGuessed: true, problems: []}
}

/**
 * Where the cells of a list of works stand. Nothing, for a table of subjects. In format 1.0 a table could have a column
 * `work` of its keeper's own, so there one that names its subjects `staysTable`.
 */
export async function listLayout(source: RowSource, type: string, staysTable = false): Promise<ListLayout | undefined> {
  const first = await firstRows(source)
  const top = first.slice(0, HEADER_WITHIN)
  if (staysTable && top.some((row) => namedColumns(row, type, false))) return undefined
  const firstId = first.findIndex(mentionsId)
  const above = firstId === -1 ? top : top.slice(0, firstId)
  let header = above.findLast((row) => isHeader(row, type))
  const body = first.filter(({line}) => line > (header?.line ?? 0))
  const names = header?.cells.map(nameOf) ?? []
  const work = workColumn(names, body)
  if (work === -1) return undefined

  const isFilled = (at: number): boolean => body.some(({cells}) => cells[at])
  const ids = body.filter(({cells}) => isId(cells[work])).length
  const isNamed = WORK_NAMES[0]!.test(names[work] ?? '')
  const subject = firstNamed(
    names.map((name, at) => (at === work || PROVENANCE.test(name) ? '' : name)),
    SUBJECT_NAMES,
  )
  if (subject !== -1 && (isFilled(subject) || ids === 0)) {
    if (!isNamed || ids === 0) return undefined
    const {line, cells} = header!
    const cause = `it has a column "${cells[work]}" and a column "${cells[subject]}", and either could be what gives the tags`
    const cure = 'Rename the one that is only a remark, to "example" or "note". For both, keep two packs.'
    return {columns: {work}, header, isTagGuessed: false, problems: [{line, cause, cure}]}
  }
  // `Work` is a subject too, so without any id it takes a whole header to make a list.
  const isList =
    ids === 0
      ? isNamed && tagColumn(names, type) !== -1
      : isNamed || 2 * ids >= body.filter(({cells}) => cells[work]).length
  if (!isList) return undefined

  // Words that are not known, right above the first id, are a header all the same.
  const last = above.at(-1)
  header ??= last?.cells[work] && last.cells.filter(Boolean).length > 1 ? last : await sortedInHeader(source)
  return header ? namedLayout(header, work, type) : unnamedLayout(body.filter(mentionsId), work)
}
