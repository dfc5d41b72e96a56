/** @import {RuleView} from '../views.js' */

export const STATUS_NAMES = {
  unjudged: '',
  partial: 'In progress',
  passed: 'Passed',
  failed: 'Failed',
  accepted: 'Accepted',
  rejected: 'Rejected',
}

/** @param {RuleView} rule */
export function isKept({status}) {
  return status === 'passed' || status === 'accepted'
}

/** @param {RuleView} rule */
export function isDecided({status}) {
  return status !== 'unjudged' && status !== 'partial'
}

/** @param {RuleView} rule */
export function judgedOf({estimate}) {
  return estimate.right + estimate.wrong + estimate.unsure
}

/** @param {number} count */
export function number(count) {
  return count.toLocaleString('en')
}

/**
 * Rounds down, so that a rule just short of the target never reads as if it had reached it.
 * @param {number | null} share
 */
export function percent(share) {
  return share === null ? '–' : `${(Math.floor(share * 1000 + 1e-9) / 10).toFixed(1)}%`
}

/**
 * What a rule needs to pass, or why it was decided.
 * @param {RuleView} rule
 * @param {number} minPrecision
 */
export function outlookOf(rule, minPrecision) {
  if (isDecided(rule)) {
    const reason = rule.reason[0].toUpperCase() + rule.reason.slice(1)
    return /[.!?]$/.test(reason) ? reason : `${reason}.`
  }
  const {size, whole} = rule.estimate
  const target = `${+(minPrecision * 100).toFixed(6)}%`
  if (whole) return `This rule is small, so it is reviewed whole. It passes with a precision of ${target} or more.`
  return `A random ${number(size)} of its ${number(rule.count)} tags. It passes when all are judged and the lower bound reaches ${target}.`
}
