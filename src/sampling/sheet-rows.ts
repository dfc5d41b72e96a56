import {hash} from 'node:crypto'

import {stringify} from 'csv-stringify/sync'

import {EXCEL_CELL_LIMIT, guardCell} from '../storage/csv-cell.js'
import {keyOf, type Sample, sourceOf, type WorkTag} from './samples.js'

/** Of analyze's samples.csv, and of the sheets of a review. */
export const SHEET_COLUMNS = [
  'rule_id',
  'work_key',
  'title',
  'type',
  'value',
  'evidence',
  'subjects',
  'verdict',
  'run_id',
  'mapping_version',
  'definition',
  'author',
  'year',
  'most_read',
  'description',
  'row_id',
]

/** No spreadsheet takes a run of consonants for a number, a date or a word to correct. */
const LETTERS = 'bcdfghjkmnpqrstvwxz'
const TAG_LETTERS = 8
const SHEET_LETTERS = 6
const ROW_ID = new RegExp(`^(?:([${LETTERS}]{${SHEET_LETTERS}})-)?([${LETTERS}]{${TAG_LETTERS}})$`)

function lettersOf(text: string, count: number): string {
  return Array.from(hash('sha256', text, 'buffer').subarray(0, count), (byte) => LETTERS[byte % LETTERS.length]).join(
    '',
  )
}

export function tagCode(tag: WorkTag): string {
  return lettersOf(keyOf(tag), TAG_LETTERS)
}

export function sheetCode(seed: string): string {
  return lettersOf(seed, SHEET_LETTERS)
}

/** A row's id is SHEET-TAG in the sheet of a review, and TAG alone in samples.csv. */
export function parseRowId(cell: string): {sheet?: string; tag?: string} {
  const [, sheet, tag] = ROW_ID.exec(cell.toLowerCase()) ?? []
  return {sheet, tag}
}

/** A sample, and the rule and run that it is shown for. */
export interface SheetSample {
  sample: Sample
  rule_id: string
  run_id: string
  mapping_version: string
  definition?: string
  authors?: readonly string[]
  year?: string
  /** The work's place among the most-read, if it is one. */
  rank?: number
}

function cellsOf({sample, authors = [], rank, ...row}: SheetSample, sheet?: string): string[] {
  const {evidence, subjects} = sample
  const cited = new Set(evidence.map((piece) => `${piece.subject}${sourceOf(piece) && ` (${sourceOf(piece)})`}`))
  const cells: Partial<Record<string, unknown>> = {
    ...sample,
    ...row,
    evidence: [...cited].join(' | '),
    subjects: subjects.join(' | '),
    author: authors.join(' | '),
    most_read: rank?.toString(),
    row_id: [sheet ?? [], tagCode(sample)].flat().join('-'),
  }
  return SHEET_COLUMNS.map((column) => (cells[column] as string | undefined) ?? '')
}

function shortened(cell: string): string {
  if (cell.length <= EXCEL_CELL_LIMIT) return cell
  const mark = ' … (cut short)'
  return cell.slice(0, EXCEL_CELL_LIMIT - mark.length).replace(/[\uD800-\uDBFF]$/, '') + mark
}

function csvOf(rows: string[][]): string {
  return stringify(rows, {quoted_match: /[;\t]/})
}

export const SHEET_HEADER = csvOf([SHEET_COLUMNS])

export function sheetRows(samples: readonly SheetSample[], sheet?: string): string {
  // In the sheet of a review a row is one line, so that one that is cut short loses only its last row.
  const cellOf = (text: string): string => shortened(guardCell(sheet ? text.replace(/\s+/g, ' ') : text))
  return csvOf(samples.map((sample) => cellsOf(sample, sheet).map(cellOf)))
}
