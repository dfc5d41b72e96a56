import {copyFileSync, mkdirSync, readdirSync, renameSync} from 'node:fs'
import {join} from 'node:path'

import {TagsBotError, writing} from '../errors.js'
import {MATCHER_VERSION} from '../kit/matcher-version.js'
import type {Log} from '../messages/monitor.js'
import {CHECKPOINT_FILE, MANIFEST_FILE, PROPOSAL_FILE, readManifest, REJECTS_FILE} from '../proposals/run-folder.js'
import {differenceInTerms, differenceInVersions} from '../proposals/shards.js'
import {RunWriter} from '../proposals/write/run-writer.js'
import type {RunManifest} from '../schemas/generated/run.js'
import {lockFolder} from '../storage/lock.js'

const EARLIER_ATTEMPT = 'before-upgrade'

/** The run that is in the folder, with a writer to go on with unless it is complete. */
export interface Resumed {
  manifest: RunManifest
  writer?: RunWriter
}

/** Today's matcher would not go on alike, and the packs came with it. A run of format 1.0 names no matcher. */
function isFromOlderMatcher({matcher_version: version = 0}: RunManifest): boolean {
  return version < MATCHER_VERSION
}

function obstacleTo(earlier: RunManifest, planned: RunManifest): string | undefined {
  if (!earlier.source.fingerprint) return 'its input came through a pipe, and cannot be checked for changes'
  const shardOf = ({shard}: RunManifest): string => (shard ? `${shard.index}/${shard.count}` : 'not set')
  if (shardOf(earlier) !== shardOf(planned)) return `--shard was ${shardOf(earlier)}`
  if (earlier.format !== planned.format) return `--format was ${earlier.format}`
  if (earlier.limit !== planned.limit) return `--limit was ${earlier.limit ?? 'not set'}`
  return (
    differenceInTerms(earlier, planned) ??
    (isFromOlderMatcher(earlier) ? undefined : differenceInVersions(earlier, planned))
  )
}

/** Throws unless the planned run would give the very proposals that the earlier one was giving. */
function requireSameRun(earlier: RunManifest, planned: RunManifest, folder: string): void {
  const obstacle = obstacleTo(earlier, planned)
  if (!obstacle) return
  const cure = 'Repeat its command with the same input and packs, or start again with another --out.'
  throw new TagsBotError('CANNOT_RESUME', `Cannot resume the run in ${folder}: ${obstacle}. ${cure}`)
}

/** run.json is copied and stays, so that an interrupted move is taken up again by the next resume. */
function moveAside(folder: string, {matcher_version: version}: RunManifest): string {
  const isOfRun = (name: string): boolean =>
    PROPOSAL_FILE.test(name) || name === CHECKPOINT_FILE || name === REJECTS_FILE
  return writing(join(folder, version === undefined ? EARLIER_ATTEMPT : `${EARLIER_ATTEMPT}-${version}`), (target) => {
    mkdirSync(target, {recursive: true})
    copyFileSync(join(folder, MANIFEST_FILE), join(target, MANIFEST_FILE))
    for (const name of readdirSync(folder).filter(isOfRun)) renameSync(join(folder, name), join(target, name))
    return target
  })
}

/** Gives nothing if the folder holds no run. */
export async function resumeRun(folder: string, planned: RunManifest, log: Log): Promise<Resumed | undefined> {
  const glimpse = await readManifest(folder)
  if (!glimpse) return undefined
  requireSameRun(glimpse, planned, folder)
  if (glimpse.complete) return {manifest: glimpse}

  const lock = await lockFolder(folder, 'run')
  let writer: RunWriter | undefined
  try {
    // Only what is read under the lock counts: whoever held it may have finished the run meanwhile.
    const manifest = await readManifest(folder)
    if (!manifest) return undefined
    requireSameRun(manifest, planned, folder)
    if (manifest.complete) return {manifest}
    if (!isFromOlderMatcher(manifest))
      return {manifest, writer: (writer = await RunWriter.resume(folder, manifest, lock))}

    const kept = moveAside(folder, manifest)
    log.warn(
      `An older tags-bot began this run, so it starts again from the top. What it had written is kept in ${kept}.`,
    )
    const renewed = {...planned, run_id: manifest.run_id, created_at: manifest.created_at}
    return {manifest: renewed, writer: (writer = await RunWriter.start(folder, renewed, lock))}
  } finally {
    if (!writer) await lock.release()
  }
}
