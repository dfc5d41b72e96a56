import {parse} from 'csv-parse/sync'

import {codeOf, messageOf} from '../errors.js'
import type {Log} from '../messages/monitor.js'
import {didYouMean} from '../messages/suggestion.js'
import {printable} from '../messages/text.js'
import {DELIMITERS, requireFewCells, requireWithinLimits, withoutEmptyEnd} from './csv-bounds.js'
import {readSheetText} from './text/sheet-text.js'
import {inputError, startOf} from './text/text-input.js'

export interface CsvRow {
  line: number
  /** Trimmed. */
  cells: string[]
}

const SNIFF_ROWS = 50
const LARGE_TEXT = 2 ** 20
/** What stands around a table that was copied from a chat or a wiki. */
export const MARKDOWN_FENCE = /^```\w*$/
/** Three names or more. In a title, a space would follow each comma. */
const PLAIN_HEADER = /^"?\w[\w ]*"?([,;\t|])"?\w[\w ]*"?(?:\1"?\w[\w ]*"?)+\1*$/
/** Excel reads and sometimes writes a first line that names the delimiter. */
const DECLARED_DELIMITER = /^"?sep=(.)"?(?=\n)/i

/** With `to`, the text is only the start of a file, and may end inside a quoted cell. */
function parseRows(text: string, delimiter: string, to?: number): CsvRow[] {
  const rows: CsvRow[] = []
  parse(text, {
    delimiter,
    to,
    relax_column_count: true,
    relax_quotes: true,
    skip_empty_lines: true,
    skip_records_with_error: to !== undefined,
    on_record(cells: string[], {lines}): string[] {
      const line = lines - (cells.join('').split('\n').length - 1)
      const isFence = cells.length === 1 && MARKDOWN_FENCE.test(cells[0]!)
      if (!isFence && cells.some((cell) => cell.trim())) rows.push({line, cells: cells.map((cell) => cell.trim())})
      return []
    },
  })
  return rows
}

/** A header's delimiter, or else the one that gives the most rows of one width, as subjects are full of the others. */
function detectDelimiter(text: string): string {
  const start = startOf(text.trimStart())
  const firstSplit = start.split('\n').find((line) => DELIMITERS.some((delimiter) => line.includes(delimiter)))
  const inHeader = PLAIN_HEADER.exec(firstSplit ?? '')?.[1]
  if (inHeader) return inHeader
  const scores = DELIMITERS.map((delimiter) => {
    const rowsByWidth = new Map<number, number>()
    for (const {cells} of parseRows(start, delimiter, SNIFF_ROWS)) {
      if (cells.length > 1) rowsByWidth.set(cells.length, (rowsByWidth.get(cells.length) ?? 0) + 1)
    }
    // On a tie the rarer character wins: it is less likely to stand in every row by chance.
    return Math.max(0, ...rowsByWidth.values()) * (delimiter === ',' ? 1 : 1.001)
  })
  return DELIMITERS[scores.indexOf(Math.max(...scores))]!
}

export function withDelimiter(text: string): [body: string, delimiter: string] {
  const declared = DECLARED_DELIMITER.exec(text)
  return declared ? [text.slice(declared[0].length), declared[1]!] : [text, detectDelimiter(text)]
}

/** The first rows of a text that may be no CSV at all, to look for a header in. */
export function firstCsvRows(text: string): CsvRow[] {
  return parseRows(...withDelimiter(startOf(text).replace(/\r\n?/g, '\n')), SNIFF_ROWS)
}

/** Spares parsing all of a large file that is the wrong one. `check` throws unless the rows hold the header. */
export function requireHeaderNearTop(text: string, check: (rows: CsvRow[]) => unknown): void {
  if (text.length > LARGE_TEXT) check(firstCsvRows(text))
}

/** The rows that are not empty. */
export function parseCsv(saved: string, name: string): CsvRow[] {
  const text = withoutEmptyEnd(saved)
  requireWithinLimits(text, name)
  try {
    return parseRows(...withDelimiter(text))
  } catch (error) {
    throw inputError(name, `it is not valid CSV (${messageOf(error)}). Mend the quotes there.`, {cause: error})
  }
}

/** Whether `parseCsv` failed because the text ends inside a quoted cell, as a file does that was cut short. */
export function endsInsideQuotes(error: unknown): boolean {
  return codeOf((error as Error | undefined)?.cause) === 'CSV_QUOTE_NOT_CLOSED'
}

/** `Work Key` and `work-key` both name the column `work_key`. */
export function columnName(cell: string): string {
  return cell
    .trim()
    .toLowerCase()
    .replace(/[\s-]+/g, '_')
}

export interface CsvRecord {
  line: number
  /** By `columnName`. */
  values: Map<string, string>
}

/** Points at a misspelling, in the first row that has some of the columns. */
function headerCure(rows: readonly CsvRow[], required: readonly string[]): string {
  for (const {line, cells} of rows.slice(0, SNIFF_ROWS)) {
    const missing = required.filter((name) => !cells.map(columnName).includes(name))
    if (missing.length === required.length) continue
    for (const cell of cells.filter((one) => one.length < 100 && !required.includes(columnName(one)))) {
      const guess = didYouMean(columnName(cell), missing)
      if (guess) return `Line ${line} has "${printable(cell)}".${guess}`
    }
  }
  return 'Put the header row back.'
}

/** The rows under the first row that names every required column. Rows above it, such as a title, are passed over. */
export function csvRecords(rows: readonly CsvRow[], required: readonly string[], path: string): CsvRecord[] {
  const start = rows.findIndex(({cells}) => required.every((name) => cells.some((cell) => columnName(cell) === name)))
  const header = rows[start]?.cells.map(columnName)
  if (!header) throw inputError(path, `no row names the columns ${required.join(', ')}. ${headerCure(rows, required)}`)
  const repeated = required.find((name) => header.indexOf(name) !== header.lastIndexOf(name))
  if (repeated) throw inputError(path, `line ${rows[start]!.line} names the column ${repeated} twice. Remove one.`)
  // A short row is filled up to the header's width.
  requireFewCells(header.length * rows.length, path)
  // The header comes again where files were joined.
  const isHeader = ({cells}: CsvRow): boolean =>
    required.every((name) => columnName(cells[header.indexOf(name)] ?? '') === name)
  return rows
    .slice(start + 1)
    .filter((row) => !isHeader(row))
    .map(({line, cells}) => ({line, values: new Map(header.map((name, column) => [name, cells[column] ?? '']))}))
}

/** The `csvRecords` of a file. The log hears if its encoding was guessed. */
export async function readCsvTable(
  path: string,
  required: readonly string[],
  log?: Pick<Log, 'warn'>,
): Promise<CsvRecord[]> {
  const {name, text} = await readSheetText(path, log)
  requireHeaderNearTop(text, (rows) => csvRecords(rows, required, name))
  return csvRecords(parseCsv(text, name), required, name)
}
