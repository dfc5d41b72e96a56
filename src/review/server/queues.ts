// Each policy's types or rules, in the one shape that the page lists.
import {formatNumber} from '../../messages/text.js'
import {tagName} from '../../sampling/samples.js'
import type {DrawnType} from '../../sampling/type-sampler.js'
import type {TypeOutcome} from '../../schemas/generated/approval.js'
import {AuditReview} from '../audit/audit-review.js'
import {outcomesOf} from '../audit/outcomes.js'
import {describeBarToRules, describeHeldUp, describeKept, describeLeftOut, describeLength} from '../audit/wording.js'
import type {RuleReview} from '../by-rule/rule-review.js'
import {isDecided, rightNeeded} from '../by-rule/rule-status.js'
import {describeDecision, splitTag} from '../logbook/decisions.js'
import {scoreOf, totalOf} from '../logbook/verdict.js'
import {tally} from '../tally.js'
import type {LeftOut, Queue} from './api.js'

function typeQueue(audit: TypeOutcome, {logbook}: AuditReview): Queue {
  const {type, stage, reason, proposed = 0, kept = 0, verdicts, left, bound, whole} = audit
  return {
    id: type,
    type,
    description: logbook.user.types.type(type)?.description,
    stage,
    reason,
    approval: [describeKept(audit), ...describeLeftOut(audit)],
    warnings: [...describeHeldUp(audit), ...describeLength(audit)],
    proposed,
    kept,
    verdicts,
    left,
    bound: stage === 'screen' || whole ? undefined : bound,
    audit,
  }
}

function ruleQueues(review: RuleReview): Queue[] {
  const terms = review.terms()
  return [...review.rules.values()].map(({id, type, description, count}) => {
    const status = review.statusOf(id)
    const estimate = status.estimate!
    const {proposed, kept} = tally(
      review.drawn.find((drawn) => drawn.type === type)!,
      terms,
      id,
    )
    const needed = rightNeeded(estimate, review.options.minPrecision)
    const toPass =
      needed === null
        ? 'Its sample is too small to pass.'
        : `It passes with ${formatNumber(needed)} right of ${formatNumber(estimate.size)}.`
    const audits = review.standingAudits.filter((audit) => audit.type === type)
    return {
      id,
      type,
      description,
      stage: isDecided(status) ? (status.status as Queue['stage']) : 'open',
      reason: status.reason,
      approval: [describeKept({kept, proposed}), ...(isDecided(status) ? [] : [toPass])],
      warnings: audits.map(describeBarToRules),
      proposed: count,
      kept,
      verdicts: totalOf(estimate),
      left: isDecided(status) ? 0 : estimate.size - totalOf(estimate),
      bound: estimate.whole ? undefined : estimate.lower_bound,
    }
  })
}

export function queuesOf(review: AuditReview | RuleReview): Queue[] {
  return review instanceof AuditReview
    ? outcomesOf(review).map((audit) => typeQueue(audit, review))
    : ruleQueues(review)
}

export function leftOutOf(review: AuditReview | RuleReview): LeftOut[] {
  const {decisions} = review
  const poor =
    review instanceof AuditReview
      ? review.states().flatMap(({rules}) => rules.filter(({status}) => status === 'poor'))
      : []
  const rulesOf = ({type, rules}: DrawnType): LeftOut[] =>
    rules.flatMap(({id, count}) => {
      const [decision, screened] = [decisions.rules.get(id), poor.find((rule) => rule.id === id)]
      const reason =
        decision?.choice === 'dropped'
          ? describeDecision(decision)
          : screened && `${scoreOf(screened.counts)} in its screen`
      return reason ? {kind: 'rule', name: id, type, reason, tags: count} : []
    })
  const tagsOf = ({type, supports}: DrawnType): LeftOut[] =>
    [...decisions.tags].flatMap(([key, decision]) => {
      if (splitTag(decision.name).type !== type) return []
      const own = supports.filter(({isDropped, value = ''}) => isDropped && tagName({type, value}) === key)
      return {
        kind: 'tag',
        name: decision.name,
        type,
        reason: describeDecision(decision),
        tags: own.reduce((sum, {count}) => sum + count, 0),
      }
    })
  return review.drawn.flatMap((drawn) => [...rulesOf(drawn), ...tagsOf(drawn)])
}
