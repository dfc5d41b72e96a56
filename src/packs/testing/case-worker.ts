import {parentPort, workerData} from 'node:worker_threads'

import type {PackCase} from '@tags-bot/sdk'

import {type PackVocabulary, Vocabulary} from '../../kit/vocabulary.js'
import {Heartbeats} from '../hangs/heartbeats.js'
import type {PackContent} from '../load/pack-content.js'
import {type CaseOutcome, runCases} from './run-cases.js'

export interface CaseJob {
  content: PackContent
  cases: PackCase[]
  vocabularies: PackVocabulary[]
}

/** The position of the case that is starting, or every case's outcome. */
export type CaseMessage = number | CaseOutcome[]

/** A year, a month, a day, an hour and a minute, so that every part of a date changes. */
const SHIFT_MS = ((398 * 24 + 1) * 60 + 1) * 60_000

/**
 * Replaces this thread's `Date`, as a test is too short to show that a pack reads the calendar.
 * The function that it returns sets the clock ahead for odd rounds, and right for even ones.
 */
function takeOverClock(): (round: number) => void {
  const RealDate = Date
  let shift = 0
  const now = (): number => RealDate.now() + shift
  globalThis.Date = new Proxy(RealDate, {
    construct: (target, args, subclass) =>
      Reflect.construct(target, args.length > 0 ? args : [now()], subclass) as Date,
    apply: () => new RealDate(now()).toString(),
    get: (target, key) => (key === 'now' ? now : (Reflect.get(target, key) as unknown)),
  })
  return (round) => {
    shift = (round % 2) * SHIFT_MS
  }
}

const {content, cases, vocabularies, heartbeats} = workerData as CaseJob & {heartbeats: SharedArrayBuffer}
new Heartbeats(heartbeats).begin(0)
const send = (message: CaseMessage): void => parentPort!.postMessage(message)
const setClock = takeOverClock()
send(await runCases(content, cases, new Vocabulary(vocabularies), {onCase: send, onRound: setClock}))
