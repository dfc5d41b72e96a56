// A type's state, as reviewers, `--json` and approval.json are told of it.
import {formatNumber, plural} from '../../messages/text.js'
import {exactPercent, percent} from '../../sampling/bounds.js'
import {tagName} from '../../sampling/samples.js'
import type {HeldUp, RuleOutcome, TypeLeftOut, TypeOutcome} from '../../schemas/generated/approval.js'
import type {ApprovalTerms} from '../fate.js'
import {describeDecision} from '../logbook/decisions.js'
import type {Logbook} from '../logbook/logbook.js'
import {countVerdicts, scoreOf, totalOf, type Verdict} from '../logbook/verdict.js'
import {sheetsOut} from '../sheets/sheets-out.js'
import {tally} from '../tally.js'
import {attemptOf, auditsBefore, auditsOf, sinceLastPass} from './attempts.js'
import {type AuditReview, termsAfter} from './audit-review.js'
import {findingsOf, verdictGroups} from './findings.js'
import {shortcutOf} from './shortcut.js'
import {isLeftOut, judgedTags, type ScreenedRule, type TypeState} from './type-state.js'

/** An audit of good tags takes one or two hundred verdicts. */
const LONG_AUDIT = 400

export type AuditedRule = Pick<RuleOutcome, 'rule_id' | 'status' | 'reason'> &
  Required<Pick<RuleOutcome, 'screen' | 'seen'>>

/** An audit says nothing of where its errors lie, so a part of its tags must be supposed to hold them all. */
export function boundOfPart(bound: number, tags: number, part: number): number {
  return part === 0 ? 0 : Math.max(0, 1 - ((1 - bound) * tags) / part)
}

function boundsOf({stage, tags, heldBack, outcome: {bound}}: TypeState): Pick<TypeOutcome, 'bound' | 'audited_bound'> {
  if (stage !== 'passed' || heldBack === 0) return {bound: stage === 'screen' ? 0 : bound}
  return {bound: boundOfPart(bound, tags, tags - heldBack), audited_bound: bound}
}

function reasonOf(state: TypeState, left: number, minPrecision: number): string {
  const {stage, rules, tags, outcome, heldBack} = state
  const [{counts, whole}, {bound}] = [outcome, boundsOf(state)]
  const [target, toGo] = [exactPercent(minPrecision), `about ${plural(left, 'verdict')} to go`]
  if (stage === 'screen') {
    const screened = rules.filter(({status}) => status !== 'open').length
    return `${formatNumber(screened)} of ${plural(rules.length, 'rule')} screened, ${toGo}`
  }
  if (tags === 0) return 'every rule or tag was left out'
  if (whole) return stage === 'passed' ? 'only tags that were judged right stay' : 'no tag was marked right'
  if (totalOf(counts) === 0) {
    return stage === 'audit'
      ? `the screen is done, ${toGo}`
      : `too many of its tags are marked wrong to reach ${target}`
  }
  const until = heldBack > 0 ? ', and more once the most-read works are judged' : ''
  if (stage === 'passed') return `${scoreOf(counts)} in the audit: at least ${percent(bound)} are right${until}`
  return `${scoreOf(counts)} in the audit${stage === 'audit' ? `, ${toGo}` : `: the bound will not reach ${target}`}`
}

function attemptsOf(
  {type, opened, outcome}: TypeState,
  {logbook, options}: AuditReview,
): Pick<TypeOutcome, 'attempts' | 'attempt'> {
  const {stage, bound, counts} = outcome
  return {
    attempts: auditsOf(logbook, type).map((audit) => ({
      ...attemptOf(audit, logbook),
      ...(audit === opened && {current: true, stage, ...counts, bound}),
    })),
    attempt: 1 + sinceLastPass(auditsBefore(opened, logbook, type), logbook, options.minPrecision).length,
  }
}

/** The causes are those of a pass. What only the lack of one keeps out is counted apart. */
function approvalOf(
  state: TypeState,
  terms: ApprovalTerms,
): Pick<TypeOutcome, 'proposed' | 'kept' | 'left_out' | 'right_left_out' | 'spared'> {
  const {type, drawn, stage} = state
  const {proposed, kept, rightLeftOut, spared} = tally(drawn, terms)
  const passed = tally(drawn, {...terms, types: new Map([[type, termsAfter(state, true)]])})
  const causes: TypeLeftOut = {
    [stage === 'failed' ? 'failed_audit' : 'unfinished']: passed.kept - kept,
    dropped_tags: passed.dropped,
    dropped_rules: passed.rule_dropped,
    poor_rules: passed.rule_poor,
    marked_wrong: passed.marked_wrong,
    marked_unsure: passed.marked_unsure,
    most_read: passed.most_read,
  }
  const leftOut = Object.fromEntries(Object.entries(causes).filter(([, count]) => count))
  return {proposed, kept, left_out: leftOut, right_left_out: rightLeftOut, spared}
}

