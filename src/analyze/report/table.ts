// What the reports are made of, and the words with which they own up to showing only a part.
import {formatNumber, plural} from '../../messages/text.js'
import type {WithheldExample, WorkExample} from '../../schemas/generated/summary.js'

/** Of a cell with several things: how many there are, where it may hold only some. */
interface Several {
  total?: number
}

/** Text, a count, a share, a rule's id, a list of texts, links to works, or a withheld match. */
export type Cell =
  | string
  | number
  | {share: number | null}
  | ({rule: string} & Several)
  | ({list: string[]} & Several)
  | ({works: WorkExample[]} & Several)
  | {match: WithheldExample}

export interface Table {
  id: string
  title?: string
  /** Says what is counted. */
  lead?: string
  columns: string[]
  rows: Cell[][]
  /** For a table that may lack rows, or parts of cells: how many rows there are, and the file that has everything. */
  whole?: {rows?: number; file: string}
  /** The column of counts that is also drawn as bars. */
  bars?: number
  /** Said in place of a table without rows. */
  none?: string
}

export interface Section {
  id: string
  title: string
  lead: string
  tables: Table[]
}

export function isFigure(cell: Cell | undefined): boolean {
  return typeof cell === 'number' || (typeof cell === 'object' && 'share' in cell)
}

export function someOf(shown: number, total: number): string {
  return `${formatNumber(shown)} of ${formatNumber(total)}`
}

/** Such as "3 of 40", for a cell that holds only some. */
export function partIn(cell: Cell): string | undefined {
  if (typeof cell !== 'object' || !('total' in cell) || cell.total === undefined) return undefined
  // "1 of 53" beside a rule would read as a count of its matches.
  if ('rule' in cell) return cell.total > 1 ? `and ${plural(cell.total - 1, 'other rule')}` : undefined
  const shown = ('list' in cell ? cell.list : cell.works).length
  return shown < cell.total ? someOf(shown, cell.total) : undefined
}

/** What is missing when the first `limit` rows are shown, and where it is. Each sentence is empty if nothing is. */
export function cutNote({rows, whole}: Table, limit = rows.length): {count: string; rest: string} {
  const shown = rows.slice(0, limit)
  const total = whole?.rows ?? rows.length
  const hasCutCells = whole && shown.some((row) => row.some(partIn))
  const count = shown.length < total ? `This table has ${someOf(shown.length, total)} rows.` : ''
  if (whole && total > rows.length) {
    const start = shown.length < rows.length ? `report.html has ${formatNumber(rows.length)}, and the` : 'The'
    const cells = hasCutCells ? ', as is the rest of a cell that lists only some' : ''
    return {count, rest: `${start} rest are in ${whole.file}${cells}.`}
  }
  const places = [
    count && 'The rest are in report.html.',
    hasCutCells && `Where a cell lists only some, the rest are in ${whole.file}.`,
  ]
  return {count, rest: places.filter(Boolean).join(' ')}
}
