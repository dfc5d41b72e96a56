import {parseId, workNumber} from '../../core/work-key.js'
import type {CsvRow} from '../../input/csv.js'
import {unguardCell} from '../../storage/csv-cell.js'
import type {LineProblem} from '../files/pack-files.js'
import {NOTE_COLUMN} from '../table/columns.js'
import {NOTHING, YES} from '../table/mappings.js'
import type {Flaw} from '../table/new-tags.js'
import {type ListLayout, mentionsId, type RowSource} from './layout.js'
import {NumberList} from './number-list.js'
import {addToSample, type CellSample, speaksAgainst} from './own-columns.js'

/** The cells that some rows have beside their work. Most lists have only a few, however long they are. */
export interface Wording {
  tag: string
  never: string
  isConfirmed: boolean
  /** The first of these rows, and how many they are. */
  line: number
  rows: number
}

/** All that can be known of a list's tags without its works. */
export interface ListWordings {
  wordings: Wording[]
  /** The file is not UTF-8. */
  isGuessed: boolean
  /** What was passed over. */
  notes: LineProblem[]
  /** The rows that have no tag, and no note on why. */
  untagged?: {line: number; rows: number}
  /** Of each of the layout's own columns. */
  samples: CellSample[]
}

/** A list as it is written, before its tags are looked up. */
export interface ListRows extends ListWordings {
  /** Of each row that says something: its work's number, its place in `wordings`, and its line. */
  works: NumberList
  wordingOf: NumberList
  lines: NumberList
  problems: (LineProblem & {hidesRows?: boolean})[]
}

const FURTHER_ID = /OL\d+W.*?[\s,;|].*?OL\d+W/is
const NEGATED = /^(not\b|!)/i
/** Past this, nearly every row has a wording of its own, and an index of them would only cost time and memory. */
const MOST_SHARED_WORDINGS = 50_000
const ROW_IN_CELL = /\n.*OL\d+W/i

/** A slice of a block of text would keep all of the block in memory. */
const detached = (text: string): string => text && Buffer.from(text).toString()

export function emptyRows(): ListRows {
  const numbers = {works: new NumberList(Float64Array), wordingOf: new NumberList(), lines: new NumberList()}
  return {wordings: [], isGuessed: false, notes: [], samples: [], ...numbers, problems: []}
}

export function cellOf({cells}: CsvRow, at: number | undefined): string {
  return at === undefined ? '' : unguardCell(cells[at] ?? '')
}

/** Not the header, which comes again where files were joined, and not a title above it. */
export function isListRow(row: CsvRow, {header, columns}: ListLayout): boolean {
  if (!header) return true
  if (row.line < header.line) return mentionsId(row)
  return row.cells[columns.work] !== header.cells[columns.work] || mentionsId(row)
}

function workIn(row: CsvRow, {columns, header}: ListLayout): number | Flaw {
  const cell = cellOf(row, columns.work)
  const id = parseId(cell)
  const width = header ? header.cells.findLastIndex(Boolean) + 1 : Math.max(columns.work, columns.tag ?? Infinity) + 1
  if (row.cells.length > width && row.cells.slice(width).some(Boolean)) {
    const cure = 'Quote a title that holds the delimiter, or name every column in a header.'
    return {cause: 'it has more columns than expected', cure}
  }
  if (FURTHER_ID.test(cell)) return {cause: 'it names several works', cure: 'Give each work a row of its own.'}
  if (!id) {
    const cause = cell ? `"${cell}" is not a work's id or address` : 'it names no work'
    return {cause, cure: 'Write one such as OL45804W, or take the row out.'}
  }
  if (id.fault !== undefined) {
    const [cause = '', cure = ''] = id.fault.split('. ')
    return {cause, cure: `${cure}.`}
  }
  for (const at of [columns.context, columns.unless]) {
    if (at === undefined || NOTHING.test(cellOf(row, at))) continue
    const cause = `it has "${cellOf(row, at)}" under "${header!.cells[at]}", and a listed work gets its tag in any context`
    return {cause, cure: 'Empty the cell, or rename the column.'}
  }
  return workNumber(id.key)
}

/** For a row that would give a tag which one of its own cells calls wrong. */
function verdictAgainst(row: CsvRow, {own}: ListLayout, tag: string, never: string): Flaw | undefined {
  const column = own.find((each) => speaksAgainst(each, cellOf(row, each.at), tag))
  if (!column || !tag || YES.test(never) || tag.split(/\s*[;|,]\s*/).every((one) => NEGATED.test(one))) return undefined
  return {
    cause: `it has "${detached(cellOf(row, column.at))}" under "${column.heading}", and would give its tag all the same`,
    cure: 'To forbid the tag, write "not" before it. To give it, empty that cell.',
  }
}

/** Keeps three numbers of each row. A row without a tag does nothing, unless `tag` is given for all such rows. */
export async function readListRows(source: RowSource, layout: ListLayout, tagOfAll = ''): Promise<ListRows> {
  const found = emptyRows()
  if (layout.problems.length > 0) return {...found, problems: layout.problems}
  const {columns, own} = layout
  const noteAt = own.find(({heading}) => heading === NOTE_COLUMN)?.at
  found.samples = own.map(() => [])
  const places = new Map<string, number>()

  function add(row: CsvRow): void {
    const {line} = row
    if (!isListRow(row, layout)) {
      const cause = `"${row.cells.filter(Boolean).join(', ')}" stands above the header, so it was passed over`
      if (line < layout.header!.line && row.cells.filter(Boolean).length > 1) found.notes.push({line, cause, cure: ''})
      return
    }
    if (row.cells.some((cell) => cell.includes('\n') && ROW_IN_CELL.test(cell))) {
      found.problems.push({
        line,
        cause: 'a quote in it takes in the rows below',
        cure: 'Close the quote, or take it out.',
        hidesRows: true,
      })
      return
    }
    const [tag, never] = [cellOf(row, columns.tag) || tagOfAll, cellOf(row, columns.never)]
    if (!tag && !never) {
      if (!cellOf(row, noteAt) && mentionsId(row)) (found.untagged ??= {line, rows: 0}).rows++
      return
    }
    const work = verdictAgainst(row, layout, tag, never) ?? workIn(row, layout)
    if (typeof work !== 'number') {
      found.problems.push({line, ...work, cause: detached(work.cause)})
      return
    }
    own.forEach(({at}, column) => addToSample(found.samples[column]!, cellOf(row, at), line))
    const isConfirmed = YES.test(cellOf(row, columns.new))
    const key = never || isConfirmed ? `${tag}\0${never}\0${isConfirmed}` : tag
    let place = places.get(key)
    if (place === undefined) {
      const wording = {tag: detached(tag), never: detached(never), isConfirmed, line, rows: 0}
      place = found.wordings.push(wording) - 1
      if (places.size < MOST_SHARED_WORDINGS) places.set(key === tag ? wording.tag : detached(key), place)
    }
    found.wordings[place]!.rows++
    found.works.push(work)
    found.wordingOf.push(place)
    found.lines.push(line)
  }

  for await (const {rows, isGuessed} of source()) {
    found.isGuessed ||= isGuessed
    for (const row of rows) add(row)
  }
  return found
}
