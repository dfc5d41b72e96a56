import type {PackManifest} from '@tags-bot/sdk'

import {parseCsv} from '../../input/csv.js'
import {readSheetText} from '../../input/text/sheet-text.js'
import type {Vocabulary} from '../../kit/vocabulary.js'
import type {LineProblem, PackFiles, PackProblem} from '../files/pack-files.js'
import {type Mappings, mappingsOf, placementIn, unknownContext} from './mappings.js'
import {type TableRows, tableRows} from './rows.js'
import {type TableRules, tableRules} from './table-rules.js'
import {TagCells} from './tag-cells.js'

/** A pack's mapping table, as rules and tags. */
export interface PackTable extends Pick<Mappings, 'mappings' | 'newTags'>, TableRules {
  path: string
  type: string
  /** What stops it from running, given the names of the contexts and signals that it may use. */
  problemsWith(names: readonly string[]): PackProblem[]
  warnings: PackProblem[]
}

/** A table's cells mean something only beside the vocabulary files of all packs, which are joined later. */
export type TableSource = (vocabulary: Vocabulary) => PackTable

/** Of the table's format. Since 1.1, a column `match` is not the keeper's own. */
export const TABLE_VERSION = '1.1'

const NOT_UTF8 = {
  cause: 'it is not UTF-8, so it was read as Windows-1252',
  cure: 'If its accents are wrong, save it as UTF-8: in Excel, that is "CSV UTF-8".',
}

/** For a table of format 1.0, to which its keeper seems to have added our column `match`. */
function unreadMatch({rows, otherColumns}: TableRows): LineProblem[] {
  const column = otherColumns.findIndex((name) => name.toLowerCase() === 'match')
  const row = rows.find(({others}) => (placementIn(others?.[column]) ?? 'subject') !== 'subject')
  if (!row) return []
  const cause = 'the table is in format 1.0, so its column "match" is not read, and every subject is matched whole'
  const cure = `In package.json, set the table's schema_version to "${TABLE_VERSION}" and apiVersion to "^1.2.0". Or rename the column.`
  return [{line: row.line, cause, cure}]
}

export async function readTable(
  {table, outputTypes}: PackManifest,
  files: PackFiles,
): Promise<TableSource | undefined> {
  const {path, schema_version: version, type = outputTypes.length === 1 ? outputTypes[0] : undefined} = table!
  const refuse = (cause: string, cure: string): undefined =>
    void files.problems.push({file: 'package.json', place: '/tagsBot/table', cause, cure})
  if (!version.startsWith('1.')) {
    return refuse(`its schema_version ${version} is newer than this tags-bot, which reads 1.x`, 'Upgrade tags-bot.')
  }
  if (type === undefined || !outputTypes.includes(type)) {
    return refuse(
      "the table has no type among the pack's outputTypes",
      `Set "type" to one of: ${outputTypes.join(', ')}.`,
    )
  }
  const sheet = await files.read(path, async (located) => {
    const {text, isGuessed} = await readSheetText(located)
    return {cells: parseCsv(text, located), isGuessed}
  })
  if (!sheet) return undefined

  const inFile = (problems: readonly LineProblem[]): PackProblem[] =>
    problems
      .toSorted((a, b) => a.line - b.line)
      .map(({line, cause, cure}) => ({file: path, place: '', line, cause, cure}))
  return (vocabulary) => {
    const tags = new TagCells(type, vocabulary)
    const read = tableRows(sheet.cells, tags, version !== '1.0')
    const {rows, notes, problems: layoutProblems} = read
    const {mappings, newTags, problems, placeholders, warnings} = mappingsOf(rows, tags, sheet)
    return {
      path,
      type,
      mappings,
      newTags,
      ...tableRules(mappings, type, tags.type?.open ?? false),
      problemsWith: (names) => {
        const rows = [...new Map(mappings.map((mapping) => [mapping.line, mapping])).values()]
        const unknown = rows.flatMap((row) =>
          [unknownContext(row, names) ?? []].flat().map((flaw) => ({...flaw, line: row.line})),
        )
        return inFile([...layoutProblems, ...problems, ...unknown])
      },
      warnings: [
        ...(sheet.isGuessed ? [{file: path, place: '', ...NOT_UTF8}] : []),
        ...inFile([...notes, ...unreadMatch(read), ...placeholders, ...warnings]),
      ],
    }
  }
}
