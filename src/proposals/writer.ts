import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs'
import {open} from 'node:fs/promises'
import {join} from 'node:path'

import {codeOf, fileError, TagsBotError} from '../errors.js'
import {readJson} from '../input/document.js'
import {Format} from '../schemas/format.js'
import type {RunCheckpoint} from '../schemas/generated/checkpoint.js'
import type {Reject} from '../schemas/generated/reject.js'
import type {RunCounts, RunManifest} from '../schemas/generated/run.js'
import {addCounts, noCounts} from './counts.js'
import type {EncodedProposals} from './encoding.js'
import {type FolderLock, lockFolder} from './lock.js'
import {
  CHECKPOINT_FILE,
  MANIFEST_FILE,
  PROPOSAL_FILE,
  REJECTS_FILE,
  RUN_FOLDER_VERSION,
  saveState,
} from './run-folder.js'

/** Small enough that a reader can take several files side by side. */
const PROPOSALS_IN_FILE = 50_000

const checkpointFormat = new Format<RunCheckpoint>('checkpoint')

export type SetAside = Omit<Reject, 'schema_version'>

/** What a stretch of the input came to. */
export interface Portion {
  /** Where in the input it ends. */
  position: number
  proposals: EncodedProposals
  rejects: SetAside[]
  counts: RunCounts
}

function writing(path: string, write: (path: string) => void): void {
  try {
    write(path)
  } catch (error) {
    throw fileError('write', path, error)
  }
}

/** Whether the folder is missing, or holds only what a run leaves when it dies before its first write. */
export function isFreeFolder(folder: string): boolean {
  try {
    return readdirSync(folder).every((name) => name === '.run.lock' || name === `.${MANIFEST_FILE}.tmp`)
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return true
    throw fileError('write', folder, error)
  }
}

export function requireFreeFolder(folder: string, cure = 'Choose another --out.'): void {
  if (isFreeFolder(folder)) return
  const content = existsSync(join(folder, MANIFEST_FILE)) ? 'already holds a run' : 'is not empty'
  throw new TagsBotError('OUTPUT_EXISTS', `${folder} ${content}, and nothing is ever overwritten. ${cure}`)
}

/** Writes a run folder. `run.json` says that it is complete only after `finish`. */
export class RunWriter {
  private state: RunCheckpoint = {
    schema_version: RUN_FOLDER_VERSION,
    position: 0,
    rejects_bytes: 0,
    counts: noCounts(),
    files: [],
  }
  private readonly unsynced = new Set<string>()

  private constructor(
    readonly folder: string,
    private readonly manifest: RunManifest,
    private readonly lock: FolderLock,
  ) {}

  static async create(folder: string, manifest: RunManifest): Promise<RunWriter> {
    requireFreeFolder(folder)
    writing(folder, (path) => mkdirSync(path, {recursive: true}))
    return RunWriter.open(folder, manifest, async (writer) => {
      requireFreeFolder(folder)
      await writer.saveManifest({complete: false})
    })
  }

  /** Opens an unfinished run, and cuts off what was written after its last checkpoint. */
  static resume(folder: string, manifest: RunManifest): Promise<RunWriter> {
    return RunWriter.open(folder, manifest, async (writer) => {
      const path = join(folder, CHECKPOINT_FILE)
      if (existsSync(path)) writer.state = checkpointFormat.check(await readJson(path), path)
      writer.cutBack()
    })
  }

  private static async open(
    folder: string,
    manifest: RunManifest,
    prepare: (writer: RunWriter) => Promise<void>,
  ): Promise<RunWriter> {
    const lock = await lockFolder(folder, 'run')
    const writer = new RunWriter(folder, manifest, lock)
    try {
      await prepare(writer)
      writing(join(folder, REJECTS_FILE), (path) => appendFileSync(path, ''))
      return writer
    } catch (error) {
      await lock.release()
      throw error
    }
  }

  get progress(): Pick<RunCheckpoint, 'position' | 'counts'> {
    return this.state
  }

