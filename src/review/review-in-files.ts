// A review without the page: it does what the flags ask, says how things stand, and ends.
import {dirname, resolve} from 'node:path'

import {UsageError} from '../errors.js'
import type {MostReadOutcome, RuleOutcome, StandingAudit, TypeOutcome} from '../schemas/generated/approval.js'
import {AuditReview} from './audit/audit-review.js'
import {outcomesOf} from './audit/outcomes.js'
import type {RuleReview} from './by-rule/rule-review.js'
import type {RuleStatus} from './by-rule/rule-status.js'
import {exportCases, exportLabels} from './export.js'
import {lockReviewFolder} from './logbook/logbook-files.js'
import type {MostReadRequest} from './most-read/choice.js'
import {mostReadOutcome} from './most-read/progress.js'
import {beginReview, recordSheets} from './begin-review.js'
import {openReviewedRun, type ReviewContext, type ReviewedRun, type ReviewSettings} from './open-review.js'
import {decisionOn, ruleOrTag} from './scope.js'
import {readSheet} from './sheets/read-sheet.js'
import {cancelSheets, placeOf, sheetsOut} from './sheets/sheets-out.js'
import {requireNothingToLose, writeSheet} from './sheets/write-sheet.js'
import type {WorkLookup} from './work-lookup.js'

export interface FilesRequest extends ReviewSettings, MostReadRequest {
  /** Filled sheets, to record. */
  verdicts?: readonly string[]
  overrule?: boolean
  cancelSheets?: readonly string[]
  dropRules?: readonly string[]
  /** As TYPE:SLUG. */
  dropTags?: readonly string[]
  /** Rules and tags. */
  restore?: readonly string[]
  /** Types. */
  retry?: readonly string[]
  /** The sheet to write. */
  sheet?: string
  rows: number
  /** Without it, no server is asked anything. */
  lookup?: WorkLookup
  exportLabels?: string
  exportCases?: string
}

/** How a review stands. */
export interface Standing {
  /** Whether every type, or every rule, is decided, and every tag of the most-read works is judged. */
  done: boolean
  most_read?: MostReadOutcome
  types?: TypeOutcome[]
  by_rule?: (RuleStatus & Pick<RuleOutcome, 'rule_id'>)[]
  /** The audits that keep a review by rule from passing their types. */
  standing_audits?: StandingAudit[]
}

export interface ReviewResult extends Standing {
  logbook: string
  min_precision: number
  /** How many verdicts were new or changed. */
  recorded?: number
  sheet?: {path: string; rows: number}
  /** The others that have not come back, and how many of their rows have no verdict. */
  sheets_out?: {name: string; rows: number}[]
  labels?: {path: string; works: number}
  cases?: {path: string; cases: number}
}

export function standingOf(review: AuditReview | RuleReview): Standing {
  const mostRead = mostReadOutcome(review)
  const common = {done: review.isDone() && !mostRead?.left, most_read: mostRead}
  if (review instanceof AuditReview) return {...common, types: outcomesOf(review)}
  const {queues, standingAudits: audits} = review
  const rules = queues.map((id) => ({rule_id: id, ...review.statusOf(id)}))
  return {...common, by_rule: rules, standing_audits: audits.length > 0 ? audits : undefined}
}

/** Every name is checked before anything is changed. */
async function changeScope(review: AuditReview | RuleReview, request: FilesRequest): Promise<void> {
  const {dropRules = [], dropTags = [], restore = [], retry = []} = request
  const decisions = [
    ...dropRules.map((name) => decisionOn('drop', {kind: 'rule', name}, '', review)),
    ...dropTags.map((name) => decisionOn('drop', {kind: 'tag', name}, '', review)),
    ...restore.map((name) => decisionOn('restore', ruleOrTag(name, review), '', review)),
  ]
  const audit = review instanceof AuditReview ? review : undefined
  if (!audit && retry.length > 0) throw new UsageError('This is a review by rule, which has no audit to try again.')
  for (const type of retry) audit!.state(type)
  if (decisions.length > 0) await review.decide(decisions)
  for (const type of retry) await audit!.retry(type)
}

async function perform(reviewed: ReviewedRun, request: FilesRequest, context: ReviewContext): Promise<ReviewResult> {
  const {run, logbook} = reviewed
  const {verdicts: filled = [], sheet: path, rows, lookup} = request
  const sheets = []
  for (const one of filled) sheets.push(await readSheet(one, run, logbook, context.log))
  const {review, copy} = await beginReview(reviewed, request, sheets, context)
  const recorded =
    sheets.length > 0 ? await recordSheets(sheets, review, request.overrule ?? false, context) : undefined
  cancelSheets(request.cancelSheets ?? [], logbook)
  await changeScope(review, request)
  let sheet
  if (path !== undefined) {
    if (!filled.some((one) => resolve(one) === resolve(path))) await requireNothingToLose(path, logbook)
    await copy?.save()
    sheet = {path, rows: await writeSheet({path, rows, run, lookup}, review, context)}
  }
  const out = sheetsOut(logbook, path && placeOf(path)).map(({sheet: {name, tags}}) => {
    return {name, rows: tags.filter((key) => !logbook.verdictOn(key)).length}
  })
  return {
    logbook: reviewed.logbookPath,
    min_precision: request.minPrecision,
    ...standingOf(review),
    recorded,
    sheet,
    sheets_out: out.length > 0 ? out : undefined,
    labels: request.exportLabels === undefined ? undefined : await exportLabels(request.exportLabels, review),
    cases: request.exportCases === undefined ? undefined : await exportCases(request.exportCases, review, context),
  }
}

export async function reviewInFiles(request: FilesRequest, context: ReviewContext): Promise<ReviewResult> {
  const reviewed = await openReviewedRun(request, 'required', context)
  // The logbook takes entries from several processes at once, and verdicts.json does not.
  const lock = reviewed.isByRule ? await lockReviewFolder(dirname(reviewed.logbookPath)) : undefined
  try {
    return await perform(reviewed, request, context)
  } finally {
    await lock?.release()
  }
}
