import {formatNumber, plural, shellWord, table} from '../messages/text.js'
import {reviewCommand} from '../review/next-commands.js'
import type {ReviewSettings} from '../review/open-review.js'
import {describeTypes, mostReadLines} from '../review/terminal.js'
import type {ApprovalCounts, RuleOutcome} from '../schemas/generated/approval.js'
import type {ApprovalResult} from './approve.js'

const RULES_SHOWN = 15

const CAUSES: Record<keyof ApprovalCounts['left_out'], string> = {
  rule_not_approved: 'that no approved rule supports',
  marked_wrong: 'marked wrong',
  marked_unsure: 'marked unsure',
  dropped: 'that a reviewer dropped',
  most_read: 'on the most-read works that nobody has judged',
  not_selected: 'outside --rule, --type or --tag',
  no_evidence: 'without evidence',
  repeated: 'that an earlier proposal gives the same work',
}

/** After an audit, each type's own lines give these, with finer causes. */
const TOLD_BY_TYPE = ['rule_not_approved', 'marked_wrong', 'marked_unsure', 'dropped', 'most_read']

/** Rules that nobody looked at come last, and only they are cut short: what a reviewer found is always shown. */
function ruleLines(heading: string, rules: readonly RuleOutcome[], count: 'kept' | 'proposed'): string[] {
  if (rules.length === 0) return []
  const isUnseen = ({status}: RuleOutcome): boolean => status === 'unjudged' || status === 'unsampled'
  const shown = [...rules.filter((rule) => !isUnseen(rule)), ...rules.filter(isUnseen).slice(0, RULES_SHOWN)]
  const hidden = rules.length - shown.length
  return [
    `${heading} ${plural(rules.length, 'rule')}:`,
    ...table(shown.map((rule) => ['', rule.rule_id, plural(rule[count], 'tag'), rule.reason])),
    ...(hidden > 0 ? [`  …and ${formatNumber(hidden)} more, ${shown.at(-1)!.reason}. List them with --json.`] : []),
    '',
  ]
}

/** After an audit, only the rules that were left out on their own account are worth a line. */
function outcomeLines({audits, rules, left_out: leftOut}: ApprovalResult): string[] {
  if (!audits) return [...ruleLines('Kept', rules, 'kept'), ...ruleLines('Left out', leftOut, 'proposed')]
  const screenedOut = leftOut.filter(({screen}) => screen === 'poor' || screen === 'dropped')
  return [
    ...(audits.length > 0 ? [...describeTypes(audits), ''] : []),
    ...ruleLines('Left out', screenedOut, 'proposed'),
  ]
}

export function describeApproval(result: ApprovalResult): string[] {
  const {out, counts, sampled} = result
  const lines = [...mostReadLines(result.most_read), ...outcomeLines(result)]
  for (const [cause, words] of Object.entries(CAUSES)) {
    const count = counts.left_out[cause as keyof typeof CAUSES] ?? 0
    if (count > 0 && !(result.audits && TOLD_BY_TYPE.includes(cause)))
      lines.push(`Left out ${plural(count, 'tag')} ${words}.`)
  }
  if (counts.right_left_out)
    lines.push(
      `Of the tags that are left out, ${plural(counts.right_left_out, 'was', 'were')} judged right. To approve them too, add --keep-right.`,
    )
  if (counts.added) lines.push(`Took in ${plural(counts.added, 'tag')} that reviewers added.`)
  if (out === null) return lines
  const how = sampled ? '' : ', without sampling'
  return [
    ...lines,
    `Approved ${plural(counts.tags, 'tag')} on ${plural(counts.works, 'work')}${how}, in ${out}`,
    `Rehearse the apply with: tags-bot stage ${shellWord(out)}`,
  ]
}

export function whyNothing(
  {counts, rules, left_out: leftOut, audits, standing_audits: standing}: ApprovalResult,
  settings: ReviewSettings,
): string {
  const start = 'Nothing was approved, so no folder was written'
  if (rules.length > 0) return `${start}: every tag of the approved rules was left out.`
  if (leftOut.length > 0) {
    const review = reviewCommand(settings)
    if (standing || audits?.every(({stage}) => stage === 'failed')) return `${start}: no type has passed its audit.`
    return `${start}: no rule has passed review.\nReview the run with: ${review}\nOr approve without sampling, with --rule ID or --all.`
  }
  if (counts.left_out.not_selected > 0) return `${start}: no tag is within --rule, --type and --tag. Widen them.`
  return `${start}: the run proposes no tag that has evidence.`
}
