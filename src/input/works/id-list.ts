import {type ParsedId, parseId, workKey} from '../../core/work-key.js'
import type {Log} from '../../messages/monitor.js'
import {formatNumber, plural} from '../../messages/text.js'
import {columnName, type CsvRow, firstCsvRows, MARKDOWN_FENCE, parseCsv} from '../csv.js'
import {hasTooWideRow} from '../csv-bounds.js'
import {readWhole} from '../text/document.js'
import {linesOfText} from '../text/lines.js'
import {decodeSheet, type SheetText} from '../text/sheet-text.js'
import {inputError, isWebPage, openText, startOf, type TextInput, textInput, webPageError} from '../text/text-input.js'
import {worksOfEdition} from './editions.js'
import {kindOf} from './file-kind.js'
import {idsIn, isListItem, isProseLine, leadingIds} from './ids-in-text.js'
import {isObject, textOf} from './work-record.js'
import {storedRecords} from './works-file.js'

export type ListedId = {line: number; text: string} & ParsedId

const ID_COLUMN = /^((work_?)?(ol)?(id|key|url|work)s?|entry)$/
/** A Markdown heading that is a link is no comment. */
const COMMENT = /^[ \t]*(?:#(?!#* \[)|\/\/).*|((?:OL\d+[A-Z]|\.json)["']?)[ \t]+(?:#|\/\/).*/gim
/** A fence or a comment, which pasted JSON may have. */
const AROUND_JSON = /^(```\w*|\/\/.*)$/gm
const NOT_AN_ID = {fault: 'not a work id, such as OL45804W'}
/** A list with so many faults, and fewer works, is the wrong file. */
const MOST_FAULTS = 100_000

function namesIds(cell: string): boolean {
  return ID_COLUMN.test(columnName(cell))
}

/** The columns to read: the one with the most work ids, or all of them when the file holds nothing but work ids. */
function idColumn(rows: readonly CsvRow[], header: CsvRow | undefined): number | undefined {
  const works: number[] = []
  let hasOtherCells = false
  for (const {cells} of rows) {
    cells.forEach((cell, column) => {
      const [id] = idsIn(cell)
      const isWork = id !== undefined && id.fault === undefined
      if (isWork) works[column] = (works[column] ?? 0) + 1
      if (cell && cells.length > 1) hasOtherCells ||= !isWork || leadingIds(cell).length === 0
    })
  }
  if (!hasOtherCells) return undefined
  const best = works.reduce((most, count, column) => (count > (works[most] ?? 0) ? column : most), 0)
  const named = header?.cells.findIndex((cell, column) => namesIds(cell) && (works[column] || works.length === 0))
  return named === undefined || named === -1 ? best : named
}

/** Lines above the first id are a title or a header. In Markdown, only an item of a list must have an id. */
function* fromRows(rows: Iterable<CsvRow>, column: number | undefined, isProse: boolean): Generator<ListedId> {
  const headings = new Set<string>()
  let hasStarted = false
  for (const {line, cells} of rows) {
    // A list with remarks on only some lines has its other ids in the first column.
    const chosen = column === undefined || cells.length === 1 ? cells : [cells[column] ?? '']
    const ids = chosen.flatMap(idsIn)
    const text = cells.join(', ')
    // The headings come again where files were joined.
    if (ids.length === 0 && (/^[[\]]$/.test(text) || MARKDOWN_FENCE.test(text) || headings.has(text))) continue
    const isMistypedId = ids.length === 0 && /\bOL\d/i.test(chosen.join())
    hasStarted ||= ids.length > 0 || isMistypedId
    if (!hasStarted) {
      if (headings.size < 100) headings.add(text)
    } else if (ids.length > 0) for (const id of ids) yield {line, text, ...id}
    else if (isMistypedId || !isProse || isListItem(text)) yield {line, text, ...NOT_AN_ID}
  }
}

function* wholeLineRows(text: string): Generator<CsvRow> {
  for (const {line, text: cell} of linesOfText(text)) yield {line, cells: [cell]}
}

function fromText({name, text: saved}: SheetText): Iterable<ListedId> {
  if (!/OL\d/i.test(saved)) return []
  const text = saved.replace(COMMENT, '$1')
  const start = startOf(text.trimStart())
  const header = firstCsvRows(start).find(({cells}) => cells.length > 1 && cells.some(namesIds))
  const withIds = start.split('\n').filter((line) => /OL\d/i.test(line))
  // The titles in Markdown have commas and quotes that are no CSV's.
  const isProse = !header && 2 * withIds.filter(isProseLine).length > withIds.length
  if (isProse || !/[,;\t|]/.test(text) || hasTooWideRow(text)) return fromRows(wholeLineRows(text), undefined, isProse)
  const rows = parseCsv(text, name)
  return fromRows(rows, idColumn(rows, header), false)
}

function fromWebPage({name, text: page}: SheetText, log?: Pick<Log, 'warn'>): ListedId[] {
  const listed = new Map<string, ListedId>()
  for (const {line, text} of linesOfText(page)) {
    for (const [, link] of text.matchAll(/\bhref=["']?[^\s"'<>?#]{0,200}?(\/works\/OL\d+W)\b/g)) {
      const id = parseId(link!)
      if (id && !listed.has(link!)) listed.set(link!, {line, text: link!, ...id})
    }
  }
  if (listed.size === 0) throw webPageError(name, ' It links to no work.')
  log?.warn(`${name} is a web page, so the ${plural(listed.size, 'work')} that it links to anywhere will be read.`)
  return [...listed.values()]
}

/** An edition's record stands for the works that it names. */
function idsOfRecord(record: unknown): ParsedId[] {
  const fields = isObject(record) ? record : {key: record}
  const names = [fields.key, fields.work_key, fields.work_id, fields.work, fields.url, fields.id]
  const [id = NOT_AN_ID] = names.flatMap((name) => parseId(textOf(name) ?? '') ?? [])
  const works = id.fault === undefined ? [] : worksOfEdition(fields)
  return works.length > 0 ? works.map((number) => ({key: workKey(number)})) : [id]
}

async function* fromRecords({name, text}: SheetText, log?: Pick<Log, 'warn'>): AsyncGenerator<ListedId> {
  for await (const record of storedRecords(textInput(name, text.replace(AROUND_JSON, '')), {log, forKeys: true})) {
    const ids = record.fault === undefined ? idsOfRecord(record.value) : [{fault: record.fault}]
    for (const id of ids) yield {line: record.line, text: record.text, ...id}
  }
}

/** Every id in a list, a table, Markdown, a web page or the site's JSON, in order, with repeats. */
export async function readIdList(file: string | TextInput, log?: Pick<Log, 'warn'>): Promise<ListedId[]> {
  const input = typeof file === 'string' ? await openText(file, {mayBeWebPage: true}) : file
  const {name} = input
  const sheet = decodeSheet(await readWhole(input, 'Split the list, or give a dump to --dump.'), name, log)
  const start = startOf(sheet.text)
  if (isWebPage(start)) return fromWebPage(sheet, log)
  const kind = kindOf(start.replace(AROUND_JSON, ''))
  const hasRecords = kind === 'dump' || (kind === 'json' && /\{\s*"/.test(start))

  const listed: ListedId[] = []
  let faults = 0
  const refuse = (cause: string): Error => {
    const first = listed.find(({fault}) => fault !== undefined)
    const example = first ? ` Line ${first.line}: ${first.fault}.` : ''
    return inputError(name, `${cause}.${example} List ids such as OL45804W, one a line.`)
  }
  for await (const id of hasRecords ? fromRecords(sheet, log) : fromText(sheet)) {
    listed.push(id)
    if (id.fault !== undefined && ++faults > MOST_FAULTS && 2 * faults > listed.length)
      throw refuse(`more than ${formatNumber(MOST_FAULTS)} of its entries are not works`)
  }
  if (listed.length === (hasRecords ? faults : 0)) throw refuse('it has no work id')
  return listed
}
