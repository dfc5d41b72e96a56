import {UsageError} from '../../errors.js'
import {type CsvRow, parseCsv} from '../../input/csv.js'
import {streamCsvText} from '../../input/csv-stream.js'
import {readSheetText} from '../../input/text/sheet-text.js'
import {inputError} from '../../input/text/text-input.js'
import {PLACEMENTS} from '../../kit/matching/phrase-index.js'
import {parseSubject} from '../../kit/subject/subject.js'
import {Vocabulary} from '../../kit/vocabulary.js'
import {didYouMean} from '../../messages/suggestion.js'
import {listLayout, namesWorks, type RowSource} from '../list/layout.js'
import {vocabulariesBeside} from '../load/installed.js'
import type {PackHead} from '../load/pack-head.js'
import {lentRules} from '../load/pack-rules.js'
import {guardNames} from '../load/usual-guards.js'
import {MAPPING_COLUMNS, nameOf, NOTE_COLUMN} from '../table/columns.js'
import {mappingsOf, placementIn, type RowProblem} from '../table/mappings.js'
import {type TableRow, type TableRows, tableRows} from '../table/rows.js'
import {tableRules} from '../table/table-rules.js'
import {TagCells} from '../table/tag-cells.js'
import {importList} from './import-list.js'
import {atLine, csvText, type ImportedTable, noRows, noteOn} from './imported.js'
import {isJsonTable, jsonRecordRows, jsonRows} from './json-table.js'

export interface ImportTerms {
  type: string
  isOpen: boolean
  /** For all the works of a list that has no tags of its own. */
  tag: string | undefined
}

const MARKDOWN_FENCE = /^```\w*$/gm
const ALWAYS_WRITTEN = ['subject', 'tag', 'context', 'except']

function tableText(
  rows: readonly TableRow[],
  otherColumns: readonly string[],
  leftOut: Map<TableRow, RowProblem>,
): string {
  const columns = MAPPING_COLUMNS.filter((name) => ALWAYS_WRITTEN.includes(name) || rows.some((row) => row[name]))
  const records = rows.map((row) => {
    const problem = leftOut.get(row)
    const cells = columns.map((name) => (problem && name === 'tag' ? '' : (row[name] ?? '')))
    const note = problem ? noteOn(row.tag, problem) : ''
    return [...cells, ...otherColumns.map((_, at) => row.others?.[at] ?? ''), ...(leftOut.size > 0 ? [note] : [])]
  })
  const header = [...columns, ...otherColumns, ...(leftOut.size > 0 ? [NOTE_COLUMN] : [])]
  return csvText([header, ...records], true)
}

/** A column `match` that holds more than placements is the keeper's own, as is one of works where it `hasWorks`. Both must get another name. */
function csvRows(cells: readonly CsvRow[], tags: TagCells, hasWorks: boolean): TableRows {
  const withMatch = tableRows(cells, tags, true)
  const isOurs = (match = ''): boolean => Boolean(placementIn(match) ?? didYouMean(nameOf(match), PLACEMENTS))
  const stray = withMatch.rows.find(({match}) => !isOurs(match))
  const table = stray ? tableRows(cells, tags, false) : withMatch
  const cause = `"${stray?.match}" is none of ${PLACEMENTS.join(', ')}, so the column "match" was kept as "my match", and every subject is matched whole`
  return {
    ...table,
    otherColumns: table.otherColumns.map((name) =>
      nameOf(name) === 'match' || (hasWorks && namesWorks(name)) ? `my ${name}` : name,
    ),
    notes: [...table.notes, ...(stray ? [{line: stray.line, cause, cure: ''}] : [])],
  }
}

/** A list tells its rows apart by their lines, so entries that share a line are counted in its place. */
function asCsv({rows}: TableRows): CsvRow[] {
  const hasOwnLines = new Set(rows.map(({line}) => line)).size === rows.length
  const body = rows.map(({line, subject, tag}, at) => ({line: hasOwnLines ? line : at + 1, cells: [subject, tag]}))
  return [{line: 0, cells: ['key', 'tag']}, ...body]
}

/** Reads a table as its keeper saved it, and writes it as a pack's own. A row that is left out keeps its place. */
export async function importTable(
  path: string,
  {type, isOpen, tag}: ImportTerms,
  base: PackHead | undefined,
  packs: readonly PackHead[],
): Promise<ImportedTable> {
  const warnings: string[] = []
  const {name, isGuessed, ...sheet} = await readSheetText(path, {warn: (notice) => warnings.push(notice)})
  const text = sheet.text.replace(MARKDOWN_FENCE, '')
  const vocabulary = new Vocabulary(vocabulariesBeside(packs))
  if (isOpen && !base) vocabulary.add({pack: type, file: {schema_version: '1.0', types: {[type]: {open: true}}}})
  const tags = new TagCells(type, vocabulary)
  const records = jsonRecordRows(text, name)
  const json = !records && isJsonTable(text, path) ? jsonRows(text, name) : undefined
  const parsed = records ?? (json && asCsv(json))
  const source: RowSource = parsed ? () => [{rows: parsed, isGuessed}] : () => streamCsvText({name, text, isGuessed})
  const layout = await listLayout(source, type)
  if (layout && (!layout.mayBeTable || tag !== undefined)) {
    const list = await importList({name, source, layout, tag}, tags, base)
    return {...list, warnings: [...warnings, ...list.warnings]}
  }
  if (tag !== undefined) {
    const cure = 'Name that column "work", or leave --tag out.'
    throw new UsageError(`--tag is for a list of works, and ${name} has no column of work ids. ${cure}`)
  }
  if (layout) {
    const cause = `it was read as a table of subjects, so the works under "${layout.header!.cells[layout.columns.work]}" get no tag by their ids`
    const cure = 'For a list of works, rename the column of subjects to "note", and import it again.'
    warnings.push(`${name}, ${atLine({line: layout.header!.line, cause, cure})}`)
  }

  const table = json ?? csvRows(records ?? parseCsv(text, name), tags, layout !== undefined)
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
  if (mappings.length === 0) throw noRows(name, problems)
  if (isOpen && !rows.some(({match}) => match)) {
    const cure = 'To match "Dogs -- Juvenile fiction" with "Dogs", add a column "match", and write heading in it.'
    warnings.push(`Each subject of ${name} is matched whole. ${cure}`)
  }
  return {
    text: tableText(rows, table.otherColumns, leftOut),
    report: {
      subjects: new Set(mappings.map(({subject}) => parseSubject(subject).plain)).size,
      unread_columns: table.otherColumns,
      rules: tableRules(mappings, type, tags.type?.open ?? false).file.rules.length,
      new_tags: newTags.length,
      tags: newTags,
      skipped: [...leftOut].map(([{line, subject, tag}, {cause, cure}]) => ({line, subject, tag, reason: cause, cure})),
    },
    warnings: [...warnings, ...[...table.notes, ...rowWarnings].map((note) => `${name}, ${atLine(note)}`)],
  }
}
