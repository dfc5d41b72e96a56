import {TagsBotError} from '../errors.js'
import type {ProposalSet} from '../proposals/proposal-set.js'
import type {RunHeader} from '../schemas/generated/proposal.js'
import {Holders} from './holders.js'
import {Dictionary} from './dictionary.js'
import type {Digest} from './digest.js'
import {Hits} from './hits.js'
import {Mentions} from './mentions.js'
import {hitsOf} from './outline.js'
import {type Draw, Sampler} from './sampler.js'
import type {SampleOptions} from './samples.js'
import {Scan} from './scan.js'
import {Spools} from './spool.js'
import {TagCatalog, type TypeSource} from './tag-catalog.js'
import {type Counts, Tally} from './tally.js'

/** What to take from the proposals. */
export interface SurveyPlan {
  sample?: Required<SampleOptions>
  /** Where the spools go. Without it, nothing is counted. */
  folder?: string
  /** Asks for the spools of the subject map and of deprecated tags. */
  vocabularies?: TypeSource[]
  withHits?: boolean
}

/** The places in the memory that the threads share. */
export const SHARED = {nextFile: 0, proposals: 1, isStopped: 2, length: 3} as const

export interface PartTask {
  set: ProposalSet
  plan: SurveyPlan
  thread: number
  shared: Int32Array
}

export interface Part {
  headers: RunHeader[]
  counts?: Counts
  longestRow?: number
  draws?: Draw[]
}

/** Each thread numbers its proposals, tags and branches from a start of its own. */
const NUMBERS_FOR_THREAD = 2 ** 29

/** Reads the files that no other thread has taken. */
export async function surveyPart({set, plan, thread, shared}: PartTask): Promise<Part> {
  const first = thread * NUMBERS_FOR_THREAD
  const dictionary = new Dictionary(first)
  const spools = plan.folder === undefined ? undefined : new Spools(plan.folder, thread)
  const tally = spools && new Tally(spools, dictionary)
  const sampler = plan.sample && new Sampler(plan.sample)
  const mentions = spools && plan.vocabularies && new Mentions(spools, first)
  const digests: Digest[] = [tally ?? [], sampler ?? [], mentions ?? []].flat()
  if (spools && plan.withHits) digests.push(new Hits(spools))
  if (spools && plan.vocabularies) digests.push(new Holders(spools, new TagCatalog(plan.vocabularies)))

  const scan = new Scan(set, dictionary, (outline, n, header) => {
    const hits = hitsOf(outline)
    for (const digest of digests) digest.add(outline, hits, header, first + n)
  })
  let reported = 0
  for (let position; (position = Atomics.add(shared, SHARED.nextFile, 1)) < set.files.length;) {
    for await (const count of scan.read(position)) {
      if (Atomics.load(shared, SHARED.isStopped)) return {headers: []}
      Atomics.add(shared, SHARED.proposals, count - reported)
      reported = count
    }
  }
  const counts = tally?.finish()
  mentions?.finish()
  const longestRow = spools?.flush()
  return {headers: [...scan.headers.values()], counts, longestRow, draws: sampler?.draws}
}

/** A worker's entry. An error would lose its class on the way out, so ours go as data. */
export default async function inWorker(task: PartTask): Promise<Part | Pick<TagsBotError, 'code' | 'message'>> {
  try {
    return await surveyPart(task)
  } catch (error) {
    if (error instanceof TagsBotError) return {code: error.code, message: error.message}
    throw error
  }
}
