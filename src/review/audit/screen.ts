// The screen only chooses the rules. No bound rests on it, so it can be quick: it is Wald's sequential test, with
// whole numbers. A right verdict scores one, and any other costs a penalty.
import type {DrawnRule, DrawnTag} from '../../sampling/type-sampler.js'
import type {RuleOutcome, VerdictCounts} from '../../schemas/generated/approval.js'
import type {ScopeDecision} from '../../schemas/generated/logbook.js'
import {countVerdicts, totalOf, type Verdict} from '../logbook/verdict.js'

/** A rule that is 30% right gets four in a row once in 120 tries. */
export const CLEARING_SCORE = 4
/** A rule that is not shown to be poor by then is left to the audit. */
export const LONGEST_SCREEN = 40
const HIGHEST_PENALTY = 7

export interface RuleScreen {
  status: NonNullable<RuleOutcome['screen']>
  /** The verdicts that decided it. */
  counts: VerdictCounts
  /** The fewest samples that could clear it. */
  needed: DrawnTag[]
}

/** The score stands still for a rule with two and a half times the errors that the target allows. */
function penaltyAt(minPrecision: number): number {
  return Math.min(HIGHEST_PENALTY, Math.max(1, Math.round(1 / (2.5 * (1 - minPrecision)) - 1)))
}

export interface ScreenEvidence {
  /** On the samples that this version of the rule has had. */
  verdicts: readonly Verdict[]
  /** An acceptance belongs to a review by rule, and counts for nothing here. */
  choice?: ScopeDecision['choice']
  verdictOn: (key: string) => Verdict | undefined
}

export function screenRule({samples}: DrawnRule, evidence: ScreenEvidence, minPrecision: number): RuleScreen {
  const {verdicts, choice, verdictOn} = evidence
  const counts = countVerdicts(verdicts)
  const decided = (status: RuleScreen['status']): RuleScreen => ({status, counts, needed: []})
  if (choice === 'dropped' || choice === 'kept') return decided(choice)

  const penalty = penaltyAt(minPrecision)
  const score = counts.right - penalty * (counts.wrong + counts.unsure)
  if (score <= -2 * (penalty + 1)) return decided('poor')
  const wanted = Math.min(CLEARING_SCORE - score, LONGEST_SCREEN - verdicts.length)
  if (wanted <= 0) return decided('cleared')

  const unjudged = samples.filter(({key}) => !verdictOn(key))
  if (unjudged.length > 0) return {status: 'open', counts, needed: unjudged.slice(0, wanted)}
  const all = countVerdicts(samples.map(({key}) => verdictOn(key)))
  return {status: 2 * all.right < totalOf(all) ? 'poor' : 'cleared', counts: all, needed: []}
}
