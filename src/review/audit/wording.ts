// A type's state in sentences, for the terminal and the page alike.
import {firstFew, formatNumber, plural, shellWord} from '../../messages/text.js'
import type {Shortcut, StandingAudit, TypeLeftOut, TypeOutcome} from '../../schemas/generated/approval.js'
import {scoreOf} from '../logbook/verdict.js'

/** With so many verdicts to go, the errors so far are about as common as the target allows. */
const DOUBTFUL_AUDIT = 1000

const CAUSES: Record<keyof TypeLeftOut, string> = {
  unfinished: 'until it passes',
  failed_audit: 'as its audit failed',
  poor_rules: 'from rules that the screen found poor',
  dropped_rules: 'from dropped rules',
  dropped_tags: 'with a dropped tag',
  marked_wrong: 'marked wrong',
  marked_unsure: 'marked unsure',
  most_read: 'on most-read works, until they are judged',
  not_selected: 'outside --tag',
}

export function describeKept({
  kept = 0,
  proposed = 0,
  added = 0,
}: Pick<TypeOutcome, 'kept' | 'proposed' | 'added'>): string {
  const more = added > 0 ? `, and ${formatNumber(added)} that reviewers added` : ''
  return `${formatNumber(kept)} of ${plural(proposed, 'proposed tag')} will be approved${more}.`
}

export function describeLeftOut({
  left_out: leftOut = {},
  rules_left_out: rules = [],
  dropped_tags: tags = [],
  spared = 0,
}: TypeOutcome): string[] {
  const causes = Object.entries(CAUSES).flatMap(([cause, words]) => {
    const count = leftOut[cause as keyof TypeLeftOut]
    return count ? `${formatNumber(count)} ${words}` : []
  })
  return [
    causes.length > 0 && `Left out: ${causes.join('; ')}.`,
    rules.length > 0 && `Rules left out: ${firstFew(rules, 5)}.`,
    tags.length > 0 && `Tags dropped: ${firstFew(tags, 5)}.`,
    spared > 0 &&
      `${plural(spared, 'tag stays', 'tags stay')} in spite of a drop, as judged right or added by a reviewer.`,
  ].filter((line) => line !== false)
}

export function describeHeldUp({held_up: heldUp}: TypeOutcome): string[] {
  if (!heldUp) return []
  const sheets = heldUp.sheets.map(
    ({name, by, at, rows}) =>
      `The sheet ${name}, which ${by} wrote on ${at.slice(0, 10)}, has ${formatNumber(rows)} of them and has not come back.`,
  )
  const verdicts = plural(heldUp.verdicts, 'verdict does', 'verdicts do')
  return [
    [
      `The bound is waiting: ${verdicts} not count until the ${plural(heldUp.skipped, 'sample before them is', 'samples before them are')} judged.`,
      ...sheets,
    ].join(' '),
  ]
}

export function describeLength({
  is_long: isLong,
  left,
  left_at_most: most = left,
  shortcut,
  proposed = 0,
  stage,
}: TypeOutcome): string[] {
  const lines: string[] = []
  if (isLong || (shortcut && stage === 'audit')) {
    const perhaps = most > left ? `, and perhaps ${formatNumber(most)}` : ''
    lines.push(`This audit ${isLong ? 'is going to' : 'may'} be long: about ${plural(left, 'more verdict')}${perhaps}.`)
    if (left >= DOUBTFUL_AUDIT) lines.push('It may well fail before that.')
  }
  if (shortcut) {
    const drops = shortcut.drop.map(
      ({kind, name, errors, judged}) => `the ${kind} ${name} (${errors} of ${judged} not right)`,
    )
    lines.push(
      `Dropping ${drops.join(' and ')} costs ${formatNumber(shortcut.cost)} of ${plural(proposed, 'tag')}, ` +
        `and the rest is likely to pass in about ${plural(shortcut.left, 'verdict')}.`,
    )
  } else if (isLong) lines.push('No tag or rule stands out as the cause yet.')
  return lines.length > 0 ? [lines.join(' ')] : []
}

export function dropFlags({drop}: Shortcut): string {
  return drop.map(({kind, name}) => `--drop-${kind} ${shellWord(name)}`).join(' ')
}

export function describeStanding({type, audit}: StandingAudit): string {
  const end = audit.stage === 'failed' ? 'failed' : 'found errors and was not finished'
  return `the audit of ${type} ${end} (${scoreOf(audit)}, begun on ${audit.at.slice(0, 10)} in the run ${audit.run})`
}

export function describeBarToRules(audit: StandingAudit): string {
  return `No rule of ${audit.type} can pass: ${describeStanding(audit)}, and stands.`
}
