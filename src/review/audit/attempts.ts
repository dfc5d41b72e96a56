// The audits that are on record, of any run.
import type {AuditAttempt} from '../../schemas/generated/approval.js'
import type {EntryWith, Logbook} from '../logbook/logbook.js'
import {runIdsIn} from '../logbook/open-logbook.js'
import {totalOf} from '../logbook/verdict.js'
import {FEW_TAGS} from './audit.js'

type Audit = EntryWith<'audit'>

/** Oldest first. */
export function auditsOf(logbook: Logbook, type: string): Audit[] {
  return logbook.having('audit').filter(({audit}) => audit.type === type)
}

/** All of them, where the next is not on record yet. */
export function auditsBefore(opened: Audit | undefined, logbook: Logbook, type: string): Audit[] {
  const audits = auditsOf(logbook, type)
  return opened ? audits.slice(0, audits.indexOf(opened)) : audits
}

/** Only the last word at each target counts: a pass may rest on a slip that was then undone or corrected. */
export function lastWords(logbook: Logbook): EntryWith<'progress'>['progress'][] {
  const entries = logbook.having('progress')
  return [...new Map(entries.map(({progress}) => [`${progress.audit} ${progress.min_precision}`, progress])).values()]
}

/** One that was judged to its last tag, and had too many errors, has spent its chance to pass like any other. */
export function unpassed(audits: readonly Audit[], logbook: Logbook, minPrecision: number): Audit[] {
  if (audits.length === 0) return []
  const passes = lastWords(logbook)
    .filter(({stage, min_precision: target}) => stage === 'passed' && target >= minPrecision)
    .filter((counts) => totalOf(counts) <= FEW_TAGS || counts.right >= minPrecision * totalOf(counts))
  return audits.filter(({id}) => !passes.some(({audit}) => audit === id))
}

export function sinceLastPass(audits: readonly Audit[], logbook: Logbook, minPrecision: number): Audit[] {
  const others = unpassed(audits, logbook, minPrecision)
  return audits.slice(audits.findLastIndex((audit) => !others.includes(audit)) + 1)
}

/** As it was last noted. */
export function attemptOf({id, run, at, by, audit}: Audit, logbook: Logbook): AuditAttempt {
  const last = logbook.having('progress').findLast(({progress}) => progress.audit === id)?.progress
  const {stage = 'audit', right = 0, wrong = 0, unsure = 0, bound = 0} = last ?? {}
  return {
    run: runIdsIn(run),
    at,
    by,
    current: false,
    stage,
    right,
    wrong,
    unsure,
    bound,
    pinned_salt: audit.pinned_salt,
  }
}
