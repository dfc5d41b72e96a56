import type {CsvRow} from '../../input/csv.js'
import type {Vocabulary} from '../../kit/vocabulary.js'
import type {LineProblem, PackProblem} from '../files/pack-files.js'
import {type Mappings, mappingsOf, placementIn, unknownContext} from './mappings.js'
import {type TableRows, tableRows} from './rows.js'
import {inFile, notUtf8} from './table-problems.js'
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

/** Of the table's format. Since 1.1, the columns `match` and `work` are not the keeper's own. */
export const TABLE_VERSION = '1.1'

const SET_VERSION = `In package.json, set the table's schema_version to "${TABLE_VERSION}" and apiVersion to "^1.2.0".`
const UNREAD_LIST = {
  line: 1,
  cause: 'it looks like a list of works, but a table of format 1.0 is always read as subjects',
  cure: SET_VERSION,
}

/** For a table of format 1.0, to which its keeper seems to have added our column `match`. */
function unreadMatch({rows, otherColumns}: TableRows): LineProblem[] {
  const column = otherColumns.findIndex((name) => name.toLowerCase() === 'match')
  const row = rows.find(({others}) => (placementIn(others?.[column]) ?? 'subject') !== 'subject')
  if (!row) return []
  const cause = 'the table is in format 1.0, so its column "match" is not read, and every subject is matched whole'
  const cure = `${SET_VERSION} Or rename the column.`
  return [{line: row.line, cause, cure}]
}

export function tableOf(
  sheet: {cells: CsvRow[]; isGuessed: boolean; looksLikeList: boolean},
  {path, type, version}: Record<'path' | 'type' | 'version', string>,
  vocabulary: Vocabulary,
): PackTable {
  const tags = new TagCells(type, vocabulary)
  const read = tableRows(sheet.cells, tags, version !== '1.0')
  const {rows, notes, problems: layoutProblems} = read
  const {mappings, newTags, problems, placeholders, warnings} = mappingsOf(rows, tags, sheet)
  const unreadList = sheet.looksLikeList ? [UNREAD_LIST] : []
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
      const all = [...layoutProblems, ...problems, ...unknown]
      return inFile(path, all.length > 0 ? [...unreadList, ...all] : [])
    },
    warnings: [
      ...notUtf8(path, sheet.isGuessed),
      ...inFile(path, [...unreadList, ...notes, ...unreadMatch(read), ...placeholders, ...warnings]),
    ],
  }
}
