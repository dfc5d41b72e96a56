// Puts on record which works are judged in full.
import {basename} from 'node:path'
import {isDeepStrictEqual} from 'node:util'

import {workKey, workNumber} from '../../core/work-key.js'
import {UsageError} from '../../errors.js'
import {rankByReaders} from '../../input/works/readers.js'
import type {Monitor} from '../../messages/monitor.js'
import {formatNumber} from '../../messages/text.js'
import type {ProposalSet} from '../../proposals/read/proposal-set.js'
import {worksInRun} from '../../proposals/works-in-run.js'
import {DEFAULT_MOST_READ} from '../../sampling/defaults.js'
import type {ReadersChoice} from '../../schemas/generated/logbook.js'
import type {EntryWith, Logbook} from '../logbook/logbook.js'

export interface MostReadRequest {
  /** The file that ranks the works. */
  readers?: string
  mostRead?: number
}

/** This run's own choice, or else the latest of any run, so that next month's review need not repeat it. */
export function mostReadIn(logbook: Logbook): EntryWith<'readers'> | undefined {
  const choices = logbook.having('readers')
  return choices.findLast(({run}) => run === logbook.user.run) ?? choices.at(-1)
}

async function choiceOf(
  {readers: path, mostRead}: MostReadRequest,
  set: ProposalSet,
  standing: ReadersChoice | undefined,
  monitor: Monitor,
): Promise<ReadersChoice> {
  const count = mostRead ?? (standing?.most_read || DEFAULT_MOST_READ)
  if (path === undefined && (!standing || count > standing.most_read)) {
    const known = standing ? `The logbook has only the first ${formatNumber(standing.most_read)}. ` : ''
    throw new UsageError(`--most-read needs the file that ranks the works. ${known}Add --readers FILE.`)
  }
  const isInRun = await worksInRun(set, monitor)
  if (path === undefined) {
    let inRun = 0
    const works = standing!.works.filter(
      ({work_key: key}, at) => (isInRun(workNumber(key)) && inRun++ < count) || at < count,
    )
    return {...standing!, most_read: count, works}
  }
  const {works, entries, isList} = await rankByReaders(path, {count, isAskedAbout: isInRun}, monitor)
  if (count > 0 && !works.some(({number}) => isInRun(number)))
    monitor.log.warn(
      `The run has none of the works in ${path}, so none is judged in full. Check that it is the right file.`,
    )
  const ranked = works.map(({number, entries: own}) => ({work_key: workKey(number), entries: own}))
  return {source: basename(path), most_read: count, entries, is_list: isList, works: ranked}
}

export async function chooseMostRead(
  request: MostReadRequest,
  set: ProposalSet,
  logbook: Logbook,
  monitor: Monitor,
): Promise<void> {
  const standing = mostReadIn(logbook)
  const isAsked = request.readers !== undefined || request.mostRead !== undefined
  // A choice that is taken over becomes this run's own, so that a later one for another run does not change it.
  const readers = isAsked ? await choiceOf(request, set, standing?.readers, monitor) : standing?.readers
  if (!readers) return
  if (standing?.run !== logbook.user.run || !isDeepStrictEqual(standing.readers, readers)) logbook.add({readers})
}
