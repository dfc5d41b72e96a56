import {existsSync, readFileSync} from 'node:fs'
import {join} from 'node:path'

import type {PackManifest, VocabularyFile} from '@tags-bot/sdk'
import validVersion from 'semver/functions/valid.js'

import type {WorkList} from '../../core/work-list.js'
import {describeProblem, TagsBotError} from '../../errors.js'
import {isObject} from '../../input/works/work-record.js'
import {onlyType, type TypedRule, typedRules} from '../../kit/rules/rules.js'
import {type PackVocabulary, Vocabulary} from '../../kit/vocabulary.js'
import {Format} from '../../schemas/format.js'
import {schemaNestingProblem} from '../files/nesting.js'
import {PackFiles} from '../files/pack-files.js'
import {readRuleFiles} from '../load/pack-rules.js'
import {readTable} from '../load/table-file.js'
import type {PackTable} from '../table/pack-table.js'
import {codeFiles} from './publishing.js'

/** What one version of a pack promises. */
export interface Release {
  packageName: string
  version: string
  manifest: PackManifest
  types: VocabularyFile['types']
  rules: Map<string, {rule: TypedRule; file: string; place: string}>
  /** The file of its table or its list, and the line of each rule there. */
  table: Pick<PackTable, 'path' | 'lines'> | undefined
  subjects: PackTable | undefined
  works: WorkList | undefined
  /** By TYPE:SLUG, the line of each tag that only the table has. */
  tableTags: Map<string, number>
  schema: unknown
  /** All else that decides its results, by what a reader would call it. */
  rest: Record<string, unknown>
}

const manifestFormat = new Format<PackManifest>('pack-manifest')
const vocabularyFormat = new Format<VocabularyFile>('pack-vocabulary')

/**
 * Asks only for well-formed files, as an old release need not fit today's host or today's other packs. Of those,
 * `others` are the vocabularies, which tell a table's new tags from the tags that it only uses.
 */
export async function readRelease(
  root: string,
  label: string,
  others: readonly PackVocabulary[] = [],
): Promise<Release> {
  const refuse = (fault: string): TagsBotError =>
    new TagsBotError('BAD_RELEASE', `Cannot compare with ${label}: ${fault}`)
  const files = new PackFiles(root)
  const packageJson = await files.json('package.json')
  const {name, version, tagsBot, dependencies} = isObject(packageJson) ? packageJson : {}
  if (typeof version !== 'string' || !validVersion(version) || !isObject(tagsBot)) {
    throw refuse('it has no package.json with a version and a "tagsBot" field. Name an earlier release of this pack.')
  }
  const problem = manifestFormat.problemIn(tagsBot, 'package.json')
  if (problem) throw refuse(describeProblem(problem))
  const manifest = tagsBot as unknown as PackManifest

  const vocabulary =
    manifest.vocabulary === undefined ? undefined : await files.valid(manifest.vocabulary, vocabularyFormat)
  const own = vocabulary ? [{pack: manifest.name, file: vocabulary}] : []
  const source = manifest.table && (await readTable(manifest, files))
  const {table: subjects, list: listHead} = source?.(new Vocabulary([...others, ...own])) ?? {}
  const list = (await listHead?.load())?.list
  const listLines = new Map(list?.rules.map(({line}, position) => [`/rules/${position}`, line]))
  const table = subjects ?? (listHead && {...listHead, lines: listLines})
  const types = {...vocabulary?.types}
  if (table?.newTags.length) {
    const {tags = [], ...type} = types[table.type] ?? {extends: true}
    types[table.type] = {...type, tags: [...tags, ...table.newTags.map(({slug, label}) => ({slug, label}))]}
  }
  const tableTags = new Map(table?.newTags.map(({slug, line}) => [`${table.type}:${slug}`, line]))

  const rules: Release['rules'] = new Map()
  const definitions = {lists: {}, signals: {}, contexts: {}}
  for (const {path, file} of [...((await readRuleFiles(manifest, files)) ?? []), ...(subjects ? [subjects] : [])]) {
    // A table's definitions are its rows' exceptions, which are compared with the rows.
    if (file !== subjects?.file)
      for (const key of ['lists', 'signals', 'contexts'] as const) Object.assign(definitions[key], file[key])
    typedRules(file, onlyType(manifest.outputTypes)).forEach((rule, position) =>
      rules.set(rule.id, {rule, file: path, place: `/rules/${position}`}),
    )
  }
  list?.rules.forEach(({rule}, position) => rules.set(rule.id, {rule, file: table!.path, place: `/rules/${position}`}))
  const data: Record<string, unknown> = {}
  for (const [key, path] of Object.entries(manifest.data ?? {})) data[key] = await files.json(path)
  const schema = await files.json(manifest.schema)
  const unreadable = files.problems[0] ?? schemaNestingProblem(schema, manifest.schema)
  if (unreadable) throw refuse(describeProblem(unreadable))

  const code = codeFiles(root, manifest.code)
    .filter((path) => !path.startsWith('../') && path !== 'package.json' && existsSync(join(root, path)))
    .map((path) => readFileSync(join(root, path), 'utf8').replaceAll('\r\n', '\n'))
  const rest = {...definitions, data, code, dependencies}
  return {
    packageName: String(name),
    version,
    manifest,
    types,
    rules,
    table,
    subjects,
    works: list?.works,
    tableTags,
    schema,
    rest,
  }
}
