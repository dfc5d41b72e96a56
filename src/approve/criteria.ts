// What an approval rests on: the audits, a review by rule, or no sampling at all.
import {UsageError} from '../errors.js'
import type {Log} from '../messages/monitor.js'
import {plural} from '../messages/text.js'
import {standingAudits} from '../review/audit/standing.js'
import type {AuditReview} from '../review/audit/audit-review.js'
import {type AuditedRule, boundOfPart, outcomesOf, rulesOf} from '../review/audit/outcomes.js'
import {describeStanding} from '../review/audit/wording.js'
import type {RuleReview} from '../review/by-rule/rule-review.js'
import {asRuleDecision, fateOfRule, type RuleStatus, statusOf} from '../review/by-rule/rule-status.js'
import {type ApprovalTerms, approvalTerms, barredTypes, type RuleFate} from '../review/fate.js'
import {standingDecisions} from '../review/logbook/decisions.js'
import type {ReviewedRun, ReviewSettings} from '../review/open-review.js'
import {percent} from '../sampling/bounds.js'
import type {Approval, RuleOutcome, StandingAudit, TypeOutcome} from '../schemas/generated/approval.js'
import type {SelectionCounts} from './tag-selector.js'

/** How the user asks for rules to be approved. */
export interface CriteriaRequest extends ReviewSettings {
  all?: boolean
  rules?: readonly string[]
  keepRight?: boolean
  /** The types whose standing audits are overruled. */
  overruleAudits?: readonly string[]
}

/** What decides which rules and tags are approved. */
export interface Criteria {
  terms: ApprovalTerms
  /** What approval.json says of them. */
  record: (
    counts: SelectionCounts,
  ) => Pick<Approval, 'method' | 'sampled' | 'sample' | 'min_precision' | 'audits' | 'standing_audits'>
  statusOf: (ruleId: string, type: string) => RuleStatus & Pick<RuleOutcome, 'screen' | 'seen'>
  warningsAbout?: (rule: RuleOutcome, markedWrong: number) => string[]
}

function requireStanding({overruleAudits = []}: CriteriaRequest, standing: readonly StandingAudit[]): void {
  const idle = overruleAudits.find((type) => !standing.some((audit) => audit.type === type))
  if (idle === undefined) return
  const others = standing.length > 0 ? ` One does against: ${standing.map(({type}) => type).join(', ')}.` : ''
  throw new UsageError(`No audit stands against "${idle}", so there is none to overrule.${others} Take that flag out.`)
}

/** Says what became of each, among the types that the approval is about. */
function standingOn(
  standing: readonly StandingAudit[],
  {keptOfType}: SelectionCounts,
  isOverruled: (type: string) => boolean,
  by: string,
  log: Log,
): StandingAudit[] | undefined {
  const relevant = standing.filter(({type}) => keptOfType.has(type))
  for (const audit of relevant) {
    const {type} = audit
    log.warn(
      isOverruled(type)
        ? `You have overruled an audit, and approval.json says so: ${describeStanding(audit)}.`
        : `Only the tags of ${type} that were judged right are approved: ${describeStanding(audit)}. To approve the others in spite of it, add --overrule-audit ${type}`,
    )
  }
  return relevant.length > 0
    ? relevant.map((audit) => (isOverruled(audit.type) ? {...audit, overruled_by: by} : audit))
    : undefined
}

