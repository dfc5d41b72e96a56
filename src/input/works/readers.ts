// Ranks works by their readers: from Open Library's reading-log or ratings dump, or from a list of ids, best first.
import {type ParsedId, workNumber} from '../../core/work-key.js'
import {WorkSet} from '../../core/work-set.js'
import type {Monitor} from '../../messages/monitor.js'
import {formatNumber, plural, printable} from '../../messages/text.js'
import {type Line, lineBlocks, linesOf} from '../text/lines.js'
import {inputError, openText, peekText, START_BYTES, type TextInput} from '../text/text-input.js'
import {readIdList} from './id-list.js'
import {idsIn} from './ids-in-text.js'

/** A work, an edition or none, a shelf or a rating, and a date. A spreadsheet may have changed the tabs. */
const ENTRY = /^"?(?:\/works\/)?OL0*([1-9]\d{0,11})W"?\s*?([\t,;|])\s*?"?(?:(?:\/books\/)?OL\d+M|\\N|NULL|)"?\s*?\2/i
/** What follows those. Either will do, as a spreadsheet may have rewritten the other. */
const SHELF_OR_DATE =
  /^[\s"]*(?:[\w ]+ read(?:ing)?|[0-5](?:[.,]0)?)[\s"]*(?:[\t,;|]|$)|^[^\t,;|]*[\t,;|]"?\d{4}-\d\d-\d\d"?$/i
