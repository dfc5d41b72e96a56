import {parseId} from '../../core/work-key.js'
import type {CsvRow} from '../../input/csv.js'
import {parseJson} from '../../input/json/records.js'
import {inputError} from '../../input/text/text-input.js'
import {isObject} from '../../input/works/work-record.js'
import type {TableRow, TableRows} from '../table/rows.js'

const REMARK_KEY = /^(\$schema|[$_]+comment.*|\/\/.*)$/
const JSON_TOKEN = /"(?:[^"\\]|\\.)*"(\s*:)?|null|\[\s*\]|\n/g
const RECORD = '{"work": "OL45804W", "tag": "horror"}'
const SHAPE = 'Give a flat {"subject": "slug"} table, JSON Lines, or a CSV with a subject and a slug in each row.'

export function isJsonTable(text: string, path: string): boolean {
  return /^\s*(\{\s*["}]|\[\s*["[{\]])/.test(text) || /\.json$/i.test(path)
}

function cellFrom(value: unknown): string {
  if (Array.isArray(value)) return value.map(cellFrom).join('; ')
  return typeof value === 'string' ? value.trim() : value === undefined || value === null ? '' : JSON.stringify(value)
}

interface NumberedRecord {
  line: number
  record: Record<string, unknown>
}

function underHeader(records: readonly NumberedRecord[]): CsvRow[] {
  const keys = [...new Set(records.flatMap(({record}) => Object.keys(record)))]
  const rows = records.map(({line, record}) => ({line, cells: keys.map((key) => cellFrom(record[key]))}))
  return [{line: rows[0]!.line - 1, cells: keys}, ...rows]
}

function hasWork(record: Record<string, unknown>): boolean {
  return Object.values(record).some((value) => 'key' in (parseId(cellFrom(value)) ?? {}))
}

/** An array's records are counted, as they may share a line. */
function arrayRows(text: string): CsvRow[] | undefined {
  const parsed = parseJson(text)
  const records: unknown[] = 'fault' in parsed ? [] : (parsed.value as unknown[])
  if (!records.every(isObject) || !records.some(hasWork)) return undefined
  return underHeader(records.map((record, at) => ({line: at + 1, record})))
}

/** JSON Lines, or an array of works, as rows under a header of their keys. Nothing, for any other text. */
export function jsonRecordRows(text: string, name: string): CsvRow[] | undefined {
  if (/^\s*\[\s*\{/.test(text)) return arrayRows(text)
  if (!/^\s*\{.*\}[ \t]*(\n\s*\{|\s*$)/.test(text)) return undefined
  const lines = text.split('\n').flatMap((json, at) => (json.trim() ? {json, line: at + 1} : []))
  const records = lines.map(({json, line}) => {
    const parsed = parseJson(json)
    if ('fault' in parsed) throw inputError(name, `line ${line} is ${parsed.fault}. Fix it there.`)
    if (isObject(parsed.value)) return {line, record: parsed.value}
    throw inputError(name, `line ${line} holds no object. Give one such as ${RECORD} on each line.`)
  })
  // A lone object is a flat table, unless it has a work where that would have a tag.
  return records.length === 1 && !hasWork(records[0]!.record) ? undefined : underHeader(records)
}

/** The rows of a flat `{"subject": "slug"}` object, in which a value may also be a list. */
export function jsonRows(text: string, name: string): TableRows {
  const parsed = parseJson(text)
  if ('fault' in parsed) throw inputError(name, `it is ${parsed.fault}. Mend it there.`)
  const table = parsed.value
  if (!isObject(table)) throw inputError(name, `it holds a list or a lone value, not an object. ${SHAPE}`)
  const nested = Object.keys(table).find((key) => [table[key] ?? ''].flat().some((tag) => typeof tag !== 'string'))
  if (nested !== undefined) throw inputError(name, `the value of "${nested}" is not a slug. ${SHAPE}`)

  // From the text, since JSON.parse keeps only the last of a repeated key, and no lines.
  const rows: TableRow[] = []
  let [line, subject] = [1, '']
  for (const [token, colon] of text.matchAll(JSON_TOKEN)) {
    if (colon) subject = (JSON.parse(token.slice(0, -colon.length)) as string).trim()
    else if (token !== '\n')
      rows.push({line, subject, tag: token.startsWith('"') ? String(JSON.parse(token)).trim() : ''})
    line += token.split('\n').length - 1
  }
  const isRemark = (row: TableRow): boolean => REMARK_KEY.test(row.subject)
  return {
    rows: rows.filter((row) => !isRemark(row)),
    otherColumns: [],
    notes: rows
      .filter(isRemark)
      .map((row) => ({line: row.line, cause: `"${row.subject}" was taken for a remark`, cure: ''})),
    problems: [],
  }
}
