// Where the reviewer can be, and what the server has to show there.
import type {MostReadEntry, Overview, Queue, SampleView, TypeView, WholeWork} from '../../server/api.js'
import {type Ask, fetchOverview} from './server.js'

export const JUDGED_ROWS = 10

export type Place =
  | {view: 'next' | 'figures'; queue: string}
  | {view: 'judged'; queue: string; search: string; offset: number}
  /** Without a key, the first work that is not judged. */
  | {view: 'work' | 'works'; queue?: undefined; workKey?: string}

export interface Content {
  place: Place
  samples?: SampleView[]
  total?: number
  works?: MostReadEntry[]
  types?: TypeView[]
  work?: WholeWork
}

export function isDecided({stage}: Queue): boolean {
  return stage !== 'screen' && stage !== 'audit' && stage !== 'open'
}

/** The most-read works, and then each queue. */
export function stopsOf({most_read: mostRead, queues}: Overview): {place: Place; isDone: boolean}[] {
  return [
    ...(mostRead ? [{place: {view: 'work'} as const, isDone: mostRead.judged >= mostRead.works}] : []),
    ...queues.map((queue) => ({place: {view: 'next', queue: queue.id} as const, isDone: isDecided(queue)})),
  ]
}

/** The most-read works come first. After them, a queue that was begun. */
export function firstPlace(overview: Overview): Place {
  const stops = stopsOf(overview)
  const stop = stops.find(({isDone}) => !isDone) ?? stops[0]
  const begun = overview.queues.find((queue) => !isDecided(queue) && queue.verdicts > 0)
  return begun && stop?.place.queue ? {view: 'next', queue: begun.id} : (stop?.place ?? {view: 'works'})
}

/** The items after the one at `index`, going round the end. */
export function after<Item>(items: Item[], index: number): Item[] {
  return [...items.slice(index + 1), ...items.slice(0, Math.max(index, 0))]
}

export async function load(place: Place, ask: Ask): Promise<Content & {overview: Overview}> {
  switch (place.view) {
    case 'next':
      return {place, ...(await ask('next', {queue: place.queue}))}
    case 'judged': {
      const {queue, search, offset} = place
      return {place, ...(await ask('judged', {queue, search, offset, limit: JUDGED_ROWS}))}
    }
    case 'figures':
      return {place, overview: await fetchOverview()}
    default: {
      const list = await ask('most-read', {})
      const workKey = place.workKey ?? list.works.find((work) => !work.is_judged)?.work_key
      if (place.view === 'works' || !workKey) return {...list, place: {...place, view: 'works'}}
      return {...list, place: {view: 'work', workKey}, work: await ask('work', {work_key: workKey})}
    }
  }
}
