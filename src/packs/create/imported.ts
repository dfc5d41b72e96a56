// What importing a table of subjects and a list of works have in common.
import {stringify} from 'csv-stringify/sync'

import {inputError} from '../../input/text/text-input.js'
import {guardCell} from '../../storage/csv-cell.js'
import type {LineProblem} from '../files/pack-files.js'

/** Its lines are those of the file that was imported. */
export interface ImportReport {
  /** Spellings that the parser reads alike count once. */
  subjects: number
  /** Only for a list of works: how many it names, and how many tags it gives and forbids them. Repeats count once. */
  list?: {works: number; given: number; forbidden: number}
  /** The keeper's own columns, which are kept. */
  unread_columns: string[]
  rules: number
  new_tags: number
  tags: {slug: string; label: string; line: number}[]
  /** In a list, `subject` repeats `work`. */
  skipped: {line: number; subject: string; work?: string; tag: string; reason: string; cure: string}[]
}

export interface ImportedTable {
  text: string
  report: ImportReport
  warnings: string[]
}

const MOST_REASONS = 20

export const atLine = ({line, cause, cure}: LineProblem): string => `line ${line}: ${cause}. ${cure}`.trim()

export function noteOn(tag: string, {cause, cure}: LineProblem): string {
  return `${tag && `The tag was "${tag}", and `}${cause}. ${cure}`
}

export function noRows(name: string, problems: readonly LineProblem[]): Error {
  const reasons = problems.slice(0, MOST_REASONS).map((problem) => `\n  ${atLine(problem)}`)
  return inputError(name, `no row can become a rule.${reasons.join('')}`)
}

/** A file starts with a byte-order mark, without which Excel would take it for Windows-1252. */
export function csvText(records: readonly string[][], isStart = false): string {
  const written = (cell: string): string => guardCell(cell.split('\u001E')[0]!.replace(/(?!\n)\p{Cc}/gu, ' '))
  return stringify(
    records.map((cells) => cells.map(written)),
    {bom: isStart, quoted_match: /[;|]/},
  )
}
