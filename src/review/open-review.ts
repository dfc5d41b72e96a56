import type {Vocabulary} from '../kit/vocabulary.js'
import type {Monitor} from '../messages/monitor.js'
import {type JoinedRun, openRun, type RunChoice} from '../proposals/joined-run.js'
import {chooseTags} from '../proposals/tag-filter.js'
import {drawForReview} from '../sampling/review-draw.js'
import {ruleVersionsIn} from '../sampling/rule-versions.js'
import type {SamplePlan} from '../schemas/generated/verdicts.js'
import {findVerdicts, importVerdicts, type StoredVerdicts} from './by-rule/verdict-file.js'
import type {Logbook} from './logbook/logbook.js'
import {contentHashOf, type LogbookChoice, openLogbook} from './logbook/open-logbook.js'
import type {ReviewSource} from './review.js'

/** What `review` and `approve` must agree on. */
export interface ReviewSettings extends RunChoice, LogbookChoice {
  minPrecision: number
  sample: Partial<SamplePlan>
  types?: readonly string[]
  /** Stands in for the random salt of an audit's samples. */
  pinnedSalt?: string
}

export interface ReviewContext extends Monitor {
  vocabulary: Vocabulary
}

export interface ReviewedRun {
  run: JoinedRun
  source: ReviewSource
  logbook: Logbook
  logbookPath: string
  /** Its verdicts.json, if a review by rule was begun. */
  stored?: StoredVerdicts
  /** Asked for with --sample-size, or begun that way. */
  isByRule: boolean
}

export async function openReviewedRun(
  settings: ReviewSettings,
  inRun: Parameters<typeof openLogbook>[2],
  context: ReviewContext,
): Promise<ReviewedRun> {
  const run = await openRun(settings, context.signal)
  for (const warning of run.warnings) context.log.warn(warning)
  chooseTags({types: settings.types}, run.manifest, context.vocabulary)
  const stored = await findVerdicts(run)
  const {logbook, path} = openLogbook(run, settings, inRun, context)
  const source: ReviewSource = {
    contentHash: contentHashOf(run),
    versions: ruleVersionsIn(run),
    draw: (plan) => drawForReview(run.set, plan, context),
  }
  if (stored) importVerdicts(stored.state, logbook, source.versions)
  return {run, source, logbook, logbookPath: path, stored, isByRule: (stored ?? settings.sample.size) !== undefined}
}
