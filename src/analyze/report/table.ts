// What the reports are made of, and the words with which they own up to showing only a part.
import {formatNumber} from '../../messages/text.js'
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
  const shown = 'rule' in cell ? 1 : ('list' in cell ? cell.list : cell.works).length
  return shown < cell.total ? someOf(shown, cell.total) : undefined
}

/** What is missing when the first `limit` rows are shown, and where it is. Empty if nothing is. */
export function cutNote({rows, whole}: Table, limit = rows.length): string {
  const shown = rows.slice(0, limit)
  const total = whole?.rows ?? rows.length
  const notes: string[] = []
  if (shown.length < total) {
    const inHtml = shown.length < rows.length ? `report.html has ${formatNumber(rows.length)}, and the` : 'The'
    const rest = total > rows.length ? `${inHtml} rest are in ${whole!.file}.` : 'The rest are in report.html.'
    notes.push(`This table has ${someOf(shown.length, total)} rows. ${rest}`)
  }
  if (whole && shown.some((row) => row.some(partIn)))
    notes.push(`Where a cell lists only some, the rest are in ${whole.file}.`)
  return notes.join(' ')
}
