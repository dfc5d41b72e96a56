// The audits that are on record, of any run.
import type {AuditAttempt, StandingAudit} from '../../schemas/generated/approval.js'
import type {EntryWith, Logbook} from '../logbook/logbook.js'
import {runIdsIn} from '../logbook/open-logbook.js'

type Audit = EntryWith<'audit'>

/** Oldest first. */
export function auditsOf(logbook: Logbook, type: string): Audit[] {
  return logbook.having('audit').filter(({audit}) => audit.type === type)
}

/** Only the last word at each target counts: a pass may rest on a slip that was then undone or corrected. */
function lastWords(logbook: Logbook): EntryWith<'progress'>['progress'][] {
  const entries = logbook.having('progress')
  return [...new Map(entries.map(({progress}) => [`${progress.audit} ${progress.min_precision}`, progress])).values()]
}

export function unpassed(audits: readonly Audit[], logbook: Logbook, minPrecision: number): Audit[] {
  if (audits.length === 0) return []
  const passes = lastWords(logbook).filter(
    ({stage, min_precision: target}) => stage === 'passed' && target >= minPrecision,
  )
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

/** A type's last failure without an audit, unless one has passed since. It has spent none of the risk. */
export function earlyFailure(logbook: Logbook, type: string, minPrecision: number): EntryWith<'failure'> | undefined {
  const audits = auditsOf(logbook, type)
  const lastPass = audits.at(-1 - sinceLastPass(audits, logbook, minPrecision).length)
  return logbook.having('failure').findLast(({failure, at}) => failure.type === type && at > (lastPass?.at ?? ''))
}

/**
 * The audits that another way of approving must not pass over in silence: for each type, one that failed with no pass
 * since. With `orGivenUp`, also one that was left after its first errors, as a second sample would be a free retry.
 */
export function standingAudits(logbook: Logbook, minPrecision: number, orGivenUp: boolean): StandingAudit[] {
  const failures = lastWords(logbook).filter(({stage}) => stage === 'failed')
  const types = new Set(logbook.entries.flatMap(({audit, failure}) => (audit ?? failure)?.type ?? []))
  return [...types].flatMap((type) => {
    const attempts = sinceLastPass(auditsOf(logbook, type), logbook, minPrecision).map((entry): AuditAttempt => {
      // It may have passed a lower target since.
      const stage = failures.some(({audit}) => audit === entry.id) ? 'failed' : 'audit'
      return {...attemptOf(entry, logbook), stage}
    })
    const early = earlyFailure(logbook, type, minPrecision)
    if (early) {
      const {run, at, by, failure} = early
      attempts.unshift({run: runIdsIn(run), at, by, current: false, stage: 'failed', ...failure.verdicts, bound: 0})
    }
    const audit =
      attempts.findLast(({stage}) => stage === 'failed') ??
      attempts.findLast(({wrong, unsure}) => orGivenUp && wrong + unsure > 0)
    return audit ? {type, audit} : []
  })
}