function heldUpIn({stage, opened, draws = []}: TypeState, logbook: Logbook): HeldUp | undefined {
  if (stage !== 'audit' || !opened) return undefined
  const asked = draws.slice(0, draws.findLastIndex(({key}) => logbook.verdictOn(key)) + 1)
  const skipped = asked.filter(({key}) => !logbook.verdictOn(key))
  if (!skipped[0]) return undefined
  const keys = new Set(skipped.map(({key}) => key))
  const sheets = sheetsOut(logbook).map(({sheet, by, at}) => {
    return {name: sheet.name, by, at, rows: sheet.tags.filter((key) => keys.has(key)).length}
  })
  const verdicts = asked.length - asked.indexOf(skipped[0]) - skipped.length
  return {verdicts, skipped: skipped.length, sheets: sheets.filter(({rows}) => rows > 0)}
}

function outcomeOf(state: TypeState, review: AuditReview, terms: ApprovalTerms): TypeOutcome {
  const {logbook, decisions, mostRead, options} = review
  const {type, stage, tags, outcome, rules} = state
  const dropped = [...decisions.tags.values()].map(({name}) => name).filter((name) => name.startsWith(`${type}:`))
  const onMostRead = [...mostRead].flatMap((work) => review.tagsOn(work)).filter((tag) => tag.type === type)
  const left = state.left + onMostRead.filter(({key}) => !logbook.verdictOn(key)).length
  const [approval, shortcut] = [approvalOf(state, terms), shortcutOf(state, review)]
  const added = review.addedTags().filter((tag) => tag.type === type)
  return {
    type,
    stage,
    reason: reasonOf(state, left, options.minPrecision),
    tags,
    ...approval,
    spared: approval.spared! + added.filter((tag) => decisions.tags.has(tagName(tag))).length,
    added: added.length,
    verdicts: judgedTags(state, logbook).length + state.drawn.dropped.filter(({key}) => logbook.verdictOn(key)).length,
    ...boundsOf(state),
    whole: stage !== 'screen' && outcome.whole,
    left,
    left_at_most: left + outcome.leftAtMost - outcome.left,
    is_long: stage === 'audit' && outcome.left >= LONG_AUDIT,
    ...attemptsOf(state, review),
    dropped_tags: dropped.length > 0 ? dropped : undefined,
    rules_left_out: rules.filter(isLeftOut).map(({id}) => id),
    ...verdictGroups(state, review),
    shortcut,
    held_up: heldUpIn(state, logbook),
    findings: stage === 'failed' ? findingsOf(state, review, shortcut) : undefined,
  }
}

export function outcomesOf(review: AuditReview): TypeOutcome[] {
  const terms = review.terms()
  return review.states().map((state) => outcomeOf(state, review, terms))
}

function statusOf(
  {status, counts, decision}: ScreenedRule,
  {type, stage}: TypeState,
  isBegun: boolean,
): Pick<RuleOutcome, 'status' | 'reason'> {
  if (decision && status === 'dropped') return {status: 'rejected', reason: describeDecision(decision)}
  if (status === 'poor') return {status: 'failed', reason: `${scoreOf(counts)} in its screen`}
  if (stage === 'passed' || stage === 'failed') return {status: stage, reason: `${type} ${stage} its audit`}
  if (!isBegun) return {status: 'unjudged', reason: 'not reviewed'}
  return {status: 'partial', reason: `the ${stage} of ${type} is not finished`}
}

/** `seen` has every verdict on a rule's tags in this run, from its screen, an audit or an earlier review. */
export function rulesOf(state: TypeState, logbook: Logbook): AuditedRule[] {
  const verdicts = new Map(state.rules.map(({id}) => [id, [] as (Verdict | undefined)[]]))
  const judged = judgedTags(state, logbook)
  for (const {key, rules} of judged) for (const id of rules) verdicts.get(id)?.push(logbook.verdictOn(key))
  return state.rules.map((rule) => {
    return {
      rule_id: rule.id,
      ...statusOf(rule, state, judged.length > 0),
      screen: rule.status,
      seen: countVerdicts(verdicts.get(rule.id)!),
    }
  })
}