const PLAIN_ID = /^(?:\/works\/)?OL([1-9]\d{0,11})W$/
/** Separators alone, as a spreadsheet saves an empty row. */
const EMPTY_ROW = /^[\s,;|"]*$/
const PAGE_WORKS = 2 ** 12
const MOST_IN_BYTE = 255

export interface RankedWork {
  number: number
  entries: number
}

export interface Ranking {
  /** Best first: the first of all, and the first of those that were asked about. */
  works: RankedWork[]
  /** All the rows of a dump, or the works of a list. */
  entries: number
  isList: boolean
}

export interface RankingRequest {
  count: number
  isAskedAbout: (work: number) => boolean
}

/** A byte for each work, so memory grows with the catalogue and not with the rows. */
class EntryCounts {
  private readonly pages = new Map<number, Uint8Array>()
  private readonly beyondByte = new Map<number, number>()

  add(number: number): void {
    const [pageNumber, at] = [Math.floor(number / PAGE_WORKS), number % PAGE_WORKS]
    let page = this.pages.get(pageNumber)
    if (!page) this.pages.set(pageNumber, (page = new Uint8Array(PAGE_WORKS)))
    if (page[at]! < MOST_IN_BYTE) page[at]!++
    else this.beyondByte.set(number, (this.beyondByte.get(number) ?? 0) + 1)
  }

  /** Of works with as many entries, the older comes first. */
  first(count: number, isWanted: (work: number) => boolean): RankedWork[] {
    if (count === 0) return []
    const cut = (works: RankedWork[]): RankedWork[] => works.sort((a, b) => b.entries - a.entries).slice(0, count)
    let [best, least]: [RankedWork[], number] = [[], 0]
    for (const [pageNumber, page] of [...this.pages].sort(([a], [b]) => a - b)) {
      for (let at = 0; at < PAGE_WORKS; at++) {
        const number = pageNumber * PAGE_WORKS + at
        const entries = page[at]! + (page[at] === MOST_IN_BYTE ? (this.beyondByte.get(number) ?? 0) : 0)
        if (entries <= least || !isWanted(number) || best.push({number, entries}) <= 2 * count) continue
        best = cut(best)
        least = best.at(-1)!.entries
      }
    }
    return cut(best)
  }
}

/** Counts what could not be read, and names the first. */
class Faults {
  private count = 0
  private first = ''

  add({line, text}: Line, fault = 'it names no work'): void {
    if (this.count++ === 0) this.first = `line ${line}, "${printable(text.slice(0, 60))}": ${fault}`
  }

  report(name: string, entries: number, {log}: Monitor): void {
    const cure = 'Give a reading-log or ratings dump, or list ids such as OL45804W, best first.'
    if (entries === 0) throw inputError(name, `it names no work. ${cure}`)
    if (this.count === 0) return
    log.warn(
      `${name}: passed over ${plural(this.count, 'line')} of ${formatNumber(this.count + entries)}, first ${this.first}.`,
    )
  }
}

async function eachLine(input: TextInput, monitor: Monitor, take: (line: Line) => void): Promise<void> {
  const progress = monitor.startProgress("readers' entries")
  try {
    for await (const block of lineBlocks(input)) {
      monitor.signal?.throwIfAborted()
      progress.update(block.firstLine, input.share())
      for (const line of linesOf(block)) take(line)
    }
  } finally {
    progress.stop()
  }
}

async function rankDump(input: TextInput, {count, isAskedAbout}: RankingRequest, monitor: Monitor): Promise<Ranking> {
  const [counts, faults] = [new EntryCounts(), new Faults()]
  let entries = 0
  await eachLine(input, monitor, (line) => {
    const number = ENTRY.exec(line.text)?.[1]
    if (number) {
      counts.add(Number(number))
      entries++
    }
    // Lines above the first entry are a title or a header.
    else if (/OL\d/i.test(line.text) || (entries > 0 && !EMPTY_ROW.test(line.text)))
      faults.add(line, "it is no reader's entry")
  })
  faults.report(input.name, entries, monitor)
  const works = [...counts.first(count, () => true), ...counts.first(count, isAskedAbout)]
  return {works: [...new Map(works.map((work) => [work.number, work])).values()], entries, isList: false}
}

async function rankList(
  input: TextInput,
  isPlain: boolean,
  {count, isAskedAbout}: RankingRequest,
  monitor: Monitor,
): Promise<Ranking> {
  const [seen, faults] = [new WorkSet(), new Faults()]
  const ranking: Ranking = {works: [], entries: 0, isList: true}
  let [askedAbout, repeats] = [0, 0]
  const add = (number: number): void => {
    if (!seen.add(number)) return void repeats++
    const isWanted = askedAbout < count && isAskedAbout(number)
    if (isWanted) askedAbout++
    if (ranking.entries++ < count || isWanted) ranking.works.push({number, entries: 1})
  }
  const addId = (id: ParsedId, line: Line): void =>
    id.fault === undefined ? add(workNumber(id.key)) : faults.add(line, id.fault)

  if (!isPlain) for (const id of await readIdList(input, monitor.log)) addId(id, id)
  else {
    await eachLine(input, monitor, (line) => {
      const number = PLAIN_ID.exec(line.text)?.[1]
      if (number) return add(Number(number))
      const ids = line.text.startsWith('#') ? undefined : idsIn(line.text)
      if (ids?.length === 0 && ranking.entries > 0) faults.add(line)
      for (const id of ids ?? []) addId(id, line)
    })
  }
  faults.report(input.name, ranking.entries, monitor)
  if (repeats > 0) {
    monitor.log.warn(
      `${input.name} is read as a list, best first, so its ${plural(repeats, 'repeat')} raise no work. ` +
        "To rank by readers' entries, give the dump with all its columns.",
    )
  }
  return ranking
}

export async function rankByReaders(path: string, request: RankingRequest, monitor: Monitor): Promise<Ranking> {
  const [start, input] = await peekText(await openText(path, {mayBeWebPage: true}))
  const lines = start.split(/[\r\n]+/).filter((line) => /OL\d/i.test(line))
  const mostAre = (test: (line: string) => boolean): boolean =>
    2 * lines.filter((line) => test(line.trim())).length > lines.length
  // A table of works may start with a work and an edition too.
  const isEntry = (line: string): boolean => ENTRY.test(line) && SHELF_OR_DATE.test(line.replace(ENTRY, ''))
  if (mostAre(isEntry)) return rankDump(input, request, monitor)
  // A list that is read whole may be of any kind, but not of any length.
  const isLong = Buffer.byteLength(start) >= START_BYTES
  return rankList(input, isLong && mostAre((line) => PLAIN_ID.test(line)), request, monitor)
}
