import {workNumber} from '../core/work-key.js'
import {TagsBotError} from '../errors.js'
import type {PackStamp} from '../schemas/generated/proposal.js'
import type {RunManifest, RunPack, RunTag, RunType, Shard} from '../schemas/generated/run.js'
import {packSettings} from './run-folder.js'

/** Part of the run format: shards made by different versions must still fit together. */
export function isNumberInShard(number: number, shard: Shard | undefined): boolean {
  if (!shard) return true
  // Scrambled first, as an import may have given a kind of work every second or tenth number.
  const scrambled = Math.imul(number, 0x9e3779b1) >>> 0
  return Math.floor((scrambled * shard.count) / 2 ** 32) === shard.index - 1
}

export function isInShard(key: string, shard: Shard | undefined): boolean {
  return isNumberInShard(workNumber(key), shard)
}

/** How two runs differ in what they were asked to do, if they do. */
export function differenceInTerms(a: RunManifest, b: RunManifest): string | undefined {
  if (a.source.kind !== b.source.kind || a.source.fingerprint !== b.source.fingerprint) return 'the input has changed'
  if (a.source.base_url !== b.source.base_url) return `the server was ${a.source.base_url}, not ${b.source.base_url}`
  if (a.since !== b.since) return `--since was ${a.since ?? 'not set'}`
  const editionsOf = ({editions}: RunManifest): string =>
    editions ? `read from ${editions.ref ?? 'the API'}` : 'not read'
  if (a.editions?.kind !== b.editions?.kind) return `the editions were ${editionsOf(a)}, and are ${editionsOf(b)}`
  if (a.editions?.fingerprint !== b.editions?.fingerprint) return 'the editions dump has changed'
  const names = ({packs}: RunManifest): string => packs.map(({name}) => name).join(', ')
  if (names(a) !== names(b)) return `the packs were ${names(a)}, not ${names(b)}`
  const settingsOf = (pack: RunPack): string => JSON.stringify(packSettings(pack))
  const changed = a.packs.find((pack, at) => settingsOf(pack) !== settingsOf(b.packs[at]!))
  if (changed) return `the settings of the pack ${changed.name} have changed`
  const replacing = ({overrides = []}: RunPack): string => JSON.stringify(overrides.filter((row) => row.replacement))
  const overridden = a.packs.find((pack, at) => replacing(pack) !== replacing(b.packs[at]!))
  if (overridden) return `the overrides for the pack ${overridden.name} have changed`
  if (a.matched_only !== b.matched_only) return `--matched-only was ${a.matched_only ? 'on' : 'off'}`
  return undefined
}

/** Before format 1.1 the host's version is all that tells of the matcher. */
export function matcherOf({matcher_version: matcher, host_version: host}: RunManifest): string {
  return matcher === undefined ? `that of tags-bot ${host}` : `version ${matcher}`
}

/** A tag that only one side knows came with some other pack, and changes nothing for these. */
function isSameType(a: RunType, b: RunType | undefined): boolean {
  const others = new Map(b?.tags.map((tag) => [tag.slug, tag]))
  const effectOf = ({label, deprecated}: RunTag): string => `${label} ${Boolean(deprecated)}`
  const isSameTag = (tag: RunTag): boolean => effectOf(tag) === effectOf(others.get(tag.slug) ?? tag)
  return a.open === b?.open && a.single === b.single && a.tags.every(isSameTag)
}

/** How two runs with the same terms differ in the code and data that decide their proposals, if they do. */
export function differenceInVersions(a: RunManifest, b: RunManifest): string | undefined {
  if (matcherOf(a) !== matcherOf(b)) return `the matcher was ${matcherOf(a)}, not ${matcherOf(b)}`
  for (const [position, pack] of a.packs.entries()) {
    const [was, is] = [pack, b.packs[position]!].map(({version, mapping_version: hash}) => `${hash} (${version})`)
    if (was !== is) return `the mapping version of ${pack.name} was ${was}, not ${is}`
  }
  const changed = Object.entries(a.types).find(([name, type]) => !isSameType(type, b.types[name]))
  return changed && `the vocabulary of ${changed[0]} has changed`
}

/** Says which shards are missing or were cut short by --limit, and throws when one is repeated or belongs to another job. */
export function gapsInShards(runs: readonly {path: string; manifest: RunManifest}[]): string[] {
  const first = runs.find(({manifest}) => manifest.shard)
  if (!first) return []
  const {count} = first.manifest.shard!
  const folders = new Map<number, string>()
  const limited: string[] = []
  for (const {path, manifest} of runs) {
    const {shard} = manifest
    const difference =
      shard?.count === count
        ? (differenceInTerms(first.manifest, manifest) ?? differenceInVersions(first.manifest, manifest))
        : `it is not one of ${count} shards`
    if (!shard || difference) {
      throw new TagsBotError(
        'MIXED_SHARDS',
        `${path} does not belong with ${first.path}: ${difference}. Name the shards of one run.`,
      )
    }
    const twin = folders.get(shard.index)
    if (twin) {
      throw new TagsBotError(
        'REPEATED_SHARD',
        `Shard ${shard.index}/${count} is repeated, in ${twin} and ${path}. Name it once.`,
      )
    }
    folders.set(shard.index, path)
    if (count > 1 && manifest.counts.works >= (manifest.limit ?? Infinity)) {
      limited.push(
        `Shard ${shard.index}/${count} in ${path} stopped at --limit ${manifest.limit}. Run it again without --limit.`,
      )
    }
  }
  const missing = Array.from({length: count}, (_, at) => at + 1).filter((index) => !folders.has(index))
  if (missing.length === 0) return limited
  const list = missing.map((index) => `${index}/${count}`).join(', ')
  return [
    ...limited,
    `${missing.length === 1 ? `Shard ${list} is` : `Shards ${list} are`} missing. Name all ${count} folders together.`,
  ]
}

/** For runs that are no shards of one another, which may be joined whatever their versions. A sentence each. */
export function mixedVersions(manifests: readonly RunManifest[], stamps: readonly PackStamp[]): string[] {
  const distinct = (texts: (string | undefined)[]): string[] =>
    [...new Set(texts.filter((text) => text !== undefined))].sort()
  const matchers = distinct(manifests.map(matcherOf))
  const lines = matchers.length > 1 ? [`The proposals come from several matchers: ${matchers.join(', ')}.`] : []
  for (const pack of distinct(stamps.map(({name}) => name))) {
    const own = stamps.filter(({name}) => name === pack)
    const lists = [own.map((stamp) => stamp.mapping_version), own.map((stamp) => stamp.version)].map(distinct)
    const mixed = lists.find((list) => list.length > 1)
    if (mixed) lines.push(`The proposals come from several versions of the pack ${pack}: ${mixed.join(', ')}.`)
  }
  return lines
}
