import {runInNewContext} from 'node:vm'

import {codeOf} from '../../errors.js'
import type {MatchTrace} from '../../kit/matching/match-trace.js'
import {Heartbeats} from './heartbeats.js'

/** Node takes a timeout in whole milliseconds that fit in 31 bits. */
export function timeoutMs(seconds: number): number {
  return Math.min(Math.ceil(seconds * 1000), 2 ** 31 - 1)
}

/** Cuts short a job that matches subjects on this thread. It must await nothing, and whatever it changed is left half done. */
export function withinTime<Result>(
  seconds: number,
  job: () => Result,
): {result: Result} | {hungIn: MatchTrace | undefined} {
  const heartbeats = new Heartbeats()
  heartbeats.begin(0)
  try {
    return {result: runInNewContext('job()', {job}, {timeout: timeoutMs(seconds)}) as Result}
  } catch (error) {
    if (codeOf(error) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error
    return {hungIn: heartbeats.read(0).match}
  }
}
