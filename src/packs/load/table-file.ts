import type {PackManifest} from '@tags-bot/sdk'

import {parseCsv} from '../../input/csv.js'
import {readSheetText} from '../../input/text/sheet-text.js'
import {onlyType} from '../../kit/rules/rules.js'
import type {Vocabulary} from '../../kit/vocabulary.js'
import type {PackFiles} from '../files/pack-files.js'
import {listLayout} from '../list/layout.js'
import {type ListHead, readList} from '../list/pack-list.js'
import {type PackTable, tableOf} from '../table/pack-table.js'

/** A table's cells mean something only beside the vocabulary files of all packs, which are joined later. */
export type TableSource = (vocabulary: Vocabulary) => {table?: PackTable; list?: ListHead}

/** The file that the manifest names as its table, whether that has subjects or works. Format 1.0 had only subjects. */
export async function readTable(
  {table, outputTypes}: PackManifest,
  files: PackFiles,
  cacheDir?: string,
): Promise<TableSource | undefined> {
  const {path, schema_version: version, type = onlyType(outputTypes)} = table!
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
  return files.read(path, async (located): Promise<TableSource> => {
    const list = version === '1.0' ? undefined : await readList({root: files.root, path, type, cacheDir})
    if (list) return (vocabulary) => ({list: list(vocabulary)})
    const {text, isGuessed} = await readSheetText(located)
    const cells = parseCsv(text, located)
    const layout = version === '1.0' ? await listLayout(() => [{rows: cells, isGuessed}], type) : undefined
    const sheet = {cells, isGuessed, looksLikeList: layout !== undefined && !layout.mayBeTable}
    return (vocabulary) => ({table: tableOf(sheet, {path, type, version}, vocabulary)})
  })
}
