// The sample is drawn again and a sheet's rows are laid on it, so that deleting or repeating rows cannot change its size.
import type {Log} from '../../messages/monitor.js'
import {didYouMean} from '../../messages/suggestion.js'
import {plural} from '../../messages/text.js'
import type {RuleSamples} from '../../sampling/samples.js'
import {badRow, type FilledSheet, type SheetRow, tagOfRow} from '../sheets/read-sheet.js'
import {isSameText} from '../sheets/same-text.js'
import type {RuleReview} from './rule-review.js'
import {describePlan} from './sample-plan.js'

function ruleOf({rule_id: id, place}: SheetRow, {rules}: RuleReview): RuleSamples {
  const rule = rules.get(id) ?? [...rules.values()].find((one) => isSameText(id, one.id))
  if (rule) return rule
  if (!id) throw badRow(place, 'it names no rule. Put back the rule_id that the sheet had.')
  const guess = didYouMean(id, rules.keys())
  throw badRow(place, `the rule "${id}" proposes nothing in this run.${guess} Check that it is this run's samples.csv.`)
}

/** Only an objection may be about a tag outside the sample. Any other row there means that the samples differ. */
function requireInSample(row: SheetRow, rule: RuleSamples, review: RuleReview, log: Log): void {
  if (
    tagOfRow(
      row,
      rule.samples.filter((sample) => sample.work_key === row.work_key),
    )
  )
    return
  const fault = `${row.work_key} is not in the sample of ${rule.id} (${describePlan(review.plan)})`
  if (row.verdict !== 'wrong' || !row.value) {
    const fix = 'Give the --sample-size and --seed that analyze had, or take out rows that were added.'
    throw badRow(row.place, `${fault}. ${fix}`)
  }
  log.warn(`${row.place}: ${fault}. It is taken as wrong, but does not count in the rule's precision.`)
}

/** Call it before the sheet is recorded. Returns the rules that it has verdicts for. */
export function checkSheet({rows, issued}: FilledSheet, review: RuleReview, log: Log): string[] {
  const counts = new Map<RuleSamples, number>()
  const judged = new Set<string>()
  for (const row of rows.filter((one) => !one.issued && !one.isTyped)) {
    const rule = ruleOf(row, review)
    counts.set(rule, (counts.get(rule) ?? 0) + 1)
    requireInSample(row, rule, review, log)
    if (row.verdict) judged.add(rule.id)
  }
  const most = Math.max(0, ...counts.values())
  if (issued.length === 0 && [...counts.keys()].some(({samples}) => samples.length > most)) {
    log.warn(
      `The sheet has at most ${plural(most, 'row')} a rule, and the sample is drawn with ${describePlan(review.plan)}. ` +
        'If analyze had another --sample-size, give it here too. If it was cut short or rows were deleted, put them back.',
    )
  }
  return [...judged]
}
