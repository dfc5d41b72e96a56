// What the verdicts on a uniform sample say about a type: its bound, whether it has passed, and how far it has to go.
import {anytimeBound} from '../../sampling/anytime-bound.js'
import {logOddsOfMore} from '../../sampling/bounds.js'
import type {VerdictCounts} from '../../schemas/generated/approval.js'
import type {AuditProgress} from '../../schemas/generated/logbook.js'
import {countVerdicts, totalOf, type Verdict} from '../logbook/verdict.js'

const RISK = 0.05
export const LONGEST_AUDIT = 2000
/** With so few tags left, an audit is not given up: they are judged to the last, and the right ones approved. */
export const FEW_TAGS = 100
/** The odds against a precision that could pass, at which an audit is given up. */
const HOPELESS_ODDS = 200

/**
 * 1/2, 1/6, 1/12, … of the risk, which add up to all of it. An attempt that passed uses none up: if it was right to
 * pass it cost nothing, and if not, the risk has come true already. So the risk is that of ever passing wrongly.
 */
export function riskAfter(attemptsThatDidNotPass: number): number {
  return RISK / ((attemptsThatDidNotPass + 1) * (attemptsThatDidNotPass + 2))
}

export interface AuditEvidence {
  /** The tags that had no verdict when the audit began. Only they are drawn. */
  fresh: number
  /** On the other tags. */
  earlier: readonly (Verdict | undefined)[]
  /** On the draws, in their order. */
  drawn: readonly (Verdict | undefined)[]
  /** Whether a tag on a most-read work is right. Those are judged apart, and bear on no bound. */
  hasRightApart?: boolean
  risk: number
}

export interface AuditOutcome extends Pick<AuditProgress, 'stage' | 'bound'> {
  counts: VerdictCounts
  whole: boolean
  /** About how many more verdicts it needs. */
  left: number
  /** The same, if errors are as common as the verdicts still allow. */
  leftAtMost: number
}

type BoundAt = (right: number, notRight: number) => number

/** Earlier verdicts may have shaped the rules, so they can lower the bound and never raise it. */
function boundFor({fresh, earlier, risk}: AuditEvidence): BoundAt {
  const earlierRight = countVerdicts(earlier).right
  return (right, notRight) => {
    const bound = anytimeBound({tags: fresh, right, notRight}, risk)
    return Math.min(bound, (earlierRight + Math.round(bound * fresh)) / (earlier.length + fresh))
  }
}

/** Whether the errors are clearly more than an audit of the longest kind could pass with. */
function hasTooManyErrors(right: number, errors: number, target: number): boolean {
  const margin = 4 * Math.sqrt((target * (1 - target)) / LONGEST_AUDIT)
  const passable = Math.max(0.6 * (1 - target), 1 - target - margin)
  return logOddsOfMore(errors, right + errors, passable) >= Math.log(HOPELESS_ODDS)
}

/** A Beta distribution of the share of errors. Before the first verdict it expects 1.5%. */
export function expectedErrors(errors: number, judged: number): {likely: number; high: number} {
  const weight = judged + 50
  const likely = (errors + 0.75) / weight
  // Nine times in ten, the true share is lower.
  return {likely, high: likely + 1.3 * Math.sqrt((likely * (1 - likely)) / (weight + 1))}
}

/** The fewest further verdicts, up to `most`, with which an audit passes if this share of them are errors. */
function verdictsLeft(rate: number, most: number, passesWith: (right: number, errors: number) => boolean): number {
  let [tooFew, enough] = [-1, most]
  while (enough - tooFew > 1) {
    const more = Math.floor((tooFew + enough) / 2)
    const expected = Math.round(more * rate)
    if (passesWith(more - expected, expected)) enough = more
    else tooFew = more
  }
  return enough
}

/** About how many verdicts a new audit of so many tags needs, given what was seen of them. */
export function lengthOfAudit(
  tags: number,
  seen: {errors: number; judged: number},
  risk: number,
  target: number,
): number {
  const passesWith = (right: number, notRight: number): boolean => anytimeBound({tags, right, notRight}, risk) >= target
  return verdictsLeft(expectedErrors(seen.errors, seen.judged).likely, Math.min(tags, LONGEST_AUDIT), passesWith)
}

export function weighAudit(evidence: AuditEvidence, target: number): AuditOutcome {
  const {fresh, earlier, drawn} = evidence
  const boundAt = boundFor(evidence)
  const counts = countVerdicts(drawn)
  const judged = totalOf(counts)
  const [right, errors] = [counts.right, judged - counts.right]
  // Only the verdicts before the first gap count, or a reviewer could pass over the wrong tags.
  const gap = drawn.indexOf(undefined)
  const unbroken = gap === -1 ? counts : countVerdicts(drawn.slice(0, gap))
  const bound = fresh === 0 ? 0 : boundAt(unbroken.right, unbroken.wrong + unbroken.unsure)
  const before = countVerdicts(earlier)
  const takenBack = earlier.length - totalOf(before)
  const decided = (stage: AuditOutcome['stage']): AuditOutcome => ({
    stage,
    bound,
    counts,
    whole: false,
    left: 0,
    leftAtMost: 0,
  })

  if (takenBack === 0 && judged === fresh) {
    const hasRight = right + before.right > 0 || evidence.hasRightApart === true
    return {...decided(hasRight ? 'passed' : 'failed'), bound: Number(hasRight), whole: true}
  }
  if (takenBack === 0 && bound >= target && totalOf(unbroken) > 0) return decided('passed')

  const isNearlyWhole = fresh <= LONGEST_AUDIT && fresh - judged <= FEW_TAGS
  const most = Math.min(fresh, LONGEST_AUDIT) - judged
  const passesWith = (r: number, e: number): boolean => fresh > 0 && boundAt(right + r, errors + e) >= target
  if (!isNearlyWhole && takenBack === 0 && (!passesWith(most, 0) || hasTooManyErrors(right, errors, target)))
    return decided('failed')

  // The screen dwells on small and doubtful rules, so the earlier verdicts count for half in the forecast.
  const expected = expectedErrors(errors + (before.wrong + before.unsure) / 2, judged + totalOf(before) / 2)
  const gaps = drawn.findLastIndex(Boolean) + 1 - judged
  const leftAt = (rate: number): number => Math.max(1, takenBack + Math.max(gaps, verdictsLeft(rate, most, passesWith)))
  const left = leftAt(expected.likely)
  return {...decided('audit'), left, leftAtMost: Math.max(left, leftAt(expected.high))}
}
