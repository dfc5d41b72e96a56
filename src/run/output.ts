import {join} from 'node:path'

import type {Logger} from '../cli/logger.js'
import {free} from '../free-memory.js'
import {addCounts, noCounts} from '../proposals/counts.js'
import {LOG_FILE} from '../proposals/run-folder.js'
import {type Portion, RunWriter, type SetAside} from '../proposals/writer.js'
import type {RunCounts, RunManifest} from '../schemas/generated/run.js'
import {type RunSettings, timestamp} from './settings.js'

const CHECKPOINT_EVERY_MS = 1000
const REJECTS_SHOWN = 5

/** Takes a run's results. It makes the folder only for the first of them, so an unreadable source leaves none behind. */
export class RunOutput {
  counts: RunCounts = noCounts()
  position = 0
  readonly firstRejects: SetAside[] = []
  private writer: RunWriter | undefined
  /** The write in progress, which `finish` and `abandon` must not cut across. */
  private writing: Promise<void> = Promise.resolve()
  private saving: Promise<void> | undefined
  private lastCheckpoint = performance.now()

  constructor(
    private readonly settings: RunSettings,
    private readonly manifest: RunManifest,
    private readonly log: Logger,
  ) {}

  get isStarted(): boolean {
    return this.writer !== undefined
  }

  async resume(): Promise<void> {
    this.adopt(await RunWriter.resume(this.settings.out, this.manifest))
    ;({counts: this.counts, position: this.position} = this.writer!.progress)
  }

  add(portion: Portion): Promise<void> {
    return (this.writing = this.write(portion))
  }

  async finish(): Promise<void> {
    await this.saving
    if (!this.settings.dryRun) await (await this.open()).finish(timestamp())
  }

  async abandon(failure: string): Promise<void> {
    await this.writing.catch(() => {})
    await this.saving?.catch(() => {})
    await this.writer?.abandon(failure)
  }

  private async write(portion: Portion): Promise<void> {
    if (!this.settings.dryRun) (await this.open()).append(portion)
    if (portion.proposals.bytes) free(portion.proposals.bytes.buffer)
    this.counts = addCounts(this.counts, portion.counts)
    this.firstRejects.push(...portion.rejects.slice(0, REJECTS_SHOWN - this.firstRejects.length))
    if (!this.writer || performance.now() - this.lastCheckpoint < CHECKPOINT_EVERY_MS) return

    // The disk is flushed while the run goes on. A fault in that shows at the next checkpoint.
    await this.saving
    this.lastCheckpoint = performance.now()
    this.saving = this.writer.checkpoint()
    this.saving.catch(() => {})
  }

  private async open(): Promise<RunWriter> {
    return this.writer ?? this.adopt(await RunWriter.create(this.settings.out, this.manifest))
  }

  private adopt(writer: RunWriter): RunWriter {
    this.log.alsoTo(join(writer.folder, LOG_FILE))
    this.log.debug('Run started', {
      run_id: this.manifest.run_id,
      position: writer.progress.position,
      workers: this.settings.workers,
    })
    return (this.writer = writer)
  }
}