/** --all respects a rejection and a failed audit. Naming the rule overrules both. */
export function withoutSampling({logbook, source}: ReviewedRun, request: CriteriaRequest, log: Log): Criteria {
  const {rules: named, minPrecision, overruleAudits = []} = request
  const decisions = standingDecisions(logbook, source.versions)
  const standing = standingAudits(logbook, minPrecision, false)
  requireStanding(request, standingAudits(logbook, minPrecision, true))
  const barring = named ? [] : standing.filter(({type}) => !overruleAudits.includes(type))
  const decided = (id: string): RuleStatus => {
    const decision = decisions.rules.get(id)
    return statusOf(undefined, decision && asRuleDecision(decision), minPrecision)
  }
  const status = (id: string, type = ''): RuleStatus => {
    if (!named && decided(id).status === 'rejected') return decided(id)
    if (barring.some((audit) => audit.type === type)) return {status: 'failed', reason: `${type} failed its audit`}
    return {status: 'unsampled', reason: 'approved without sampling', decision: decided(id).decision}
  }
  const rules = new Map(
    [...(named ?? decisions.rules.keys())].map((id): [string, RuleFate] => [id, fateOfRule(status(id))]),
  )
  const otherTypes = {rules, otherRules: named ? 'not_selected' : 'kept'} as const
  const terms = approvalTerms(
    {types: barredTypes(barring, decisions), otherTypes},
    logbook,
    decisions,
    request.keepRight,
  )
  return {
    terms: named ? {...terms, droppedTags: new Set()} : terms,
    record(counts) {
      const touched = standing.filter(({type}) => !named || counts.keptOfType.get(type))
      const isOverruled = (type: string): boolean => !barring.some((audit) => audit.type === type)
      return {
        method: named ? 'rule' : 'all',
        sampled: false,
        standing_audits: standingOn(touched, counts, isOverruled, logbook.user.reviewer, log),
      }
    },
    statusOf: status,
    warningsAbout({rule_id: id, status: outcome}, wrong): string[] {
      if (outcome !== 'unsampled') return []
      return [
        decided(id).status === 'rejected' && `--rule approves ${id}, although it was ${decided(id).reason}`,
        decisions.changedRules.has(id) &&
          `${id} is approved without sampling. It was dropped once, and has changed since.`,
        wrong > 0 && `${id} is approved without sampling, although it has ${plural(wrong, 'tag')} marked wrong.`,
      ].filter((warning) => warning !== false)
    },
  }
}

export function byRule(review: RuleReview, request: CriteriaRequest, log: Log): Criteria {
  const {minPrecision, overruleAudits = []} = request
  const {plan, standingAudits: standing, logbook} = review
  requireStanding(request, standing)
  return {
    terms: review.terms(),
    record: (counts) => ({
      method: 'review',
      sampled: true,
      sample: plan,
      min_precision: minPrecision,
      standing_audits: standingOn(
        standing,
        counts,
        (type) => overruleAudits.includes(type),
        logbook.user.reviewer,
        log,
      ),
    }),
    statusOf: (id) => review.statusOf(id),
  }
}

/** --tag keeps a part of what was audited, and so does a choice of most-read works that came after the audit began. */
function narrowed(outcome: TypeOutcome, counts: SelectionCounts, minPrecision: number, log: Log): TypeOutcome {
  const {type, stage, tags, audited_bound: audited = outcome.bound} = outcome
  const [isByTag, kept] = [counts.narrowedTypes.has(type), counts.keptOfType.get(type)!]
  const part = isByTag && {
    kept,
    left_out: {...outcome.left_out, not_selected: outcome.kept! - kept},
    ...(stage === 'passed' && {bound: boundOfPart(audited, tags, kept), audited_bound: audited}),
  }
  const {bound} = {...outcome, ...part}
  if (stage === 'passed' && bound < minPrecision && kept > 0) {
    const [which, fix] = isByTag
      ? ['that --tag keeps', 'For a bound of its own, drop the other tags in the review, and audit the rest.']
      : ['outside the most-read works', 'Judge those works to have the whole bound.']
    log.warn(
      `The bound of ${percent(audited)} is for all of ${type}. For the part ${which}, it is only ${percent(bound)}. ${fix}`,
    )
  }
  return {...outcome, ...part}
}

export function byAudit(review: AuditReview, {minPrecision, overruleAudits = []}: CriteriaRequest, log: Log): Criteria {
  if (overruleAudits.length > 0)
    throw new UsageError(
      '--overrule-audit needs another ground for the approval: add --all, or review the run by rule.',
    )
  // One rule of a pack with code may give tags of several types.
  const rules = new Map<string, Omit<AuditedRule, 'rule_id'>>()
  for (const {rule_id: id, ...rule} of review.states().flatMap((state) => rulesOf(state, review.logbook)))
    if (rules.get(id)?.status !== 'passed') rules.set(id, rule)
  return {
    terms: review.terms(),
    record: (counts) => ({
      method: 'review',
      sampled: true,
      min_precision: minPrecision,
      audits: outcomesOf(review)
        .filter(({type}) => counts.keptOfType.has(type))
        .map((outcome) => narrowed(outcome, counts, minPrecision, log)),
    }),
    statusOf: (id) => rules.get(id) ?? {status: 'unjudged', reason: 'not reviewed'},
  }
}
