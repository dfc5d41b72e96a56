import {randomUUID} from 'node:crypto'
import {mkdirSync, statSync, writeFileSync} from 'node:fs'
import {basename, dirname} from 'node:path'

import {parseId} from '../../core/work-key.js'
import {TagsBotError, writing} from '../../errors.js'
import type {Log, Monitor} from '../../messages/monitor.js'
import {firstFew} from '../../messages/text.js'
import type {JoinedRun} from '../../proposals/joined-run.js'
import {mappingVersionsOf} from '../../sampling/rule-versions.js'
import {unpackSample, type WorkTag} from '../../sampling/samples.js'
import {parseRowId, SHEET_HEADER, sheetCode, sheetRows, type SheetSample, tagCode} from '../../sampling/sheet-rows.js'
import type {Logbook, LoggedVerdict} from '../logbook/logbook.js'
import {mostReadWorks} from '../most-read/progress.js'
import type {Question, Review} from '../review.js'
import {detailsOf, type WorkLookup} from '../work-lookup.js'
import {cellOf, namesTag, readRecords} from './read-sheet.js'
import {likeness} from './same-text.js'
import {placeOf, sheetsOut} from './sheets-out.js'
import {parseVerdict} from './verdict-words.js'

export interface SheetRequest {
  path: string
  /** At most so many. */
  rows: number
  run: JoinedRun
  lookup?: WorkLookup
}

/** Without it, Excel reads the file in the machine's own code page. */
const BYTE_ORDER_MARK = '\uFEFF'

/** Only a sheet may be written over, and only if the logbook has every verdict in it. */
export async function requireNothingToLose(path: string, logbook: Logbook): Promise<void> {
  const stats = statSync(path, {throwIfNoEntry: false})
  if (!stats?.isFile() || stats.size === 0) return
  const {records} = await readRecords(path).catch((error: unknown) => {
    if (!(error instanceof TagsBotError)) throw error
    throw new TagsBotError('WOULD_OVERWRITE', `${path} is there already, and is no sheet. Name another file.`)
  })
  const byWork = new Map<string, LoggedVerdict[]>()
  for (const {key, work_key: work} of logbook.everJudged())
    byWork.set(work, [...(byWork.get(work) ?? []), ...logbook.historyOf(key)])
  const unrecorded = records.find((record) => {
    const [work, value, verdict] = [
      parseId(cellOf(record, 'work_key')),
      cellOf(record, 'value'),
      cellOf(record, 'verdict'),
    ]
    const isThisTag = (tag: WorkTag): boolean =>
      namesTag(value, tag, logbook.user.types) ||
      (tagCode(tag) === parseRowId(cellOf(record, 'row_id')).tag && likeness(value, tag.value) > 0)
    const given = work && work.fault === undefined ? byWork.get(work.key) : undefined
    return verdict && !given?.some((tag) => tag.verdict === parseVerdict(verdict) && isThisTag(tag))
  })
  if (!unrecorded) return
  const fix = 'Record the sheet with --verdicts in the same command, or name another file.'
  throw new TagsBotError('WOULD_OVERWRITE', `${path}, line ${unrecorded.line}: this verdict is not recorded. ${fix}`)
}

/** The most-read works come first, each with all its tags. Taking a type's samples puts its audit on record. */
async function take(
  review: Review,
  count: number,
  reach: 'needed' | 'all',
  taken: ReadonlySet<string>,
): Promise<Question[]> {
  const chosen = new Map<string, Question>()
  const isFullWith = (questions: readonly Question[]): boolean =>
    questions.some((one) => !taken.has(one.key) && !chosen.has(one.key) && chosen.set(one.key, one).size === count)
  const unjudged = mostReadWorks(review).flatMap(({tags}) => tags.filter(({key}) => !review.logbook.verdictOn(key)))
  if (isFullWith(unjudged.map((tag) => ({...tag, rule: tag.rules[0]!, sample: () => unpackSample(tag, tag.packed)}))))
    return [...chosen.values()]
  for (const queue of review.queues) {
    const {questions, needed} = await review.next(queue)
    if (isFullWith(reach === 'all' ? questions : questions.slice(0, needed))) break
  }
  return [...chosen.values()]
}

/** No row is on two sheets at once, unless nothing else is left, as when a sheet was lost. */
async function chooseRows(review: Review, count: number, place: string, log: Log): Promise<Question[]> {
  const out = sheetsOut(review.logbook, place)
  const taken = new Set(out.flatMap(({sheet}) => sheet.tags))
  const needed = await take(review, count, 'needed', taken)
  if (needed.length > 0 || out.length === 0) return needed

  const isHandingOut = !review.logbook.having('verdicts').some(({at}) => at > out[0]!.at)
  const further = isHandingOut ? await take(review, count, 'all', taken) : []
  if (further.length > 0) return further
  const again = await take(review, count, 'needed', new Set())
  const holders = out.filter(({sheet}) => again.some(({key}) => sheet.tags.includes(key))).map(({sheet}) => sheet.name)
  if (again.length > 0) {
    log.warn(
      `The review is waiting for ${firstFew(holders, 3)}, so this sheet repeats those rows. Fill in only one copy.`,
    )
  }
  return again
}

async function rowsOf(
  questions: readonly Question[],
  review: Review,
  {run, lookup}: SheetRequest,
  monitor: Monitor,
): Promise<SheetSample[]> {
  const ranks = new Map(mostReadWorks(review).map(({work_key: key, rank}) => [key, rank]))
  const details = lookup && (await detailsOf([...new Set(questions.map((one) => one.work_key))], lookup, monitor))
  return questions.map((question) => {
    const [sample, work] = [question.sample(), details?.get(question.work_key)]
    return {
      sample: {...sample, description: sample.description ?? work?.description},
      rule_id: question.rule,
      run_id: run.identity.run_ids[0]!,
      mapping_version: mappingVersionsOf(run, question.rule)[0] ?? '',
      definition: review.logbook.user.types.definitionOf(question),
      authors: work?.authors,
      year: work?.year,
      rank: ranks.get(question.work_key),
    }
  })
}

/** Writes the rows that are needed next, and returns how many they are. */
export async function writeSheet(request: SheetRequest, review: Review, monitor: Monitor): Promise<number> {
  const {path, rows} = request
  const place = placeOf(path)
  const samples = await chooseRows(review, rows, place, monitor.log)
  const code = sheetCode(randomUUID())
  const text = BYTE_ORDER_MARK + SHEET_HEADER + sheetRows(await rowsOf(samples, review, request, monitor), code)
  const sheet = {code, name: basename(path), place, tags: samples.map(({key}) => key)}
  // On record first: a sheet that the logbook does not know could not be read back.
  if (samples.length > 0) review.logbook.add({sheet})
  try {
    writing(path, () => {
      mkdirSync(dirname(path), {recursive: true})
      writeFileSync(path, text)
    })
  } catch (error) {
    review.logbook.add({returned: [code]})
    throw error
  }
  return samples.length
}
