import {existsSync, readFileSync} from 'node:fs'
import {createRequire} from 'node:module'
import {dirname, join} from 'node:path'

import type {Interfaces} from '@oclif/core'

import {type PackVocabulary, Vocabulary} from '../../kit/vocabulary.js'
import {didYouMean} from '../../messages/suggestion.js'
import {type PackHead, readPackHead} from './pack-head.js'

export type PackOrigin = 'bundled' | 'installed' | 'linked'

export interface InstalledPack extends PackHead {
  origin: PackOrigin
  /** The version of the bundled pack that this one hides. */
  hidesBundled?: string
}

export type HostConfig = Pick<Interfaces.Config, 'plugins' | 'pjson' | 'root' | 'dataDir' | 'cacheDir' | 'npmRegistry'>

export interface InstalledPacks {
  /** By name. One with `problems` cannot run. */
  packs: InstalledPack[]
  /** The types and tags of every pack whose manifest and vocabulary are sound. */
  vocabulary: Vocabulary
}

const ORIGINS: readonly PackOrigin[] = ['bundled', 'installed', 'linked']

/** oclif does not load a bundled pack that another hides, so it is looked for here. */
export function bundledRoot({pjson, root}: HostConfig, packageName: string): string | undefined {
  if (!(pjson.bundleDependencies as string[]).includes(packageName)) return undefined
  return dirname(createRequire(join(root, 'package.json')).resolve(`${packageName}/package.json`))
}

export function bundledVersion(host: HostConfig, packageName: string): string | undefined {
  const root = bundledRoot(host, packageName)
  return root && (JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as {version: string}).version
}

function definersFirst(packs: readonly PackHead[]): PackHead[] {
  const extendsAnother = (pack: PackHead): number =>
    Number(Object.values(pack.vocabulary?.types ?? {}).some((type) => type.extends))
  return packs.toSorted((a, b) => extendsAnother(a) - extendsAnother(b))
}

/** The tags that a pack's table adds, short of those that another table has added by now. */
function tableVocabulary({name, ...head}: PackHead, known = new Vocabulary()): PackVocabulary[] {
  const table = head.table ?? head.list
  const tags = table?.newTags.filter(({slug}) => !known.find(table.type, slug)).map(({slug, label}) => ({slug, label}))
  return table && tags?.length
    ? [{pack: name, file: {schema_version: '1.1', types: {[table.type]: {extends: true, tags}}}}]
    : []
}

/** What a further table would be read against: the sound packs' tags, but for those of one package. */
export function vocabulariesBeside(packs: readonly PackHead[], packageName?: string): PackVocabulary[] {
  const sound = packs.filter((pack) => pack.packageName !== packageName && pack.problems.length === 0)
  return [
    ...definersFirst(sound).flatMap(({name, vocabulary: file}) => (file ? [{pack: name, file}] : [])),
    ...sound.filter(({bases}) => !bases?.length).flatMap((pack) => tableVocabulary(pack)),
  ]
}

/**
 * Joins the packs' vocabularies, and adds to the `problems` of each pack that clashes or lacks a type.
 * Of two that clash, the earlier one stays.
 */
