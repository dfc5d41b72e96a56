import {firstFew, formatNumber, plural, shellWord, table} from '../messages/text.js'
import {percent} from '../sampling/bounds.js'
import type {Finding, MostReadOutcome, TypeOutcome, VerdictGroup} from '../schemas/generated/approval.js'
import {describeHeldUp, describeLeftOut, describeLength, dropFlags} from './audit/wording.js'
import {isDecided} from './by-rule/rule-status.js'
import {totalOf} from './logbook/verdict.js'
import {describeMostRead} from './most-read/progress.js'
import {approveCommand, reviewCommand} from './next-commands.js'
import type {ReviewSettings} from './open-review.js'
import type {ReviewResult} from './review-in-files.js'
import type {OpenPage} from './review-on-page.js'

const TAGS_SHOWN = 6

function groupsLine(heading: string, groups: readonly VerdictGroup[], count = groups.length): string {
  const score = (right: number, total: number): string =>
    `${formatNumber(right)} of ${formatNumber(total)}${right < total ? ` (${percent(right / total)})` : ''}`
  const shown = groups.slice(0, count).map((group) => `${group.name} ${score(group.right, totalOf(group))}`)
  const rest = groups.slice(count)
  const sum = (countOf: (group: VerdictGroup) => number): number => rest.reduce((all, group) => all + countOf(group), 0)
  const others =
    rest.length > 0
      ? `; the next ${formatNumber(rest.length)}, which --json lists, ${score(
          sum(({right}) => right),
          sum(totalOf),
        )}`
      : ''
  return `${heading}: ${shown.join(', ')}${others}.`
}

function findingLines({findings}: TypeOutcome): string[] {
  if (!findings) return []
  const rowsOf = (heading: string, found: readonly Finding[]): string[][] =>
    found.map(({name, errors, judged}, at) => [
      '',
      at === 0 ? heading : '',
      `${formatNumber(errors)} of ${formatNumber(judged)}`,
      name,
    ])
  return [
    'It failed. Its errors were in:',
    ...table([
      ...rowsOf('rules', findings.rules),
      ...rowsOf('tags', findings.tags),
      ...rowsOf('works', findings.kinds_of_work),
    ]),
    'What to do next. The flags are those of tags-bot review.',
    ...findings.advice.map((line) => `  ${line}`),
  ]
}

/** What the table's row has no room for. A type that only waits for its verdicts needs none. */
function detailLines(outcome: TypeOutcome): string[] {
  const {
    type,
    stage,
    left_out: leftOut = {},
    by_tag: byTag = [],
    by_work: byWork = [],
    shortcut,
    held_up: heldUp,
  } = outcome
  const isFlawless = outcome.whole && byWork.every((group) => group.right === totalOf(group))
  const hasVerdicts = stage !== 'screen' && byTag.length > 0 && !isFlawless
  const byTagHeading = `Right, by tag${byWork.some(({name}) => name === 'most-read') ? ', outside the most-read works' : ''}`
  const cancels = heldUp?.sheets.map(({name}) => `--cancel-sheet ${shellWord(name)}`) ?? []
  const lines = [
    ...(Object.keys(leftOut).some((cause) => cause !== 'unfinished') ? describeLeftOut(outcome) : []),
    ...(hasVerdicts ? [groupsLine(byTagHeading, byTag, TAGS_SHOWN), groupsLine('Right, by work', byWork)] : []),
    ...describeHeldUp(outcome),
    ...(cancels.length > 0
      ? [
          `Record it with --verdicts. Or, to have its rows asked again, give tags-bot review RUN these flags: ${cancels.join(' ')}`,
        ]
      : []),
    ...describeLength(outcome),
    ...(shortcut && stage === 'audit'
      ? [`To do that, give tags-bot review RUN these flags: ${dropFlags(shortcut)}`]
      : []),
    ...findingLines(outcome),
  ]
  return lines.length > 0 ? ['', type, ...lines.map((line) => `  ${line}`)] : []
}

export function describeTypes(types: readonly TypeOutcome[]): string[] {
  const rows = types.map(
    ({type, stage, kept = 0, proposed = 0, added, verdicts, bound, whole, reason, attempt = 1}) => [
      type,
      stage,
      `${formatNumber(kept)} of ${formatNumber(proposed)}${added ? `, +${formatNumber(added)} added` : ''}`,
      formatNumber(verdicts),
      bound > 0 && !whole ? percent(bound) : '-',
      `${reason}${attempt > 1 ? ` (attempt ${attempt})` : ''}`,
    ],
  )
  return [
    ...table([['Type', 'Stage', 'Tags to approve', 'Verdicts', 'Bound', ''], ...rows]),
    ...types.flatMap(detailLines),
  ]
}

export function mostReadLines(outcome: MostReadOutcome | undefined): string[] {
  if (!outcome) return []
  const [first, ...rest] = describeMostRead(outcome)
  return [first!, ...rest.map((line) => `  ${line}`), '']
}

function describeRules(rules: NonNullable<ReviewResult['by_rule']>): string[] {
  const begun = rules.filter(({status}) => status !== 'unjudged')
  return [
    ...table(begun.map(({rule_id: id, status, reason}) => [id, status, reason])),
    `${formatNumber(rules.filter(isDecided).length)} of ${plural(rules.length, 'rule')} decided.`,
  ]
}

function nextStep({done, sheet, types}: ReviewResult, settings: ReviewSettings): string[] {
  if (done) return types?.every(({kept, added}) => !kept && !added) ? [] : [`Next: ${approveCommand(settings)}`]
  if (!sheet) return [`Next: ${reviewCommand(settings)}, with --sheet FILE for a spreadsheet`]
  const path = shellWord(sheet.path)
  return [
    `Fill in its verdict column with right, wrong or unsure. Next: ${reviewCommand(settings)} --verdicts ${path} --sheet ${path}`,
  ]
}

export function describeReview(result: ReviewResult, settings: ReviewSettings): string[] {
  const {recorded, types, by_rule: rules = [], sheet, sheets_out: out, labels, cases} = result
  return [
    ...(recorded === undefined ? [] : [`Recorded ${plural(recorded, 'verdict')}.`]),
    ...mostReadLines(result.most_read),
    ...(types ? describeTypes(types) : describeRules(rules)),
    '',
    ...(out
      ? [
          `Sheets that have not come back: ${firstFew(
            out.map(({name, rows}) => `${name} (${plural(rows, 'row')})`),
            5,
          )}`,
        ]
      : []),
    ...(labels ? [`Wrote labels for ${plural(labels.works, 'work')} to ${labels.path}`] : []),
    ...(cases ? [`Added ${plural(cases.cases, 'case')} to ${cases.path}`] : []),
    ...(sheet
      ? [`Wrote ${plural(sheet.rows, 'row')} to ${sheet.path}${sheet.rows === 0 ? ': all is decided.' : ''}`]
      : []),
    ...nextStep(result, settings),
  ]
}

export function describeOpening(page: OpenPage): string[] {
  const {types, rules, verdicts} = page.summary()
  const what = types ? plural(types.length, 'type') : plural(rules, 'rule')
  return [`Review ${what} at ${page.url}`, `Verdicts are saved as you go, in ${verdicts}`, 'Stop with Ctrl-C.']
}

export function describeClosing(page: OpenPage, settings: ReviewSettings): string[] {
  const {types, most_read: mostRead} = page.summary()
  return [
    ...mostReadLines(mostRead),
    ...(types ? [...describeTypes(types), ''] : []),
    `Next: ${approveCommand(settings)}`,
  ]
}
