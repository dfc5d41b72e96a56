import {visibleForm} from '../core/overrides.js'
import {describeProblem, type Problem, TagsBotError} from '../errors.js'
import {plural, printable} from '../messages/text.js'
import type {Override} from '../schemas/generated/run.js'
import {unguardCell} from '../storage/csv-cell.js'
import {columnName, type CsvRecord, csvRecords, parseCsv, requireHeaderNearTop} from './csv.js'
import {readText} from './text/document.js'
import {SAVE_AS_UTF8} from './text/sheet-text.js'

/** An override, and where it is written. */
export interface PlacedOverride extends Override, Pick<Problem, 'file' | 'place'> {}

type Fault = Pick<Problem, 'cause' | 'cure'>

const COLUMNS = ['type', 'value', 'replacement']
const PROBLEMS_SHOWN = 10
/** A space after only one of the first commas, as in `times,Revolution, 1930,1930`, shows that it is a part of a value. */
const UNQUOTED_COMMA = /^\w+,[^ "][^",]*(?:,[^ "][^",]*)?, \S/
const SPREADSHEET_ERROR = /^(?:#(?:NAME\?|REF!|VALUE!|N\/A|DIV\/0!|NUM!|NULL!|ERROR!|SPILL!)|Err:\d{3})$/
/** UTF-8 that was opened as Windows-1252, and letters that a code page lacked. */
const GARBLED = /\uFFFD|[ÃÂ][\u0080-\u00BF]|â€|\p{L}\?+\p{L}|^[? ]{2,}$/u

export function overridesError(problems: readonly Problem[]): TagsBotError {
  const lines = problems.slice(0, PROBLEMS_SHOWN).map((problem) => printable(describeProblem(problem)))
  if (problems.length > lines.length) lines.push(`…and ${plural(problems.length - lines.length, 'more fault')}.`)
  return new TagsBotError('BAD_OVERRIDES', lines.join('\n'))
}

function faultIn({values}: CsvRecord, isShifted: boolean): Fault | undefined {
  const [type = '', value = '', replacement = ''] = COLUMNS.map((name) => values.get(name))
  if (isShifted) {
    const cause = 'its cells do not line up with the header'
    return {cause, cure: 'Put a value that has a comma or a semicolon in double quotes, and give every column a name.'}
  }
  if (!type) return {cause: 'it has no type', cure: 'Name an open type, such as people, or delete the row.'}
  if (!value) return {cause: 'it has no value', cure: 'Write the value that is to be replaced, or delete the row.'}
  if (/\n/.test(value + replacement))
    return {cause: 'a value runs over several lines', cure: 'Take the line break out, or close the quotes.'}
  const error = [value, replacement].find((cell) => SPREADSHEET_ERROR.test(cell))
  if (error) return {cause: `"${error}" is a spreadsheet's error`, cure: 'Type the value in its place, as text.'}
  if (GARBLED.test(replacement))
    return {cause: `the replacement "${replacement}" is garbled`, cure: `Type it again. ${SAVE_AS_UTF8}`}
  return undefined
}

/** The rows of a table of overrides, which a spreadsheet may have saved. */
export async function readOverrideTable(file: string): Promise<PlacedOverride[]> {
  // A replacement goes on to the site as it is spelled here, so no encoding is guessed.
  const text = await readText(file)
  requireHeaderNearTop(text, (rows) => csvRecords(rows, COLUMNS, file))
  const rows = parseCsv(text, file)
  const records = csvRecords(rows, COLUMNS, file)
  const widths = new Map(rows.map(({line, cells}) => [line, cells.findLastIndex(Boolean) + 1]))
  const header = rows.find(({cells}) => COLUMNS.every((name) => cells.map(columnName).includes(name)))!

  const lines = text.split('\n')
  const problems: Problem[] = []
  const overrides = records.map((record) => {
    const place = `line ${record.line}`
    const width = widths.get(record.line)!
    const hasUnquotedComma = width > COLUMNS.length && UNQUOTED_COMMA.test(lines[record.line - 1] ?? '')
    const fault = faultIn(record, hasUnquotedComma || width > widths.get(header.line)!)
    if (fault) problems.push({file, place, ...fault})
    const cell = (name: string): string => visibleForm(unguardCell(record.values.get(name)!))
    const replacement = cell('replacement') || undefined
    return {file, place, type: columnName(cell('type')), value: cell('value'), replacement}
  })
  if (problems.length > 0) throw overridesError(problems)
  return overrides
}
