import {stringify} from 'csv-stringify/sync'

import {type CsvRow, parseCsv} from '../../input/csv.js'
import {readSheetText} from '../../input/text/sheet-text.js'
import {inputError} from '../../input/text/text-input.js'
import {PLACEMENTS} from '../../kit/matching/phrase-index.js'
import {parseSubject} from '../../kit/subject/subject.js'
import {Vocabulary} from '../../kit/vocabulary.js'
import {didYouMean} from '../../messages/suggestion.js'
import {guardCell} from '../../storage/csv-cell.js'
import type {LineProblem} from '../files/pack-files.js'
import {vocabulariesBeside} from '../load/installed.js'
import type {PackHead} from '../load/pack-head.js'
import {lentRules} from '../load/pack-rules.js'
import {guardNames} from '../load/usual-guards.js'
import {MAPPING_COLUMNS, nameOf} from '../table/columns.js'
import {mappingsOf, placementIn, type RowProblem} from '../table/mappings.js'
import {type TableRow, type TableRows, tableRows} from '../table/rows.js'
import {tableRules} from '../table/table-rules.js'
import {TagCells} from '../table/tag-cells.js'
import {isJsonTable, jsonRows} from './json-table.js'

/** Its lines are those of the file that was imported. */
export interface ImportReport {
  /** Spellings that the parser reads alike count once. */
  subjects: number
  rules: number
  new_tags: number
  tags: {slug: string; label: string; line: number}[]
  skipped: {line: number; subject: string; tag: string; reason: string; cure: string}[]
}

const MARKDOWN_FENCE = /^```\w*$/gm
const ALWAYS_WRITTEN = ['subject', 'tag', 'context', 'except']
const MOST_REASONS = 20

/** With a byte-order mark, without which Excel would take it for Windows-1252. */
function tableText(
  rows: readonly TableRow[],
  otherColumns: readonly string[],
  leftOut: Map<TableRow, RowProblem>,
): string {
  const columns = MAPPING_COLUMNS.filter((name) => ALWAYS_WRITTEN.includes(name) || rows.some((row) => row[name]))
  const records = rows.map((row) => {
    const problem = leftOut.get(row)
    const cells = columns.map((name) => (problem && name === 'tag' ? '' : (row[name] ?? '')))
    const note = problem ? `${row.tag && `The tag was "${row.tag}", and `}${problem.cause}. ${problem.cure}` : ''
    return [...cells, ...otherColumns.map((_, at) => row.others?.[at] ?? ''), ...(leftOut.size > 0 ? [note] : [])]
  })
  const header = [...columns, ...otherColumns, ...(leftOut.size > 0 ? ['why left out'] : [])]
  const written = (cell: string): string => guardCell(cell.split('\u001E')[0]!.replace(/(?!\n)\p{Cc}/gu, ' '))
  return stringify(
    [header, ...records].map((cells) => cells.map(written)),
    {bom: true, quoted_match: /[;|]/},
  )
}

/** A column `match` without any placement in it is the keeper's own, such as a score, and must get another name. */
function csvRows(cells: readonly CsvRow[], tags: TagCells): TableRows {
  const table = tableRows(cells, tags, true)
  const filled = table.rows.filter(({match}) => nameOf(match))
  const isOurs = ({match}: TableRow): boolean => Boolean(placementIn(match) ?? didYouMean(nameOf(match), PLACEMENTS))
  if (filled.length === 0 || filled.some(isOurs)) return table
  const own = tableRows(cells, tags, false)
  const cause = `the column "match" names none of ${PLACEMENTS.join(', ')}, so it was kept as "my match"`
  return {
    ...own,
    otherColumns: own.otherColumns.map((name) => (nameOf(name) === 'match' ? `my ${name}` : name)),
    notes: [...own.notes, {line: filled[0]!.line, cause, cure: ''}],
  }
}

/** Reads a table as its keeper saved it, and writes it as a pack's own. A row that is left out keeps its place. */
export async function importTable(
  path: string,
  {type, isOpen}: {type: string; isOpen: boolean},
  base: PackHead | undefined,
  packs: readonly PackHead[],
): Promise<{text: string; report: ImportReport; warnings: string[]}> {
  const warnings: string[] = []
  const {name, isGuessed, ...sheet} = await readSheetText(path, {warn: (notice) => warnings.push(notice)})
  const text = sheet.text.replace(MARKDOWN_FENCE, '')
  const vocabulary = new Vocabulary(vocabulariesBeside(packs))
  if (isOpen && !base) vocabulary.add({pack: type, file: {schema_version: '1.0', types: {[type]: {open: true}}}})
  const tags = new TagCells(type, vocabulary)
  const table = isJsonTable(text, path) ? jsonRows(text, name) : csvRows(parseCsv(text, name), tags)
  const atLine = ({line, cause, cure}: LineProblem): string => `line ${line}: ${cause}. ${cure}`.trim()
  if (table.problems[0]) throw inputError(name, atLine(table.problems[0]))

  // Most rows of an analysis's unmapped.csv are meant to stay without a tag.
  const isWorklist = table.otherColumns.includes('works')
  const rows = table.rows.filter((row) => row.tag || !isWorklist)
  if (rows.length === 0) {
    throw inputError(
      name,
      isWorklist ? 'no row has a tag. Fill some in.' : 'it has no rows. Give a subject and a tag in each.',
    )
  }
  const contexts = guardNames(base ? await lentRules(base) : [])
  const found = mappingsOf(rows, tags, {isGuessed, contexts})
  const guess = found.problems.find((problem) => problem.isGuess)
  if (guess) throw inputError(name, atLine(guess))

  const blanks = rows
    .filter(({tag}) => !tag)
    .map((row) => ({row, line: row.line, cause: 'it has no tag', cure: 'Give it one.'}))
  const problems = [...blanks, ...found.problems, ...found.placeholders].sort((a, b) => a.line - b.line)
  const leftOut = new Map(problems.map((problem) => [problem.row, problem]))
  const kept = rows.filter((row) => !leftOut.has(row))
  // Read again, as a row that is left out may have had further tags.
  const {mappings, newTags, warnings: rowWarnings} = mappingsOf(kept, tags, {isGuessed, contexts})
  if (mappings.length === 0) {
    const reasons = problems.slice(0, MOST_REASONS).map((problem) => `\n  ${atLine(problem)}`)
    throw inputError(name, `no row can become a rule.${reasons.join('')}`)
  }
  return {
    text: tableText(rows, table.otherColumns, leftOut),
    report: {
      subjects: new Set(mappings.map(({subject}) => parseSubject(subject).plain)).size,
      rules: tableRules(mappings, type, tags.type?.open ?? false).file.rules.length,
      new_tags: newTags.length,
      tags: newTags,
      skipped: [...leftOut].map(([{line, subject, tag}, {cause, cure}]) => ({line, subject, tag, reason: cause, cure})),
    },
    warnings: [...warnings, ...[...table.notes, ...rowWarnings].map((note) => `${name}, ${atLine(note)}`)],
  }
}
