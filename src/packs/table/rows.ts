import type {CsvRow} from '../../input/csv.js'
import type {MappingRow} from '../../schemas/generated/mapping-row.js'
import {unguardCell} from '../../storage/csv-cell.js'
import type {LineProblem} from '../files/pack-files.js'
import {type Columns, HEADER_WITHIN, headerProblems, namedColumns, nameOf, namesAColumn} from './columns.js'
import {SLUG} from './slugs.js'
import type {TagCells} from './tag-cells.js'

export interface TableRow extends MappingRow {
  line: number
  /** The cells of `otherColumns`. */
  others?: string[]
  /** Why its cells cannot be trusted to stand in their columns. */
  doubt?: Omit<LineProblem, 'line'>
}

export interface TableRows {
  rows: TableRow[]
  /** The names of the keeper's own columns. */
  otherColumns: string[]
  /** What was passed over, or read in another way than it was written. */
  notes: LineProblem[]
  /** With one of these, there are no rows. */
  problems: LineProblem[]
}

/** Where a table's cells stand, and what had to be guessed about that. */
interface TableLayout {
  columns: Columns
  header?: CsvRow
  /** It could be a header as well as a subject and its tag. */
  doubted?: CsvRow
  notes: LineProblem[]
  problems: LineProblem[]
}

const filled = ({cells}: CsvRow): string[] => cells.filter(Boolean)
const isWide = (row: CsvRow): boolean => filled(row).length > 1

/** Signs that the subjects' column holds the tags: tags that the type has, tags that repeat, or only their shape. */
function signOfSwap(
  rows: readonly CsvRow[],
  columns: Columns,
  tags: TagCells,
): 'known' | 'repeats' | 'shape' | undefined {
  const pairs = rows.filter(({cells}) => cells[columns.subject] && cells[columns.tag])
  const [left = [], right = []] = [columns.subject, columns.tag].map((at) => pairs.map(({cells}) => cells[at]!))
  const known = (column: readonly string[]): number => column.filter((cell) => tags.isKnown(cell)).length
  const slugs = (column: readonly string[]): number => column.filter((cell) => SLUG.test(cell)).length
  const [knownLeft, knownRight] = [known(left), known(right)]
  const areMostlyKnown = knownLeft > 2 * knownRight && knownLeft * 2 >= pairs.length
  if (areMostlyKnown && slugs(left) >= slugs(right) && knownLeft + slugs(left) > 1) return 'known'
  if (knownRight > 0) return undefined
  if (right.some((cell) => cell.includes('--')) && !left.some((cell) => cell.includes('--'))) return 'shape'
  if (slugs(left) < pairs.length || slugs(right) * 2 >= pairs.length || new Set(right).size < pairs.length)
    return undefined
  if (new Set(left).size < pairs.length) return 'repeats'
  return pairs.length > 1 && !left.some((cell, at) => cell.includes(nameOf(right[at]))) ? 'shape' : undefined
}

function swapped({line, cells}: CsvRow, columns: Columns, cure: string): LineProblem {
  return {
    line,
    cause: `the columns seem to be swapped: "${cells[columns.subject]}" stands where the subject belongs`,
    cure,
  }
}

function namedLayout(header: CsvRow, columns: Columns, wide: readonly CsvRow[], tags: TagCells): TableLayout {
  const body = wide.filter(({line}) => line > header.line)
  const isConfirmed = body.some(({cells}) => cells[columns.new ?? -1])
  const sign = isConfirmed ? undefined : signOfSwap(body, columns, tags)
  const cure = 'Swap their names in the header. If they are right, add a column "new", and write yes in it.'
  const swaps = sign === 'known' || sign === 'repeats' ? [swapped(body[0]!, columns, cure)] : []
  return {columns, header, notes: [], problems: [...headerProblems(header, columns), ...swaps]}
}

/** Whether the first row is a header in words that are not known, or a subject and its tag. */
function roleOf([first, ...rest]: readonly CsvRow[], columns: Columns, tags: TagCells): 'header' | 'data' | 'either' {
  const [subject = '', tag = ''] = [first!.cells[columns.subject], first!.cells[columns.tag]]
  const others = [...new Set(rest.map(({cells}) => cells[columns.tag] ?? ''))].filter(Boolean)
  if (tags.isKnown(tag) || others.some((other) => nameOf(other) === nameOf(tag))) return 'data'
  if (namesAColumn(subject, tag)) return 'header'
  const isHeading = /--|\d{3}|,/.test(subject) || nameOf(subject).includes(nameOf(tag))
  if (isHeading || others.length === 0 || !('values' in tags.read(tag))) return 'data'
  if (!SLUG.test(tag)) return rest.length > 1 && others.every((other) => SLUG.test(other)) ? 'header' : 'either'
  const isLoneLowerCase = SLUG.test(subject) && !rest.some(({cells}) => SLUG.test(cells[columns.subject] ?? ''))
  return isLoneLowerCase || others.some((other) => tags.isKnown(other)) ? 'either' : 'data'
}

