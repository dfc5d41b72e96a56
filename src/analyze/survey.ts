import {statSync} from 'node:fs'
import {availableParallelism} from 'node:os'

import {TagsBotError} from '../errors.js'
import type {ProposalSet} from '../proposals/proposal-set.js'
import type inWorker from './survey-part.js'
import {type Part, type PartTask, SHARED, surveyPart, type SurveyPlan} from './survey-part.js'

/** Each takes about 200 MB. */
const MOST_THREADS = 3
/** Less than this is read before a thread would have started. */
const BYTES_WORTH_THREADS = 4 * 2 ** 20
const YOUNG_HEAP_MB = 48
/** Never reached, but any limit under 2 GB makes V8 collect sooner. */
const OLD_HEAP_MB = 1024
const PROGRESS_EVERY_MS = 200

export interface SurveyWatcher {
  signal?: AbortSignal
  /** `share` is how much of the set is read, from 0 to 1. */
  onProgress?: (proposals: number, share: number) => void
}

function threadsFor({files}: ProposalSet): number {
  let bytes = 0
  const isLarge = files.some(
    ({path}) => (bytes += statSync(path, {throwIfNoEntry: false})?.size ?? 0) > BYTES_WORTH_THREADS,
  )
  return isLarge ? Math.min(MOST_THREADS, availableParallelism(), files.length) : 1
}

async function inThreads(threads: number, task: Omit<PartTask, 'thread'>): Promise<Part[]> {
  const {Piscina} = await import('piscina')
  const pool = new Piscina<PartTask, Awaited<ReturnType<typeof inWorker>>>({
    filename: new URL('survey-part.js', import.meta.url).href,
    minThreads: threads,
    maxThreads: threads,
    resourceLimits: {maxYoungGenerationSizeMb: YOUNG_HEAP_MB, maxOldGenerationSizeMb: OLD_HEAP_MB},
  })
  const read = async (thread: number): Promise<Part> => {
    const outcome = await pool.run({...task, thread})
    if ('code' in outcome) throw new TagsBotError(outcome.code, outcome.message)
    return outcome
  }
  try {
    return await Promise.all(Array.from({length: threads}, (_, thread) => read(thread)))
  } finally {
    await pool.destroy()
  }
}

/** Reads and checks every proposal once, and gives what each thread found. */
export async function survey(
  set: ProposalSet,
  plan: SurveyPlan,
  {signal, onProgress}: SurveyWatcher = {},
): Promise<Part[]> {
  signal?.throwIfAborted()
  const shared = new Int32Array(new SharedArrayBuffer(SHARED.length * Int32Array.BYTES_PER_ELEMENT))
  const threads = threadsFor(set)
  const total = set.files.reduce((sum, {expected}) => sum + (expected ?? Number.NaN), 0)
  const ticker = setInterval(() => {
    const proposals = Atomics.load(shared, SHARED.proposals)
    const filesRead = Math.max(0, Atomics.load(shared, SHARED.nextFile) - threads)
    onProgress?.(proposals, total ? proposals / total : filesRead / set.files.length)
  }, PROGRESS_EVERY_MS)
  const stop = (): number => Atomics.store(shared, SHARED.isStopped, 1)
  signal?.addEventListener('abort', stop)
  try {
    const task = {set, plan, shared}
    const parts = threads > 1 ? await inThreads(threads, task) : [await surveyPart({...task, thread: 0})]
    signal?.throwIfAborted()
    return parts
  } finally {
    clearInterval(ticker)
    signal?.removeEventListener('abort', stop)
  }
}
