import {availableParallelism} from 'node:os'
import {join} from 'node:path'

import {UsageError} from '../errors.js'
import {readConfig, SOURCE_KINDS} from '../input/config-file.js'
import {parseSince} from '../input/works/modified.js'
import {isEditionField} from '../kit/fields.js'
import type {Log} from '../messages/monitor.js'
import {parseBaseUrl} from '../openlibrary/server-url.js'
import {type PackChoice, packChoice, type PackFlags} from '../packs/load/selection.js'
import type {PackSetup} from '../packs/load/setup.js'
import type {OutputFormat} from '../proposals/write/encoder.js'
import type {RunConfig} from '../schemas/generated/config.js'
import type {Shard} from '../schemas/generated/run.js'

/** Past this, unzipping the dump is the bottleneck, and more workers only take memory. */
const MOST_DEFAULT_WORKERS = 8
export const DEFAULT_PACK_TIMEOUT_SECONDS = 30
const DEFAULT_PACK_FAILURES = 100

export type SourceKind = (typeof SOURCE_KINDS)[number]

export interface RunFlags extends PackFlags, Partial<Record<SourceKind, string>> {
  out?: string
  'run-id'?: string
  format?: OutputFormat
  'matched-only'?: boolean
  limit?: number
  workers?: number
  shard?: string
  resume?: boolean
  'dry-run'?: boolean
  'base-url'?: string
  rate?: number
  'pack-timeout'?: number
  'pack-failures'?: number
  contact?: string
  since?: string
  editions?: string
  'editions-index'?: string
  'fetch-editions'?: boolean
}

export interface RunSettings {
  source: {kind: SourceKind; ref: string}
  choice: PackChoice
  out: string
  runId: string
  createdAt: string
  format: OutputFormat
  matchedOnly: boolean
  limit: number | undefined
  workers: number
  isWorkersGiven: boolean
  shard: Shard | undefined
  resume: boolean
  dryRun: boolean
  /** Only for a source that is read through the API. */
  baseUrl: string | undefined
  rate: number | undefined
  contact: string | undefined
  packTimeoutSeconds: number
  packFailures: number
  /** In ISO 8601. */
  since: string | undefined
  /** An editions dump, and the folder that keeps the indexes of such dumps. */
  editions: {path: string; indexes: string} | undefined
  fetchEditions: boolean
}

/** The time for a run's records. SOURCE_DATE_EPOCH fixes it, so that two runs can be compared byte by byte. */
export function timestamp(): string {
  const fixed = process.env.SOURCE_DATE_EPOCH ?? ''
  return new Date(/^\d{1,11}$/.test(fixed) ? Number(fixed) * 1000 : Date.now()).toISOString().replace(/\.\d+/, '')
}

function parseShard(text: string): Shard {
  const [index, count] = (/^(\d{1,5})\/(\d{1,5})$/.exec(text) ?? []).slice(1).map(Number)
  if (index && count && index <= count) return {index, count}
  throw new UsageError(`"${text}" is not a shard. Write K/N with K from 1 to N, such as --shard 1/4.`)
}

function sourceIn(settings: Partial<Record<SourceKind, string>>): RunSettings['source'] | undefined {
  const kind = SOURCE_KINDS.find((name) => settings[name] !== undefined)
  return kind && {kind, ref: settings[kind]!}
}

export function isFromApi(kind: SourceKind): boolean {
  return kind !== 'file' && kind !== 'dump'
}

/** Either flag replaces the config's whole choice of editions. */
function editionSettings(
  flags: RunFlags,
  config: RunConfig,
  kind: SourceKind,
  cacheFolder: string,
): Pick<RunSettings, 'editions' | 'fetchEditions'> {
  const isByFlag = (flags.editions ?? flags['fetch-editions']) !== undefined
  const [path, fetchEditions = false] = isByFlag
    ? [flags.editions, flags['fetch-editions']]
    : [config.editions, config.fetch_editions]
  if (fetchEditions && path !== undefined)
    throw new UsageError('The config sets both editions and fetch_editions. Keep one.')
  if (fetchEditions && !isFromApi(kind)) {
    throw new UsageError(
      `--fetch-editions takes a request for each work, so it cannot go with --${kind}. Use --editions DUMP.`,
    )
  }
  const indexes = flags['editions-index'] ?? config.editions_index ?? join(cacheFolder, 'editions')
  return {editions: path === undefined ? undefined : {path, indexes}, fetchEditions}
}