/** Without a header that names them, the subject is first and the tag second. */
function guessedLayout(wide: readonly CsvRow[], tags: TagCells): TableLayout {
  const first = wide[0]!
  const left = Math.min(...wide.slice(0, 50).map(({cells}) => cells.findIndex(Boolean)))
  const layout: TableLayout = {columns: {subject: left, tag: left + 1}, notes: [], problems: []}
  const sign = signOfSwap(wide, layout.columns, tags)
  const swap = swapped(first, layout.columns, 'Put a header above them, with "subject" and "tag" where each belongs.')
  if (sign === 'known') {
    layout.notes.push({...swap, cause: `${swap.cause}, so they were read the other way round`})
    layout.columns = {subject: left + 1, tag: left}
  } else if (sign) layout.problems.push(swap)

  const role = roleOf(wide, layout.columns, tags)
  if (role !== 'header') return {...layout, doubted: role === 'either' ? first : undefined}
  const cause = `"${filled(first).join(', ')}" was taken for a header`
  layout.notes.push({line: first.line, cause, cure: 'Name the columns "subject" and "tag".'})
  return {...layout, header: first}
}

function layoutOf(all: readonly CsvRow[], tags: TagCells, readsMatch: boolean): TableLayout {
  const wide = all.filter(isWide)
  if (wide.length === 0) {
    const problem = {
      line: all[0]?.line ?? 1,
      cause: 'no row has two columns',
      cure: 'Give a subject and a tag in each row.',
    }
    return {columns: {subject: 0, tag: 1}, notes: [], problems: [problem]}
  }
  // A spreadsheet may have sorted the header in among the rows.
  const headers = wide.filter(
    ({cells}, at) => at < HEADER_WITHIN || (cells.includes('subject') && cells.includes('tag')),
  )
  for (const header of headers) {
    const columns = namedColumns(header, tags.typeName, readsMatch)
    if (columns) return namedLayout(header, columns, wide, tags)
  }
  return guessedLayout(wide, tags)
}

/** Finds the header, if there is one, and gives each row's cells by column. Unless it `readsMatch`, that column is the keeper's own. */
export function tableRows(all: readonly CsvRow[], tags: TagCells, readsMatch: boolean): TableRows {
  const {columns, header, doubted, notes, problems} = layoutOf(all, tags, readsMatch)
  if (problems.length > 0) return {rows: [], otherColumns: [], notes: [], problems}

  const start = header ? all.indexOf(header) : 0
  const [above, below] = [all.slice(0, start).filter(isWide), all.slice(start)]
  const tagsBelow = new Set(below.slice(1).map(({cells}) => cells[columns.tag]))
  const hasTag = ({cells}: CsvRow, tag = cells[columns.tag]): boolean =>
    !!tag && (tagsBelow.has(tag) || tags.isKnown(tag))
  const isSortedIn = above.length >= HEADER_WITHIN || above.some((row) => hasTag(row))
  for (const row of isSortedIn ? [] : above) {
    const cause = `"${filled(row).join(', ')}" stands above the header, so it was passed over`
    notes.push({line: row.line, cause, cure: 'If it is a subject, move it down.'})
  }

  const width = Math.max(header?.cells.findLastIndex(Boolean) ?? 0, columns.subject, columns.tag) + 1
  const doubtOf = (row: CsvRow): TableRow['doubt'] => {
    if (row.cells.slice(width).some(Boolean)) {
      const cure = 'Quote a subject that holds the delimiter, or name every column in a header.'
      return {cause: 'it has more columns than expected', cure}
    }
    const cure = 'Put a row with "subject" and "tag" above the first subject.'
    return row === doubted ? {cause: `it may be a header, and "${row.cells[columns.tag]}" no tag`, cure} : undefined
  }
  const own = (header?.cells ?? []).flatMap((name, at) =>
    name && !Object.values(columns).includes(at) ? [{name, at}] : [],
  )
  const rows = [...(isSortedIn ? above : []), ...below]
    .filter(({cells}) => String(cells) !== String(header?.cells))
    .map((row): TableRow => {
      const cell = (at: number): string => unguardCell(row.cells[at] ?? '').normalize('NFC')
      const cells = Object.fromEntries(Object.entries(columns).map(([name, at]) => [name, cell(at)]))
      return {subject: '', tag: '', ...cells, line: row.line, others: own.map(({at}) => cell(at)), doubt: doubtOf(row)}
    })
  return {rows, otherColumns: own.map(({name}) => name), notes, problems: []}
}
