// Starts the policy that a run is reviewed by.
import {TagsBotError} from '../errors.js'
import type {Monitor} from '../messages/monitor.js'
import {firstFew, plural} from '../messages/text.js'
import {lowerBound, percent} from '../sampling/bounds.js'
import {planRuleDraw} from '../sampling/rule-sampler.js'
import type {SamplePlan} from '../schemas/generated/verdicts.js'
import {AuditReview} from './audit/audit-review.js'
import {describeBarToRules} from './audit/wording.js'
import {checkSheet} from './by-rule/check-sheet.js'
import {type RuleOptions, RuleReview} from './by-rule/rule-review.js'
import {choosePlan} from './by-rule/sample-plan.js'
import {VerdictCopy} from './by-rule/verdict-copy.js'
import {findVerdicts, fixedPlan} from './by-rule/verdict-file.js'
import {chooseMostRead, type MostReadRequest} from './most-read/choice.js'
import type {ReviewedRun, ReviewSettings} from './open-review.js'
import type {Review, ReviewOptions} from './review.js'
import type {FilledSheet} from './sheets/read-sheet.js'
import {recordSheet} from './sheets/record-sheet.js'

export interface BegunReview {
  review: AuditReview | RuleReview
  /** Of a review by rule. */
  copy?: VerdictCopy
}

/** The works of the rows whose tags must be looked up in the run. */
export function worksIn(sheets: readonly FilledSheet[]): string[] {
  return sheets.flatMap(({rows}) => rows.filter((row) => row.verdict && !row.issued).map((row) => row.work_key))
}

export async function openByRule(
  {run, source, logbook, stored}: ReviewedRun,
  plan: SamplePlan,
  options: Omit<RuleOptions, 'plan'>,
): Promise<RuleReview> {
  const review = await RuleReview.open(source, logbook, {...options, plan: planRuleDraw(plan, run.set)})
  review.noteAttempts(stored?.state.entries.flatMap((entry) => ('verdict' in entry ? entry.rule_id : [])) ?? [])
  return review
}

/** Returns how many verdicts were new or changed. */
export async function recordSheets(
  sheets: readonly FilledSheet[],
  review: Review,
  overrule: boolean,
  {log}: Monitor,
): Promise<number> {
  const judgedRules = review instanceof RuleReview ? sheets.flatMap((sheet) => checkSheet(sheet, review, log)) : []
  let recorded = 0
  for (const sheet of sheets) recorded += await recordSheet(sheet, review, overrule, log)
  if (review instanceof RuleReview) review.noteAttempts(judgedRules)
  return recorded
}

async function beginAudit(
  {source, logbook}: ReviewedRun,
  settings: ReviewSettings,
  options: ReviewOptions,
  {log}: Monitor,
): Promise<BegunReview> {
  const {seed} = settings.sample
  const review = await AuditReview.open(source, logbook, {...options, seed, pinnedSalt: settings.pinnedSalt})
  if (seed !== undefined && seed !== review.seed) {
    log.warn(
      `This review began with --seed ${review.seed}, which stays: every attempt is on record. ` +
        'To try a failed type again, use --retry TYPE.',
    )
  }
  review.noteProgress()
  return {review}
}

async function beginByRule(
  reviewed: ReviewedRun,
  settings: ReviewSettings,
  options: ReviewOptions,
  {log}: Monitor,
): Promise<BegunReview> {
  // Read again, as another review may have saved while this one waited for the lock.
  const stored = await findVerdicts(reviewed.run)
  const plan = choosePlan(settings.sample, fixedPlan(stored, reviewed.logbook), undefined, stored?.state.sample)
  const copy = new VerdictCopy(reviewed.run, stored, plan, log)
  const review = await openByRule(reviewed, plan, {...options, onChange: (entry, own) => copy.follow(entry, own)})
  const [largest] = review.rules.values()
  const best = lowerBound(plan.size, plan.size)
  if (best < settings.minPrecision && largest && largest.count > plan.size) {
    const fault = `Even ${plan.size} right of ${plan.size} gives a lower bound of only ${percent(best)}`
    log.warn(`${fault}, so no larger rule can pass. Raise --sample-size, or lower --min-precision.`)
  }
  for (const audit of review.standingAudits)
    log.warn(`${describeBarToRules(audit)} Pass an audit, or approve with --overrule-audit ${audit.type}.`)
  return {review, copy}
}

/** A review by rule needs the review folder's lock. */
export async function beginReview(
  reviewed: ReviewedRun,
  request: ReviewSettings & MostReadRequest,
  sheets: readonly FilledSheet[],
  monitor: Monitor,
): Promise<BegunReview> {
  const {minPrecision, types} = request
  await chooseMostRead(request, reviewed.run.set, reviewed.logbook, monitor)
  const options = {minPrecision, types, works: worksIn(sheets), withSamples: true}
  const begun = await (reviewed.isByRule ? beginByRule : beginAudit)(reviewed, request, options, monitor)
  const {queues, works, drawn, decisions} = begun.review
  if (queues.length === 0 && works.size === 0) {
    const fault = `The run proposes no tags${types ? ' within --type' : ''}, so there is nothing to review.`
    throw new TagsBotError('NOTHING_TO_REVIEW', fault)
  }
  const back = drawn.flatMap(({rules}) => rules.map(({id}) => id)).filter((id) => decisions.changedRules.has(id))
  if (back.length > 0 && !reviewed.logbook.having('verdicts').some(({run}) => run === reviewed.logbook.user.run))
    monitor.log.warn(
      `${plural(back.length, 'dropped rule has', 'dropped rules have')} changed since, and can be approved again: ${firstFew(back, 5)}.`,
    )
  return begun
}
