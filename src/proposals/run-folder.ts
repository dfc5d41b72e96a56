import {existsSync} from 'node:fs'
import {join} from 'node:path'
import {readJson} from '../input/text/document.js'
import {Format} from '../schemas/format.js'
import type {RunCounts, RunManifest, RunPack} from '../schemas/generated/run.js'

export const MANIFEST_FILE = 'run.json'
export const CHECKPOINT_FILE = 'checkpoint.json'
export const REJECTS_FILE = 'rejects.jsonl'
export const APPROVAL_FILE = 'approval.json'
export const LOG_FILE = 'run.log'
export const RUN_VERSION = '1.2'
/** Small enough that a reader can take several files side by side. */
export const PROPOSALS_IN_FILE = 50_000

/** The names that a run gives its proposal files, in either format. */
export const PROPOSAL_FILE = /^(proposals-\d+\.jsonl(\.gz)?|OL\d+W\.json)$/

const manifestFormat = new Format<RunManifest>('run')

export async function readManifest(folder: string): Promise<RunManifest | undefined> {
  const path = join(folder, MANIFEST_FILE)
  return existsSync(path) ? manifestFormat.check(await readJson(path), path) : undefined
}

export function noCounts(): RunCounts {
  return {records: 0, works: 0, proposals: 0, tagged: 0, empty: 0, unmatched: 0, rejected: 0, skipped: 0}
}

export function addCounts(a: RunCounts, b: RunCounts): RunCounts {
  const sum = noCounts()
  for (const name of Object.keys(sum) as (keyof RunCounts)[]) sum[name] = a[name] + b[name]
  return sum
}

export function subtractCounts(a: RunCounts, b: RunCounts): RunCounts {
  const rest = {...a}
  for (const name of Object.keys(rest) as (keyof RunCounts)[]) rest[name] -= b[name]
  return rest
}

/** What the operator set for a pack. A review's fingerprint is taken of this list, so it may only grow at its end. */
export function packSettings({options, disabled_rules: rules, disabled_tags: tags, exclusions}: RunPack): unknown[] {
  return [options, rules, tags, ...(exclusions ? [exclusions] : [])]
}
