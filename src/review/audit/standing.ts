// The failures that another way of approving must not pass over in silence.
import type {AuditAttempt, StandingAudit} from '../../schemas/generated/approval.js'
import {decisionsIn, ruleIdIn} from '../logbook/decisions.js'
import type {EntryWith, Logbook} from '../logbook/logbook.js'
import {runIdsIn} from '../logbook/open-logbook.js'
import {attemptOf, auditsOf, lastWords, unpassed} from './attempts.js'

type Setback = EntryWith<'audit'> | EntryWith<'failure'>

/** A pass of a few tags that were all judged says nothing of others, and nor does one of what a reviewer has since put back. */
function passesOf(type: string, logbook: Logbook, minPrecision: number): EntryWith<'audit'>[] {
  const audits = auditsOf(logbook, type)
  const others = unpassed(audits, logbook, minPrecision)
  const isWidened = ({at, audit}: EntryWith<'audit'>): boolean =>
    logbook
      .having('id')
      .flatMap((entry) => (entry.at > at ? decisionsIn(entry) : []))
      .filter(({choice}) => choice !== 'dropped')
      .some((one) => (one.kind === 'tag' ? one.name.startsWith(`${type}:`) : audit.without.includes(ruleIdIn(one))))
  return audits.filter((audit) => !others.includes(audit) && attemptOf(audit, logbook).bound < 1 && !isWidened(audit))
}

/** A type's audits that did not pass, and its failures without one, with no pass since. Only a pass in this run clears its own. */
export function setbacksOf(type: string, logbook: Logbook, minPrecision: number): Setback[] {
  const {run} = logbook.user
  const passes = passesOf(type, logbook, minPrecision)
  const failures = logbook.having('failure').filter(({failure}) => failure.type === type)
  return [...failures, ...unpassed(auditsOf(logbook, type), logbook, minPrecision)].filter(
    (setback) => !passes.some((pass) => pass.at > setback.at && (setback.run !== run || pass.run === run)),
  )
}

function attemptIn(setback: Setback, logbook: Logbook, minPrecision: number): AuditAttempt {
  const {id, run, at, by, failure} = setback
  if (failure) return {run: runIdsIn(run), at, by, current: false, stage: 'failed', ...failure.verdicts, bound: 0}
  // A look at the audit under another target neither fails it nor clears it.
  const began = logbook.having('start').find((entry) => entry.run === run)?.start.min_precision ?? 0
  const hasFailed = lastWords(logbook).some(
    ({audit, stage, min_precision: target}) =>
      audit === id && stage === 'failed' && target <= Math.max(minPrecision, began),
  )
  return {...attemptOf(setback as EntryWith<'audit'>, logbook), stage: hasFailed ? 'failed' : 'audit'}
}

/** With `orGivenUp`, also an audit that was left after its first errors, as a second sample would be a free retry. */
export function standingAudits(logbook: Logbook, minPrecision: number, orGivenUp: boolean): StandingAudit[] {
  const types = new Set(logbook.entries.flatMap(({audit, failure}) => (audit ?? failure)?.type ?? []))
  return [...types].flatMap((type) => {
    const attempts = setbacksOf(type, logbook, minPrecision).map((one) => attemptIn(one, logbook, minPrecision))
    const audit =
      attempts.findLast(({stage}) => stage === 'failed') ??
      attempts.findLast(({wrong, unsure}) => orGivenUp && wrong + unsure > 0)
    return audit ? {type, audit} : []
  })
}
