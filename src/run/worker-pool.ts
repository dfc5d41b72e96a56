import {Piscina} from 'piscina'

import {messageOf, TagsBotError} from '../errors.js'
import {Heartbeats} from './heartbeats.js'
import type {Task, TaskResult, WorkerSetup} from './task.js'

const WATCH_EVERY_MS = 250
/** Far more than packs need. With a limit under 2 GB, V8 lets garbage pile up to less than twice the live heap, not four times. */
const HEAP_MB = 1024

/** The threads that run the packs. A pack that crashes or hangs one fails every task, by the pack's name. */
export class WorkerPool {
  private readonly pool: Piscina
  private readonly heartbeats = new Heartbeats()
  private readonly running = new Map<number, {steps: number; stillFor: number; fail: (error: Error) => void}>()
  private readonly watchdog = setInterval(() => this.lookForHangs(), WATCH_EVERY_MS)
  private failure: TagsBotError | undefined
  private nextId = 0

  constructor(
    private readonly setup: Omit<WorkerSetup, 'heartbeats'>,
    readonly size: number,
    private readonly timeoutSeconds: number,
  ) {
    this.pool = new Piscina({
      filename: new URL('worker.js', import.meta.url).href,
      minThreads: size,
      maxThreads: size,
      workerData: {...setup, heartbeats: this.heartbeats.memory} satisfies WorkerSetup,
      // Otherwise a waiting worker blocks its event loop, and with it an async pack's sockets and timers.
      atomics: 'disabled',
      recordTiming: false,
      resourceLimits: {maxOldGenerationSizeMb: HEAP_MB},
    })
    this.pool.on('error', (error) => this.failAll(this.crash(undefined, error)))
  }

  /** Loads the packs in every worker, so that one that cannot load stops the run before anything is written. */
  async warmUp(): Promise<void> {
    await Promise.all(Array.from({length: this.size}, () => this.run({items: [], position: 0})))
  }

  run(task: Task): Promise<TaskResult> {
    if (this.failure) return Promise.reject(this.failure)
    const id = this.nextId++
    this.heartbeats.leave(id)
    return new Promise<TaskResult>((resolve, fail) => {
      this.running.set(id, {steps: 0, stillFor: 0, fail})
      const transferList = 'block' in task ? [task.block.bytes.buffer] : []
      this.pool
        .run({task, id}, {transferList: transferList as never})
        .then(resolve, (error: unknown) => this.failAll(this.crash(id, error)))
        .finally(() => this.running.delete(id))
    })
  }

  async close(): Promise<void> {
    clearInterval(this.watchdog)
    await this.pool.destroy()
  }

  private packOf(id: number | undefined): string {
    const pack = id === undefined ? undefined : this.heartbeats.read(id).pack
    if (pack !== undefined) return `the pack ${this.setup.packs[pack]!.manifest.name}`
    // The fault came between two works, from something that a pack's code had started.
    const withCode = this.setup.packs.filter(({codePath}) => codePath).map(({manifest}) => manifest.name)
    return withCode.length > 0 ? `one of the packs with code (${withCode.join(', ')})` : 'the host'
  }

  private crash(id: number | undefined, error: unknown): TagsBotError {
    // An error loses its class and code on its way from the worker.
    const message = messageOf(error)
    if (/^The pack \w+ failed to load/.test(message)) return new TagsBotError('BROKEN_PACK', message)
    const cure = 'Mend the pack or leave it out.'
    return new TagsBotError('WORKER_CRASHED', `A worker crashed in ${this.packOf(id)}: ${message}. ${cure}`, {
      cause: error,
    })
  }

  /** It counts its own rounds and not the time, so that a machine's sleep is not taken for a hang. */
  private lookForHangs(): void {
    for (const [id, task] of this.running) {
      const {pack, steps} = this.heartbeats.read(id)
      task.stillFor = pack !== undefined && steps === task.steps ? task.stillFor + WATCH_EVERY_MS : 0
      task.steps = steps
      if (task.stillFor < this.timeoutSeconds * 1000) continue
      const fault = `A worker hung in ${this.packOf(id)}, which gave no answer for ${this.timeoutSeconds}s.`
      this.failAll(
        new TagsBotError('WORKER_HUNG', `${fault} Mend the pack, or raise --pack-timeout if it is only slow.`),
      )
    }
  }

  private failAll(error: TagsBotError): void {
    this.failure ??= error
    for (const {fail} of this.running.values()) fail(this.failure)
  }
}