  /** The state moves on only when all of the portion is written, so a full disk leaves it true. */
  append({position, proposals, rejects, counts}: Portion): void {
    this.lock.assertHeld()
    const files = [...this.state.files]
    for (const {name, text} of proposals.documents ?? [])
      writing(join(this.folder, name), (path) => writeFileSync(path, text))
    if (proposals.bytes) {
      const hasRoom = (files.at(-1)?.proposals ?? Infinity) < PROPOSALS_IN_FILE
      const name = `proposals-${String(files.length).padStart(5, '0')}.${this.manifest.format}`
      const file = hasRoom ? files.pop()! : {name, proposals: 0, bytes: 0}
      this.appendTo(file.name, proposals.bytes)
      files.push({...file, proposals: file.proposals + proposals.count, bytes: file.bytes + proposals.bytes.length})
    }
    const lines = Buffer.from(
      rejects.map((reject) => `${JSON.stringify({schema_version: RUN_FOLDER_VERSION, ...reject})}\n`).join(''),
    )
    if (lines.length > 0) this.appendTo(REJECTS_FILE, lines)
    const rejectsBytes = this.state.rejects_bytes + lines.length
    this.state = {
      ...this.state,
      position,
      files,
      rejects_bytes: rejectsBytes,
      counts: addCounts(this.state.counts, counts),
    }
  }

  async checkpoint(): Promise<void> {
    const {state} = this
    await this.sync()
    await saveState(join(this.folder, CHECKPOINT_FILE), state)
  }

  async finish(finishedAt: string): Promise<RunManifest> {
    await this.sync()
    const manifest = await this.saveManifest({complete: true, finished_at: finishedAt})
    rmSync(join(this.folder, CHECKPOINT_FILE), {force: true})
    await this.lock.release()
    return manifest
  }

  /** Leaves the folder ready to resume. */
  async abandon(failure: string): Promise<void> {
    try {
      this.lock.assertHeld()
      this.cutBack()
      await this.checkpoint()
      await this.saveManifest({complete: false, failure})
    } catch {
      // The disk may be full. The last checkpoint still holds, and run.json still says that the run is unfinished.
    }
    await this.lock.release()
  }

  private appendTo(name: string, bytes: Uint8Array): void {
    writing(join(this.folder, name), (path) => appendFileSync(path, bytes))
    this.unsynced.add(name)
  }

  /** A checkpoint must not reach the disk before the data that it vouches for. */
  private async sync(): Promise<void> {
    const paths = [...this.unsynced].map((name) => join(this.folder, name))
    this.unsynced.clear()
    for (const path of paths.filter((known) => existsSync(known))) {
      try {
        const handle = await open(path, 'r+')
        await handle.datasync().finally(() => handle.close())
      } catch (error) {
        throw fileError('write', path, error)
      }
    }
  }

  private cutBack(): void {
    const kept = new Map([
      [REJECTS_FILE, this.state.rejects_bytes],
      ...this.state.files.map(({name, bytes}) => [name, bytes] as const),
    ])
    for (const [name, bytes] of kept) {
      const path = join(this.folder, name)
      const size = statSync(path, {throwIfNoEntry: false})?.size ?? 0
      if (size < bytes) {
        throw new TagsBotError(
          'DAMAGED_RUN',
          `${path} is shorter than the run's checkpoint says. Start again with another --out.`,
        )
      }
      if (size > bytes) writing(path, () => truncateSync(path, bytes))
    }
    // Readable files stay: a resumed run writes each of them again under the same name.
    const isLater = (name: string): boolean =>
      PROPOSAL_FILE.test(name) && name.startsWith('proposals-') && !kept.has(name)
    for (const name of readdirSync(this.folder).filter(isLater))
      writing(join(this.folder, name), (path) => rmSync(path))
  }

  private async saveManifest(outcome: Pick<RunManifest, 'complete' | 'finished_at' | 'failure'>): Promise<RunManifest> {
    const {failure: _earlier, ...rest} = this.manifest
    const manifest = {...rest, ...outcome, counts: this.state.counts, files: this.state.files}
    await saveState(join(this.folder, MANIFEST_FILE), manifest)
    return manifest
  }
}