export function joinVocabularies(packs: readonly PackHead[]): Vocabulary {
  const names = new Map<string, PackHead>()
  for (const pack of packs.filter(({problems}) => problems.length === 0)) {
    const holder = names.get(pack.name)
    if (!holder) names.set(pack.name, pack)
    else {
      const cause = `the name "${pack.name}" is taken by the package ${holder.packageName}`
      pack.problems.push({file: 'package.json', place: '/tagsBot/name', cause, cure: 'Choose another name.'})
    }
  }

  let vocabulary = new Vocabulary()
  for (const pack of definersFirst([...names.values()])) {
    const clashes = pack.vocabulary ? vocabulary.add({pack: pack.name, file: pack.vocabulary}) : []
    if (clashes.length === 0) continue
    pack.problems.push(...clashes.map((clash) => ({...clash, file: pack.manifest!.vocabulary!})))
    vocabulary = new Vocabulary(vocabulary.sources.slice(0, -1))
  }

  for (const pack of [...names.values()].filter(({problems}) => problems.length === 0)) {
    for (const type of pack.types.filter((name) => !vocabulary.type(name))) {
      const cause = `no installed pack defines the type "${type}"`
      const hint = didYouMean(
        type,
        vocabulary.types().map(({name}) => name),
      )
      const cure = `Install the pack that does, or define it in this pack's vocabulary.${hint}`
      pack.problems.push({file: 'package.json', place: '/tagsBot/outputTypes', cause, cure})
    }
  }

  const sound = [...names.values()].filter(({problems}) => problems.length === 0)
  for (const pack of sound) {
    pack.bases = sound.filter(
      (other) => other !== pack && pack.types.some((type) => vocabulary.type(type)!.pack === other.name),
    )
  }
  // The tables of one round are all read before any adds a tag, so that none changes what another's cells mean.
  for (const round of [sound.filter(({bases}) => !bases!.length), sound.filter(({bases}) => bases!.length)]) {
    for (const pack of round) Object.assign(pack, pack.tableSource?.(vocabulary))
    for (const pack of round) for (const source of tableVocabulary(pack, vocabulary)) vocabulary.add(source)
  }
  return vocabulary
}

/** The linked packs in oclif's list. It drops one whose package.json it cannot parse, and would let a bundled one run. */
export function linkedFolders({dataDir}: HostConfig): {name: string; root: string}[] {
  try {
    const list = JSON.parse(readFileSync(join(dataDir, 'package.json'), 'utf8')) as {
      oclif: {plugins: {name: string; type: string; root: string}[]}
    }
    return list.oclif.plugins.filter(({type, root}) => type === 'link' && existsSync(join(root, 'package.json')))
  } catch {
    // There is no list, or it is damaged, which oclif has reported by now.
    return []
  }
}

async function readLinked(
  {name: packageName, root}: {name: string; root: string},
  cacheDir: string,
): Promise<PackHead> {
  const head = await readPackHead(root, undefined, cacheDir)
  if (head.packageName !== root) return head
  return {...head, packageName, name: packageName.replace(/^(@.*\/)?(tags-bot-)?pack-/, '').replaceAll('-', '_')}
}

async function readInstalled(config: HostConfig): Promise<InstalledPacks> {
  const links = linkedFolders(config)
  const plugins = [...config.plugins.values()].filter(
    (plugin) => 'tagsBot' in plugin.pjson && plugin.type !== 'link' && !links.some(({name}) => name === plugin.name),
  )
  const installed = async (head: Promise<PackHead>, origin: PackOrigin): Promise<InstalledPack> => {
    const pack = {...(await head), origin}
    return {...pack, hidesBundled: origin === 'bundled' ? undefined : bundledVersion(config, pack.packageName)}
  }
  const packs = await Promise.all([
    ...plugins.map((plugin) =>
      installed(
        readPackHead(plugin.root, plugin.pjson, config.cacheDir),
        plugin.type === 'user' ? 'installed' : 'bundled',
      ),
    ),
    ...links.map((link) => installed(readLinked(link, config.cacheDir), 'linked')),
  ])
  packs.sort((a, b) => (a.name === b.name ? 0 : a.name < b.name ? -1 : 1))
  const vocabulary = joinVocabularies(packs.toSorted((a, b) => ORIGINS.indexOf(a.origin) - ORIGINS.indexOf(b.origin)))
  return {packs, vocabulary}
}

/** A command and the hook before it both ask. oclif gives each a config of its own, with the same plugins. */
const readByHost = new WeakMap<object, Promise<InstalledPacks>>()

/** The oclif plugins that are rule packs. It reads only their heads, and runs none of their code. */
export function installedPacks(config: HostConfig): Promise<InstalledPacks> {
  const host = config.plugins.get(config.pjson.name) ?? config
  if (!readByHost.has(host)) readByHost.set(host, readInstalled(config))
  return readByHost.get(host)!
}
