// Opens the review that an approval rests on, and records the sheet that it was given.
import {STDIN} from '../input/text/text-input.js'
import type {Monitor} from '../messages/monitor.js'
import {AuditReview} from '../review/audit/audit-review.js'
import type {RuleReview} from '../review/by-rule/rule-review.js'
import {choosePlan, planOfSheet} from '../review/by-rule/sample-plan.js'
import {fixedPlan} from '../review/by-rule/verdict-file.js'
import {mostReadIn} from '../review/most-read/choice.js'
import {mostReadOutcome} from '../review/most-read/progress.js'
import {openByRule, recordSheets, worksIn} from '../review/begin-review.js'
import type {ReviewedRun} from '../review/open-review.js'
import {type FilledSheet, readSheet} from '../review/sheets/read-sheet.js'
import type {Approval} from '../schemas/generated/approval.js'
import type {SamplePlan} from '../schemas/generated/verdicts.js'
import {sha256Of} from '../storage/checksum.js'
import {byAudit, byRule, type Criteria, type CriteriaRequest, withoutSampling} from './criteria.js'

export interface GroundsRequest extends CriteriaRequest {
  /** A sheet that someone filled in. */
  verdictsFile?: string
}

export interface Grounds extends Pick<Approval, 'most_read' | 'verdicts_file'> {
  criteria: Criteria
}

/** The plan of the last samples.csv that `approve` was given for this run. */
function lastPlanOf({logbook}: ReviewedRun): SamplePlan | undefined {
  return logbook.having('rule_samples').findLast(({run}) => run === logbook.user.run)?.rule_samples[0]?.plan
}

function isByRule(reviewed: ReviewedRun, sheet: FilledSheet | undefined): boolean {
  const {logbook} = reviewed
  if (reviewed.isByRule) return true
  // Only samples.csv has rows that nobody typed and no review issued. Other sheets do not say which kind of review they are from.
  if (sheet?.issued.length === 0 && sheet.rows.some(({isTyped}) => !isTyped)) return true
  if (sheet?.issued.length) return false
  return lastPlanOf(reviewed) !== undefined && !logbook.having('start').some(({run}) => run === logbook.user.run)
}

async function openReview(
  reviewed: ReviewedRun,
  sheet: FilledSheet | undefined,
  request: GroundsRequest,
): Promise<AuditReview | RuleReview> {
  const {run, source, logbook, stored} = reviewed
  const {minPrecision, types, keepRight, pinnedSalt} = request
  const options = {minPrecision, keepRight, works: worksIn(sheet ? [sheet] : []), withSamples: false}
  if (!isByRule(reviewed, sheet)) return AuditReview.open(source, logbook, {...options, types, pinnedSalt})
  const onSheet = sheet && sheet.path !== STDIN ? await planOfSheet(sheet.path, run.identity) : undefined
  const last = stored?.state.sample ?? (sheet ? undefined : lastPlanOf(reviewed))
  const plan = choosePlan(request.sample, fixedPlan(stored, logbook), onSheet, last)
  return openByRule(reviewed, plan, {...options, overruled: request.overruleAudits})
}

export async function gatherGrounds(
  reviewed: ReviewedRun,
  request: GroundsRequest,
  monitor: Monitor,
): Promise<Grounds> {
  const {log} = monitor
  const path = request.verdictsFile
  const sheet = path === undefined ? undefined : await readSheet(path, reviewed.run, reviewed.logbook, log)
  const isSampled = !request.all && !request.rules
  const review =
    isSampled || sheet || mostReadIn(reviewed.logbook) ? await openReview(reviewed, sheet, request) : undefined
  if (sheet) await recordSheets([sheet], review!, false, monitor)
  const sampled = (): Criteria =>
    review instanceof AuditReview ? byAudit(review, request, log) : byRule(review!, request, log)
  return {
    criteria: isSampled ? sampled() : withoutSampling(reviewed, request, log),
    most_read: review && mostReadOutcome(review),
    verdicts_file: sheet && path !== STDIN ? {name: sheet.name, sha256: await sha256Of(sheet.path)} : undefined,
  }
}
