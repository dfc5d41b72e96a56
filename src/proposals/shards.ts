import {workNumber} from '../core/work-key.js'
import {TagsBotError} from '../errors.js'
import type {RunManifest, Shard} from '../schemas/generated/run.js'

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

/** How two runs differ in what decides their proposals, or nothing if they are parts of one job. */
export function differenceBetween(a: RunManifest, b: RunManifest): string | undefined {
  if (a.source.kind !== b.source.kind || a.source.fingerprint !== b.source.fingerprint) return 'the input has changed'
  if (a.source.base_url !== b.source.base_url) return `the server was ${a.source.base_url}, not ${b.source.base_url}`
  const names = ({packs}: RunManifest): string => packs.map(({name}) => name).join(', ')
  if (names(a) !== names(b)) return `the packs were ${names(a)}, not ${names(b)}`
  for (const [position, pack] of a.packs.entries()) {
    const other = b.packs[position]!
    if (pack.mapping_version !== other.mapping_version || pack.version !== other.version) {
      const [was, is] = [pack, other].map(({version, mapping_version: hash}) => `${hash} (${version})`)
      return `the mapping version of ${pack.name} was ${was}, not ${is}`
    }
    if (JSON.stringify(pack) !== JSON.stringify(other)) return `the settings of the pack ${pack.name} have changed`
  }
  if (a.matched_only !== b.matched_only) return `--matched-only was ${a.matched_only ? 'on' : 'off'}`
  return undefined
}

/** Says which shards are missing, and throws when one is repeated or belongs to another job. */
export function missingShards(runs: readonly {path: string; manifest: RunManifest}[]): string[] {
  const first = runs.find(({manifest}) => manifest.shard)
  if (!first) return []
  const {count} = first.manifest.shard!
  const folders = new Map<number, string>()
  for (const {path, manifest} of runs) {
    const {shard} = manifest
    const difference =
      shard?.count === count ? differenceBetween(first.manifest, manifest) : `it is not one of ${count} shards`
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
  }
  const missing = Array.from({length: count}, (_, at) => at + 1).filter((index) => !folders.has(index))
  if (missing.length === 0) return []
  const list = missing.map((index) => `${index}/${count}`).join(', ')
  return [
    `${missing.length === 1 ? `Shard ${list} is` : `Shards ${list} are`} missing. Name all ${count} folders together.`,
  ]
}
