import type {PackManifest, VocabularyFile} from '@tags-bot/sdk'

import {reservedTypeCause} from '../../core/reserved-types.js'
import type {Problem} from '../../errors.js'
import {isObject} from '../../input/works/work-record.js'
import {Format} from '../../schemas/format.js'
import {checkOnce} from '../files/checked-data.js'
import {PackFiles, type PackProblem} from '../files/pack-files.js'
import type {ListHead} from '../list/pack-list.js'
import type {PackTable} from '../table/pack-table.js'
import type {TableSource} from './table-file.js'
import {isRange, isVersion, satisfies} from './versions.js'

/** The version of the pack interface: the SDK's types, the manifest, and the rule format. */
export const PACK_API_VERSION = '1.2.0'
/** The interface only grows, so a pack that is pinned to an earlier one works too. */
const API_VERSIONS = ['1.0.0', '1.1.0', PACK_API_VERSION]

const manifestFormat = new Format<PackManifest>('pack-manifest')
const vocabularyFormat = new Format<VocabularyFile>('pack-vocabulary')

/** The part of a pack that is read at every start: its manifest, its vocabulary, and its table, which may add tags. */
export interface PackHead {
  root: string
  packageName: string
  version: string
  /** These three are a best guess when the manifest is bad, so that the pack can still be listed and asked for. */
  name: string
  kind: string
  types: string[]
  manifest: PackManifest | undefined
  vocabulary: VocabularyFile | undefined
  tableSource?: TableSource
  cacheDir?: string
  /** `joinVocabularies` sets these three. A table of works is a list. The bases are the other packs that define its types. */
  table?: PackTable
  list?: ListHead
  bases?: PackHead[]
  problems: PackProblem[]
}

/** What its keeper should hear of a pack's table or list, though it can run. */
export function tableWarnings({manifest, table, list}: PackHead): PackProblem[] {
  const warnings = table?.warnings ?? list?.warnings ?? []
  const needsNewHost = list ?? table?.mappings.some(({placement}) => placement !== 'subject')
  if (!needsNewHost || !satisfies('1.1.0', manifest!.apiVersion)) return warnings
  const cause = `an older tags-bot would take this pack, and misread its column "${list ? 'work' : 'match'}"`
  return [...warnings, {file: 'package.json', place: '/tagsBot/apiVersion', cause, cure: 'Ask for "^1.2.0".'}]
}

function packageProblem({name, version, tagsBot, oclif}: Record<string, unknown>): Problem | undefined {
  const at = (place: string, cause: string, cure: string): Problem => ({file: 'package.json', place, cause, cure})
  if (!isObject(tagsBot))
    return at('', 'it has no "tagsBot" field, so this is not a rule pack', 'Start one with `tags-bot packs create`.')
  if (typeof name !== 'string' || !name) return at('/name', 'the package has no name', 'Add one.')
  if (typeof version !== 'string' || !isVersion(version)) {
    return at('/version', `${JSON.stringify(version)} is not a semver version`, 'Use one such as "1.0.0".')
  }
  if (!isObject(oclif)) return at('', 'it has no "oclif" field, so it cannot be installed', 'Add "oclif": {}.')

  // Before the schema, which a pack for another interface has no reason to meet.
  const range = tagsBot.apiVersion
  if (typeof range === 'string' && !API_VERSIONS.some((known) => satisfies(known, range))) {
    const place = '/tagsBot/apiVersion'
    if (!isRange(range)) return at(place, `"${range}" is not a semver range`, `Use one such as "^${PACK_API_VERSION}".`)
    const cause = `the pack needs the pack interface ${range}, and this tags-bot has ${PACK_API_VERSION}`
    return at(place, cause, 'Upgrade tags-bot, or use a version of the pack that was made for this one.')
  }
  const problem = manifestFormat.problemIn(tagsBot, 'package.json')
  if (problem) return {...problem, place: `/tagsBot${problem.place}`}
  const {rules, table} = tagsBot as unknown as PackManifest
  return rules.length > 0 || table
    ? undefined
    : at('/tagsBot/rules', 'the pack has no rules', 'Name a rule file, or a "table".')
}

async function readVocabulary(file: string, files: PackFiles): Promise<VocabularyFile | undefined> {
  const vocabulary = await files.valid(file, vocabularyFormat)
  for (const [type, {properties = []}] of Object.entries(vocabulary?.types ?? {})) {
    const names = [[type, ''], ...properties.map((name, at) => [name, `/properties/${at}`])] as [string, string][]
    for (const [name, place] of names) {
      const cause = reservedTypeCause(name)
      if (cause) files.problems.push({file, place: `/types/${type}${place}`, cause, cure: 'Choose another name.'})
    }
  }
  return vocabulary
}

/** `packageJson` spares a second read where oclif has it already. `cacheDir` spares reading a long list of works. */
export async function readPackHead(root: string, packageJson?: unknown, cacheDir?: string): Promise<PackHead> {
  const files = new PackFiles(root)
  const parsed = packageJson ?? (await files.json('package.json'))
  const fields = isObject(parsed) ? parsed : {}
  const {name, version, tagsBot, oclif} = fields
  const checked = {name, version, tagsBot, oclif}
  const problem = parsed === undefined ? undefined : checkOnce(PACK_API_VERSION, checked, () => packageProblem(checked))
  if (problem) files.problems.push(problem)

  const manifest = files.problems.length === 0 ? (tagsBot as PackManifest) : undefined
  const claimed = isObject(tagsBot) ? tagsBot : {}
  const text = (value: unknown, fallback: string): string => (typeof value === 'string' ? value : fallback)
  const packageName = text(name, root)
  return {
    root,
    packageName,
    version: text(version, '?'),
    name: text(claimed.name, packageName),
    kind: text(claimed.kind, '?'),
    types: Array.isArray(claimed.outputTypes) ? claimed.outputTypes.map(String) : [],
    manifest,
    vocabulary: manifest?.vocabulary === undefined ? undefined : await readVocabulary(manifest.vocabulary, files),
    // Loaded at need, as its CSV parser would slow every start.
    tableSource: manifest?.table && (await (await import('./table-file.js')).readTable(manifest, files, cacheDir)),
    cacheDir,
    problems: files.problems,
  }
}
