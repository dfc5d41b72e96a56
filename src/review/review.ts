import {shellWord} from '../cli/text.js'
import {TagsBotError} from '../errors.js'
import type {Vocabulary} from '../kit/vocabulary.js'
import type {SamplePlan} from '../schemas/generated/verdicts.js'
import type {ReviewSettings} from './flags.js'
import {DEFAULT_MIN_PRECISION, lowerBound, percent} from './precision.js'
import {openRun} from '../proposals/reviewed-run.js'
import {drawWatched, type Watch} from './sample.js'
import {serveReview} from './server.js'
import {ReviewSession} from './session.js'
import {reviewerName} from './signature.js'
import {VerdictStore} from './verdict-store.js'

export interface ReviewRequest extends ReviewSettings {
  port: number
}

export interface OpenReview {
  address: {url: string; verdicts: string; rules: number; sample: SamplePlan}
  nextCommand: string
  close(): Promise<void>
}

function approveCommand({paths, minPrecision, reviewDir, allowIncomplete}: ReviewRequest): string {
  return [
    ...['tags-bot', 'approve', ...paths],
    ...(minPrecision === DEFAULT_MIN_PRECISION ? [] : ['--min-precision', String(minPrecision)]),
    ...(reviewDir === undefined ? [] : ['--review-dir', reviewDir]),
    ...(allowIncomplete ? ['--allow-incomplete'] : []),
    ...['--out', 'DIR'],
  ]
    .map(shellWord)
    .join(' ')
}

export async function startReview(request: ReviewRequest, vocabulary: Vocabulary, watch: Watch): Promise<OpenReview> {
  const {log, signal} = watch
  const {minPrecision} = request
  const run = await openRun(request, signal)
  for (const gap of run.set.gaps) log.warn(gap)
  const store = await VerdictStore.open(run, request.sample ?? {})
  try {
    const {sample} = store.state
    const rules = await drawWatched(run.set, sample, watch)
    if (rules.length === 0) {
      throw new TagsBotError('NOTHING_TO_REVIEW', 'The run proposes no tags, so there is nothing to review.')
    }
    const best = lowerBound(sample.size, sample.size)
    if (best < minPrecision && rules[0]!.count > sample.size) {
      const fault = `Even ${sample.size} right of ${sample.size} gives a lower bound of only ${percent(best)}`
      log.warn(`${fault}, so no larger rule can pass. Raise --sample-size, or lower --min-precision.`)
    }
    const nextCommand = approveCommand(request)
    const settings = {reviewer: reviewerName(request.by), minPrecision, vocabulary, nextCommand, gaps: run.set.gaps}
    const server = await serveReview(new ReviewSession(rules, store, settings), request.port, log)
    return {
      address: {url: server.url, verdicts: store.path, rules: rules.length, sample},
      nextCommand,
      close: () => server.close().finally(() => store.close()),
    }
  } catch (error) {
    await store.close()
    throw error
  }
}
