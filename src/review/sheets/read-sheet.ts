import {basename} from 'node:path'

import {parseId} from '../../core/work-key.js'
import {TagsBotError} from '../../errors.js'
import {type CsvRecord, csvRecords, endsInsideQuotes, parseCsv, requireHeaderNearTop} from '../../input/csv.js'
import {readSheetText} from '../../input/text/sheet-text.js'
import type {Log} from '../../messages/monitor.js'
import {didYouMean} from '../../messages/suggestion.js'
import {formatNumber, plural} from '../../messages/text.js'
import type {JoinedRun} from '../../proposals/joined-run.js'
import type {RunTypes} from '../../proposals/run-types.js'
import {mappingVersionsOf} from '../../sampling/rule-versions.js'
import {tagFromKey, type WorkTag} from '../../sampling/samples.js'
import {parseRowId, tagCode} from '../../sampling/sheet-rows.js'
import {unguardCell} from '../../storage/csv-cell.js'
import type {EntryWith, Logbook} from '../logbook/logbook.js'
import {runIdsIn} from '../logbook/open-logbook.js'
import type {Verdict} from '../logbook/verdict.js'
import {isGarbled, isSameCell, isSameText, likeness, mayBeRewritten} from './same-text.js'
import {parseVerdict} from './verdict-words.js'

const REQUIRED_COLUMNS = ['work_key', 'verdict']

export interface SheetRow extends WorkTag {
  /** The file and the line. */
  place: string
  rule_id: string
  verdict: Verdict | undefined
  /** The part of its id that names the tag. */
  code: string | undefined
  /** What the logbook says that the row is about. Absent for a row of samples.csv, or one that was added. */
  issued?: WorkTag
  /** Somebody typed it, so it may name a tag that the run does not propose. */
  isTyped: boolean
}

export interface FilledSheet {
  path: string
  name: string
  rows: SheetRow[]
  /** The sheets that `review --sheet` wrote, of which it has rows. People paste them together. */
  issued: EntryWith<'sheet'>[]
}

export function badRow(place: string, message: string, code = 'INVALID_VERDICTS'): TagsBotError {
  return new TagsBotError(code, `${place}: ${message}`)
}

/** Which of a work's tags a row is about: by its id, or else by its value, as far as a spreadsheet has left it. */
export function tagOfRow<Tag extends WorkTag>(row: SheetRow, onWork: readonly Tag[]): Tag | undefined {
  const tests: ((tag: Tag) => boolean)[] = [
    (tag) => tagCode(tag) === row.code && likeness(row.value, tag.value) > 0,
    ({value}) => value === row.value,
    ({value}) => !row.value || isSameCell(row.value, value),
    ({value}) => isGarbled(row.value, value),
    ({value}) => mayBeRewritten(row.value, value),
  ]
  const [tag, other] = tests.map((test) => onWork.filter(test)).find((fitting) => fitting.length > 0) ?? []
  const fix = 'Put back the value and the row_id that the sheet had. To add a tag, give it a row of its own.'
  if (other) throw badRow(row.place, `"${row.value}" could be any of several tags of ${row.work_key}. ${fix}`)
  if (tag || !onWork[0]) return tag
  throw badRow(row.place, `the sample on ${row.work_key} is "${onWork[0].value}", not "${row.value}". ${fix}`)
}

/** Whether a value that somebody typed is this tag: its label or its slug, perhaps after its type. */
export function namesTag(typed: string, {type, value}: WorkTag, types: RunTypes): boolean {
  const name = typed.toLowerCase().startsWith(`${type}:`) ? typed.slice(type.length + 1) : typed
  return isSameText(types.find(type, name)?.label ?? name, value) || isGarbled(name, value)
}

export const cellOf = ({values}: CsvRecord, column: string): string => unguardCell(values.get(column) ?? '')

function requireThisRun(record: CsvRecord, place: string, run: JoinedRun): void {
  const columns = [
    ['run_id', 'run', run.identity.run_ids],
    ['mapping_version', 'mapping version', mappingVersionsOf(run, cellOf(record, 'rule_id'))],
  ] as const
  for (const [column, noun, known] of columns) {
    const cell = cellOf(record, column)
    if (!cell || known.some((text) => isSameCell(cell, text))) continue
    const fix = `Name the run that these samples came from. If the spreadsheet rewrote ${column}, delete that column.`
    throw badRow(
      place,
      `the verdict is for the ${noun} ${cell}, not ${known.join(', ')}, so the sheet is from another run. ${fix}`,
      'OTHER_RUN',
    )
  }
}

function readRow(record: CsvRecord, place: string, issued: WorkTag | undefined): SheetRow {
  const cell = (column: string): string => cellOf(record, column)
  const id = parseId(cell('work_key') || (issued?.work_key ?? '')) ?? {fault: `"${cell('work_key')}" is no work's key`}
  if (id.fault !== undefined) throw badRow(place, `${id.fault}. Put back the work_key that the sheet had.`)
  const verdict = parseVerdict(cell('verdict'))
  if (cell('verdict') && !verdict) {
    const guess = didYouMean(cell('verdict'), ['right', 'wrong', 'unsure'])
    throw badRow(
      place,
      `"${cell('verdict')}" is no verdict.${guess} Write right, wrong or unsure, or leave the cell empty.`,
    )
  }
  const code = parseRowId(cell('row_id')).tag
  const row = {
    place,
    rule_id: cell('rule_id'),
    work_key: id.key,
    type: cell('type').toLowerCase(),
    value: cell('value'),
    verdict,
    code,
    isTyped: !code && (record.values.has('row_id') || !cell('rule_id')),
  }
  if (!issued) return row
  if (issued.work_key === id.key) return {...row, issued: tagOfRow(row, [issued])}
  const fault = `its row_id is that of ${issued.work_key}, not ${id.key}. Perhaps only some columns were sorted`
  throw badRow(place, `${fault}. Undo that, or empty the row_id of a row that you added.`)
}

