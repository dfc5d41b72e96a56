import {setImmediate} from 'node:timers/promises'

import {messageOf, TagsBotError} from '../../errors.js'
import {Heartbeats} from '../../packs/hangs/heartbeats.js'
import {Watchdog} from '../../packs/hangs/watchdog.js'
import {ThreadPool} from '../../threads/pool.js'
import {isLight, type Task, type TaskResult, type WorkerSetup} from '../task.js'
import {hangError} from './hang-error.js'

const TASKS_AT_WORKER = 8

type Threads = ThreadPool<{task: Task; id: number}, TaskResult>

/** Threads that were started together. */
interface ThreadGroup {
  threads: Threads
  tasks: number
}

/** The threads that run the packs. A pack that crashes or hangs one fails every task, by the pack's name. */
export class WorkerPool {
  private readonly groups: ThreadGroup[] = []
  private readonly heartbeats = new Heartbeats()
  /** How to fail each task in flight. */
  private readonly running = new Map<number, (error: Error) => void>()
  private readonly watchdog: Watchdog
  private failure: TagsBotError | undefined
  private nextId = 0

  readonly size: number
  private started = 0

  constructor(
    private readonly setup: Omit<WorkerSetup, 'heartbeats'>,
    /** The last thread starts only once a task needs it. Until then its core serves better for reading. */
    holdsOneBack: boolean,
  ) {
    this.size = setup.workers
    this.watchdog = new Watchdog(this.heartbeats, {seconds: setup.packTimeoutSeconds}, (_, beat, seconds) =>
      this.failAll(hangError(beat, setup.packs, seconds)),
    )
    this.start(holdsOneBack ? Math.max(1, this.size - 1) : this.size)
  }

  run(task: Task): Promise<TaskResult> {
    if (this.failure) return Promise.reject(this.failure)
    if (this.started < this.size && !isLight(task)) this.start(this.size - this.started)
    const loadOf = ({threads, tasks}: ThreadGroup): number => tasks / threads.size
    return this.runIn(
      this.groups.reduce((best, group) => (loadOf(group) < loadOf(best) ? group : best)),
      task,
    )
  }

  async close(): Promise<void> {
    this.watchdog.stop()
    await Promise.all(this.groups.map(({threads}) => threads.close()))
  }

  private start(count: number): void {
    const threads: Threads = new ThreadPool(new URL('worker.js', import.meta.url), count, {
      setup: {...this.setup, heartbeats: this.heartbeats.memory} satisfies WorkerSetup,
      tasksAtOnce: TASKS_AT_WORKER,
      onError: (error) => this.failAll(this.crash(undefined, error)),
    })
    const group = {threads, tasks: 0}
    this.groups.push(group)
    this.started += count
    // A worker's first task loads the packs. A fault in that fails the pool, and so the first real task too.
    for (let thread = 0; thread < count; thread++) this.runIn(group, {items: [], position: 0}).catch(() => {})
  }

  private runIn(group: ThreadGroup, task: Task): Promise<TaskResult> {
    const id = this.nextId++
    this.watchdog.watch(id)
    group.tasks++
    return new Promise<TaskResult>((resolve, fail) => {
      this.running.set(id, fail)
      group.threads
        .run({task, id})
        .then(resolve, (error: unknown) => this.failTask(id, error))
        .finally(() => {
          this.running.delete(id)
          this.watchdog.forget(id)
          group.tasks--
        })
    })
  }

  /** A crash fails all of its thread's tasks at once. The one that was in a pack can name it, so the others let it go first. */
  private async failTask(id: number, error: unknown): Promise<void> {
    if (this.heartbeats.read(id).pack === undefined) await setImmediate()
    this.failAll(this.crash(id, error))
  }

  private packOf(id: number | undefined): string {
    const pack = id === undefined ? undefined : this.heartbeats.read(id).pack
    if (pack !== undefined) return `the pack ${this.setup.packs[pack]!.manifest.name}`
    // The fault came between two works, from something that a pack's code had started.
    const withCode = this.setup.packs.filter(({codePath}) => codePath).map(({manifest}) => manifest.name)
    return withCode.length > 0 ? `one of the packs with code (${withCode.join(', ')})` : 'the host'
  }

  private crash(id: number | undefined, error: unknown): TagsBotError {
    if (error instanceof TagsBotError) return error
    const cure = 'Mend the pack or leave it out.'
    return new TagsBotError('WORKER_CRASHED', `A worker crashed in ${this.packOf(id)}: ${messageOf(error)}. ${cure}`, {
      cause: error,
    })
  }

  private failAll(error: TagsBotError): void {
    this.failure ??= error
    for (const fail of this.running.values()) fail(this.failure)
  }
}
