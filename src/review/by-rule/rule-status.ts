import {formatNumber} from '../../messages/text.js'
import {exactPercent, lowerBound, percent} from '../../sampling/bounds.js'
import type {Estimate, RuleOutcome} from '../../schemas/generated/approval.js'
import type {RuleDecision} from '../../schemas/generated/verdicts.js'
import type {RuleFate} from '../fate.js'
import type {Decision} from '../logbook/decisions.js'
import {countVerdicts, type Verdict} from '../logbook/verdict.js'

/** Whether a rule is approved, and why. */
export type RuleStatus = Pick<RuleOutcome, 'status' | 'reason' | 'decision' | 'estimate' | 'earlier_samples'>

export function isApproved({status}: RuleStatus): boolean {
  return status === 'passed' || status === 'accepted' || status === 'unsampled'
}

export function isDecided({status}: RuleStatus): boolean {
  return status !== 'unjudged' && status !== 'partial'
}

export function fateOfRule(rule: RuleStatus): RuleFate {
  return isApproved(rule) ? 'kept' : rule.status === 'rejected' ? 'rule_dropped' : 'rule_not_approved'
}

/** In the words of verdicts.json and approval.json. Putting a poor rule into an audit decides nothing here. */
export function asRuleDecision({name, choice, note, by, at}: Decision): RuleDecision {
  const decision = choice === 'dropped' ? 'rejected' : choice === 'accepted' ? choice : 'withdrawn'
  return {rule_id: name, decision, note, by, at}
}

function boundOf(right: number, size: number, whole: boolean): number {
  return whole ? right / size : lowerBound(right, size)
}

export function rightNeeded({size, whole}: Pick<Estimate, 'size' | 'whole'>, minPrecision: number): number | null {
  let right = size
  while (right >= 0 && boundOf(right, size, whole) >= minPrecision) right--
  return right === size ? null : right + 1
}

/** Takes one entry for each sample that was drawn, judged or not. */
export function estimateOf(verdicts: readonly (Verdict | undefined)[], whole: boolean): Estimate {
  const size = verdicts.length
  const {right, wrong, unsure} = countVerdicts(verdicts)
  const judged = right + wrong + unsure
  const precision = judged === 0 ? null : right / judged
  return {size, whole, right, wrong, unsure, precision, lower_bound: boundOf(right, size, whole)}
}

/**
 * A rule passes only once its whole sample is judged: stopping while the verdicts look good would void the bound.
 * It may fail sooner, as stopping when no verdicts could save it lets no bad rule through.
 */
function sampleStatus(estimate: Estimate | undefined, minPrecision: number): RuleStatus {
  if (!estimate || estimate.precision === null) return {status: 'unjudged', reason: 'not reviewed'}
  const {size, whole, right, wrong, unsure} = estimate
  const open = size - right - wrong - unsure
  const best = boundOf(right + open, size, whole)
  const [measure, target] = [whole ? 'exact precision' : 'lower bound', exactPercent(minPrecision)]
  if (open > 0) {
    const [judged, drawn] = [size - open, size].map(formatNumber)
    if (best >= minPrecision) return {status: 'partial', reason: `only ${judged} of ${drawn} samples judged`}
    const reason = `${right} of ${judged} right so far: the ${measure} cannot reach ${target} in a sample of ${drawn}`
    return {status: 'failed', reason}
  }
  const reason = `${right} of ${size} right${unsure > 0 ? `, ${unsure} unsure` : ''}: ${measure} ${percent(best)}`
  return best >= minPrecision ? {status: 'passed', reason} : {status: 'failed', reason: `${reason}, below ${target}`}
}

/** A reviewer's outright decision beats the sample. */
export function statusOf(
  estimate: Estimate | undefined,
  decision: RuleDecision | undefined,
  minPrecision: number,
): RuleStatus {
  if (!decision || decision.decision === 'withdrawn') return {...sampleStatus(estimate, minPrecision), estimate}
  const reason = `${decision.decision} by ${decision.by}${decision.note && `: ${decision.note}`}`
  return {status: decision.decision, reason, decision, estimate}
}