function issuedSheet(code: string, place: string, logbook: Logbook): EntryWith<'sheet'> {
  const entry = logbook.having('sheet').find(({sheet}) => sheet.code === code)
  if (entry?.run === logbook.user.run) return entry
  const [theirs, ours] = [entry?.run, logbook.user.run].map((run) => run && runIdsIn(run))
  const which = !entry
    ? 'or another review: this logbook has no such sheet'
    : theirs === ours
      ? 'of the same id'
      : `${theirs}, not ${ours}`
  const fix = 'Name the run and the --review-dir that it was written for. Nothing was recorded.'
  throw badRow(place, `the sheet is from another run, ${which}. ${fix}`, 'OTHER_RUN')
}

function lastRowIsFull(csv: string, name: string): boolean {
  const widths = parseCsv(csv, name).map(({cells}) => cells.length)
  return widths.every((width) => width <= widths.at(-1)!)
}

/** A last line that breaks off is left out, as it may have lost a part of its verdict. A "wrong" is safe to keep. */
export async function readRecords(path: string, log?: Log): Promise<{records: CsvRecord[]; breaksOff: boolean}> {
  const {name, text} = await readSheetText(path, log)
  const recordsIn = (csv: string): CsvRecord[] => csvRecords(parseCsv(csv, name), REQUIRED_COLUMNS, name)
  requireHeaderNearTop(text, (rows) => csvRecords(rows, REQUIRED_COLUMNS, name))
  try {
    const records = recordsIn(text)
    const last = records.at(-1)?.values
    if (text.endsWith('\n') || !last?.has('row_id') || parseRowId(last.get('row_id')!).tag)
      return {records, breaksOff: false}
    // Only a row that someone added names no rule, or has all its cells and no id.
    const isAdded =
      !last.get('rule_id') || (last.get('row_id') === '' && /[,;\t]$/.test(text) && lastRowIsFull(text, name))
    if (!isAdded && parseVerdict(last.get('verdict')!) !== 'wrong')
      return {records: records.slice(0, -1), breaksOff: true}
    // Half a run's id would be taken for another run's.
    const values = new Map([...last, ['run_id', ''], ['mapping_version', '']])
    return {records: records.with(-1, {...records.at(-1)!, values}), breaksOff: false}
  } catch (error) {
    if (!endsInsideQuotes(error)) throw error
    return {records: recordsIn(text.slice(0, text.trimEnd().lastIndexOf('\n') + 1)), breaksOff: true}
  }
}

/**
 * To add a tag, people copy a row of that work and type over its value. Of the rows that share an id, those that are
 * less like its tag than another are such copies.
 */
function copiesAmong(records: readonly CsvRecord[], tags: readonly (WorkTag | undefined)[]): Set<CsvRecord> {
  const likenessAt = (at: number): number => {
    const [tag, type] = [tags[at]!, cellOf(records[at]!, 'type')]
    return type && !isSameText(type, tag.type) ? 0 : likeness(cellOf(records[at]!, 'value'), tag.value)
  }
  const best = new Map<WorkTag, number>()
  tags.forEach((tag, at) => tag && best.set(tag, Math.max(best.get(tag) ?? 0, likenessAt(at))))
  return new Set(records.filter((_, at) => tags[at] && likenessAt(at) < best.get(tags[at])!))
}

/** Notes and totals, which name no work and give no verdict, are passed over. */
export async function readSheet(path: string, run: JoinedRun, logbook: Logbook, log: Log): Promise<FilledSheet> {
  const {records: table, breaksOff} = await readRecords(path, log)
  const records = table.filter(({values}) => values.get('work_key') || values.get('verdict'))
  const placeOf = ({line}: CsvRecord): string => `${path}, line ${line}`

  const issued = new Map<string, EntryWith<'sheet'>>()
  const tags = new Map<string, WorkTag>()
  const known = records.map((record) => {
    const {sheet: code, tag} = parseRowId(cellOf(record, 'row_id'))
    if (code && !issued.has(code)) {
      issued.set(code, issuedSheet(code, placeOf(record), logbook))
      for (const one of issued.get(code)!.sheet.tags.map(tagFromKey)) tags.set(`${code}-${tagCode(one)}`, one)
    }
    return tags.get(`${code}-${tag}`)
  })
  const present = new Set(known)
  const lacking = [...tags.values()].filter((tag) => !present.has(tag))

  const copies = copiesAmong(records, known)
  const rows = records.map((record, at) => {
    if (copies.has(record)) return {...readRow(record, placeOf(record), undefined), code: undefined, isTyped: true}
    if (!known[at]) requireThisRun(record, placeOf(record), run)
    return readRow(record, placeOf(record), known[at])
  })
  if (lacking.length > 0) {
    const size = `it lacks ${formatNumber(lacking.length)} of its ${plural(tags.size, 'row')}`
    log.warn(`${path} is cut short: ${size}. The others count, and the missing ones will be asked for again.`)
  } else if (breaksOff) log.warn(`${path} is cut short: its last row breaks off, and is passed over.`)
  if (rows.length === 0) log.warn(`${path} has no rows.`)
  else if (!rows.some((row) => row.verdict))
    log.warn(`${path}: the verdict column is empty. Fill it in, and save as CSV.`)
  return {path, name: basename(path), rows, issued: [...issued.values()]}
}