/** A flag beats the environment, which oclif has already merged into the flags, and both beat the config. */
export async function resolveSettings(flags: RunFlags, cacheFolder: string): Promise<RunSettings> {
  const config = await readConfig(flags.config)
  const source = sourceIn(flags) ?? sourceIn(config)
  if (!source)
    throw new UsageError(
      'No source was named. Name one of --work ID, --batch IDS, --file WORKS, --dump DUMP, --subject TEXT and --search QUERY.',
    )
  if (!source.ref.trim()) throw new UsageError(`--${source.kind} is empty. Give it a value.`)

  const shardText = flags.shard ?? config.shard
  const shard = shardText === undefined ? undefined : parseShard(shardText)
  const createdAt = timestamp()
  const [givenId, givenOut] = [flags['run-id'] ?? config.run_id, flags.out ?? config.out]
  if (givenId !== undefined && (!givenId.trim() || givenId.length > 100))
    throw new UsageError('A run id has 1 to 100 characters.')
  if (flags.resume && givenOut === undefined && givenId === undefined) {
    throw new UsageError('--resume needs the folder of the unfinished run. Name it with --out.')
  }
  const runId = givenId ?? createdAt.replace('T', '-').replace(/[:Z]/g, '')
  const folderName = runId.replace(/[^\p{L}\p{N}._-]|^\./gu, '_') + (shard ? `-${shard.index}of${shard.count}` : '')
  const workers = flags.workers ?? config.workers
  const since = flags.since ?? config.since

  return {
    source,
    choice: packChoice(flags, config),
    out: givenOut ?? join('proposals', folderName),
    runId,
    createdAt,
    format: flags.format ?? config.format ?? 'jsonl.gz',
    matchedOnly: flags['matched-only'] ?? config.matched_only ?? false,
    limit: flags.limit ?? config.limit,
    workers: workers ?? (source.kind === 'dump' ? Math.min(availableParallelism(), MOST_DEFAULT_WORKERS) : 1),
    isWorkersGiven: workers !== undefined,
    shard,
    resume: flags.resume ?? false,
    dryRun: flags['dry-run'] ?? false,
    baseUrl: isFromApi(source.kind) ? parseBaseUrl(flags['base-url'] ?? config.base_url) : undefined,
    rate: flags.rate ?? config.rate,
    packTimeoutSeconds: flags['pack-timeout'] ?? config.pack_timeout ?? DEFAULT_PACK_TIMEOUT_SECONDS,
    packFailures: flags['pack-failures'] ?? config.pack_failures ?? DEFAULT_PACK_FAILURES,
    contact: flags.contact ?? config.contact,
    since: since === undefined ? undefined : parseSince(since),
    ...editionSettings(flags, config, source.kind, cacheFolder),
  }
}

/** Threads beyond what a pack takes at once would exceed it, and editions that no pack reads would only cost time. */
export function fitToPacks(asked: RunSettings, packs: readonly PackSetup[], log: Log): RunSettings {
  const settings = {...asked}
  const stated = packs.flatMap(({manifest}) => manifest.concurrency ?? [])
  if (stated.length > 0) settings.workers = asked.isWorkersGiven ? Math.min(asked.workers, ...stated) : 1
  const isRead = packs.some(({manifest}) => manifest.reads?.some(isEditionField))
  if (isRead || !(asked.editions ?? asked.fetchEditions)) return settings
  log.warn('None of the chosen packs reads editions, so they are left out.')
  return {...settings, editions: undefined, fetchEditions: false}
}
