import {workId} from '../../core/work-key.js'
import type {Log} from '../../messages/monitor.js'
import {formatNumber, plural} from '../../messages/text.js'
import {keyOf} from '../../sampling/samples.js'
import type {DrawnTag} from '../../sampling/type-sampler.js'
import type {Logbook} from '../logbook/logbook.js'
import {isWorse, type JudgedTag} from '../logbook/verdict.js'
import {rivalOf, tagToAdd} from '../most-read/added-tags.js'
import type {Review} from '../review.js'
import {badRow, type FilledSheet, namesTag, type SheetRow, tagOfRow} from './read-sheet.js'
import {isSameText} from './same-text.js'

type FilledRow = JudgedTag & {place: string}

/** The tag of a row that no sheet of this review had: one of samples.csv, or one that somebody added. */
function tagOf(row: SheetRow, review: Review, everAdded: readonly JudgedTag[]): Omit<JudgedTag, 'verdict'> {
  const {work_key: work, value, isTyped} = row
  const added = everAdded.filter((tag) => tag.work_key === work)
  const ofType = [...review.tagsOn(work), ...added].filter(({type}) => !row.type || type === row.type)
  const isOfRule = (tag: DrawnTag | JudgedTag): boolean =>
    !row.rule_id || ('rules' in tag && tag.rules.some((id) => isSameText(id, row.rule_id)))
  // What a person typed is taken at its word. Only an objection may leave the value out.
  const [tag, other] =
    isTyped && (value || row.verdict === 'right')
      ? ofType.filter((one) => namesTag(value, one, review.logbook.user.types))
      : [tagOfRow(row, ofType.filter(isOfRule))]
  const exact = other && ofType.filter((one) => one.value === value)
  if (exact && exact.length !== 1)
    throw badRow(
      row.place,
      `"${value}" could be any of several tags of ${work}. Give its type, and its value as the sheet has it.`,
    )
  if (tag) return exact?.[0] ?? tag
  if (!isTyped || row.verdict !== 'right') {
    const fault = `"${value}" is marked ${row.verdict} on ${work}, but the run proposes no such tag there`
    throw badRow(row.place, `${fault}. Fix its work_key, type and value, or take the row out.`)
  }
  const checked = tagToAdd(row, review)
  if (checked.fault !== undefined) throw badRow(row.place, `${checked.fault}. Or take the row out.`)
  return checked.tag
}

/** One for each tag. Where a tag has two rows, the worse verdict stands. */
function verdictsIn({rows}: FilledSheet, review: Review, log: Log): FilledRow[] {
  const verdicts = new Map<string, FilledRow>()
  const everAdded = review.everAdded()
  for (const row of rows) {
    const {verdict, place} = row
    if (!verdict && row.isTyped && row.value)
      log.warn(`${place}: this added row has no verdict, and is passed over. To add "${row.value}", write right.`)
    if (!verdict) continue
    const tag: Omit<JudgedTag, 'verdict'> = row.issued ?? tagOf(row, review, everAdded)
    const {work_key, type, value, added} = tag
    const filled = {work_key, type, value, added, verdict, place}
    const other = verdicts.get(keyOf(filled))?.verdict
    if (other && other !== verdict)
      log.warn(`${place}: "${value}" on ${work_key} is marked both ${other} and ${verdict}. The worse stands.`)
    if (!other || isWorse(verdict, other)) verdicts.set(keyOf(filled), filled)
  }
  const all = [...verdicts.values()]
  for (const row of all) {
    const rival = row.verdict === 'right' && rivalOf(row, all, review)
    if (rival) throw badRow(row.place, `${rival}.`)
  }
  return all
}

/** People may correct their own sheet. Anything else is a second opinion, or an old copy, and cannot clear a tag. */
function replaces(row: FilledRow, {name}: FilledSheet, logbook: Logbook, log: Log): boolean {
  const {place, value, work_key: work, verdict} = row
  const current = logbook.currentVerdict(keyOf(row))!
  const history = logbook.historyOf(keyOf(row))
  const own = history.filter(({entry}) => entry.from_sheet === name && entry.by === logbook.user.reviewer)
  // A verdict that only seconded another's is not the sheet's alone to take back.
  const isOwn = own.includes(current) && history[history.indexOf(current) - 1]?.verdict !== current.verdict
  // A second correction cannot be told from an old copy, so there the worse verdict stands.
  const isWorseAgain = isOwn && isWorse(verdict, current.verdict)
  const isOldCopy = !isWorseAgain && own.some((earlier) => earlier.verdict === verdict)
  const clash = `${place}: "${value}" on ${work} is marked both ${current.verdict} and ${verdict}`
  const fix = `To make it ${verdict}, record the sheet with: tags-bot review RUN --verdicts FILE --overrule`
  if (isOldCopy) log.warn(`${clash}. The row is stale, as its verdict was changed since. ${fix}`)
  else if (isOwn) log.warn(`${place}: "${value}" on ${work} is changed from ${current.verdict} to ${verdict}.`)
  else log.warn(`${clash}. The worse stands.${isWorse(verdict, current.verdict) ? '' : ` ${fix}`}`)
  return !isOldCopy && (isOwn || isWorse(verdict, current.verdict))
}

function warnIfStale(sheet: FilledSheet, verdicts: readonly FilledRow[], review: Review, log: Log): void {
  if (sheet.issued.length === 0) return
  const unjudged = verdicts.filter((tag) => !review.logbook.verdictOn(keyOf(tag)))
  const isOutdated = (tag: FilledRow): boolean =>
    !tag.added && !review.mostRead.has(tag.work_key) && !review.isDrawn(tag)
  const [known, outdated] = [verdicts.length - unjudged.length, unjudged.filter(isOutdated).length]
  const of = (count: number): string => `${formatNumber(count)} of its ${plural(verdicts.length, 'verdict')}`
  const isCorrected = verdicts.some((tag) => ![undefined, tag.verdict].includes(review.logbook.verdictOn(keyOf(tag))))
  if (known > 0 && !isCorrected) log.warn(`${sheet.path} is stale: the tags of ${of(known)} were judged already.`)
  if (outdated > 0) {
    log.warn(`${sheet.path} is stale: the review has moved on from ${of(outdated)}. They are kept, but raise no bound.`)
  }
}

/** Records all of a sheet or none of it, and returns how many verdicts were new or changed. */
export async function recordSheet(sheet: FilledSheet, review: Review, overrule: boolean, log: Log): Promise<number> {
  const {logbook} = review
  const verdicts = verdictsIn(sheet, review, log)
  warnIfStale(sheet, verdicts, review, log)
  const news = verdicts.filter((row) => {
    const current = logbook.currentVerdict(keyOf(row))
    // A tag that was right in an earlier run, and is no longer proposed, is news when somebody adds it.
    if (current?.verdict === row.verdict) return row.added && !current.added
    return !current || overrule || replaces(row, sheet, logbook, log)
  })
  // An undo on the page would otherwise take this sheet's objection with it.
  const seconded = verdicts.filter((row) => {
    const current = logbook.currentVerdict(keyOf(row))
    return row.verdict !== 'right' && current?.verdict === row.verdict && !current.entry.from_sheet
  })
  for (const {added, verdict, type, value, work_key: work} of news)
    if (added && verdict === 'right') log.info(`Adding ${type}:${value} to ${workId(work)}.`)
  await review.record([...news, ...seconded], {
    from_sheet: sheet.name,
    returned: sheet.issued.map((entry) => entry.sheet.code),
  })
  return news.length
}
