import type {RunLabel} from '../core/classifier.js'
import {messageOf, TagsBotError} from '../errors.js'
import type {Vocabulary} from '../kit/vocabulary.js'
import {Heartbeats} from '../packs/hangs/heartbeats.js'
import {type Patience, Watchdog} from '../packs/hangs/watchdog.js'
import type {PackSetup} from '../packs/load/setup.js'
import {ThreadPool} from '../threads/pool.js'
import type {ClassifierSetup, ClassifierTask, Request, Requests} from './classifier-worker.js'
import {hangError} from './workers/hang-error.js'

/** All that a classifier is made from. The thread makes one for each such object, and keeps it. */
export interface ClassifierPlan {
  packs: PackSetup[]
  run: RunLabel
}

/** Classifies outside a run, on a thread of its own, so that a pack which hangs can be stopped and named. */
export class ClassifierThread {
  private readonly heartbeats = new Heartbeats()
  private readonly thread: ThreadPool<ClassifierTask, unknown>
  private readonly planIds = new Map<ClassifierPlan, number>()

  constructor(
    vocabulary: Vocabulary,
    private readonly patience: Patience,
    private readonly signal?: AbortSignal,
  ) {
    this.thread = new ThreadPool(new URL('classifier-worker.js', import.meta.url), 1, {
      setup: {vocabulary: vocabulary.sources, heartbeats: this.heartbeats.memory} satisfies ClassifierSetup,
      // A crash between two requests harms neither.
      onError: () => {},
    })
  }

  /** One request at a time. `workKeys` are those of its inputs, for an error. */
  async ask<Kind extends keyof Requests>(
    plan: ClassifierPlan,
    request: Request<Kind>,
    workKeys: readonly string[] = [],
  ): Promise<Requests[Kind]['output'][]> {
    this.signal?.throwIfAborted()
    if (!this.planIds.has(plan)) this.planIds.set(plan, this.planIds.size)
    let fail: (error: unknown) => void
    const failure = new Promise<never>((_, reject) => (fail = reject))
    const abort = (): void => fail(this.signal!.reason)
    const watchdog = new Watchdog(this.heartbeats, this.patience, (_, beat, seconds) =>
      fail(hangError(beat, plan.packs, seconds, workKeys[beat.item])),
    )
    this.signal?.addEventListener('abort', abort)
    watchdog.watch(0)
    try {
      return (await Promise.race([this.perform(plan, request), failure])) as Requests[Kind]['output'][]
    } catch (error) {
      if (error instanceof TagsBotError) throw error
      const pack = plan.packs[this.heartbeats.read(0).pack ?? -1]?.manifest.name
      const message = `A worker crashed${pack ? ` in the pack ${pack}` : ''}: ${messageOf(error)}. Fix the pack or leave it out.`
      throw new TagsBotError('WORKER_CRASHED', message, {cause: error})
    } finally {
      watchdog.stop()
      this.signal?.removeEventListener('abort', abort)
    }
  }

  close(): Promise<void> {
    return this.thread.close()
  }

  /** A plan is large, so it is sent only to a thread that lacks it. */
  private async perform(plan: ClassifierPlan, request: Request): Promise<unknown> {
    const planId = this.planIds.get(plan)!
    return (await this.thread.run({planId, request})) ?? this.thread.run({planId, plan, request})
  }
}
