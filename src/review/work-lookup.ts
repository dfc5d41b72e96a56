// What a server says of the works under review. The command hands in the way to it, so that review stays offline.
import {setTimeout as sleep} from 'node:timers/promises'

import {messageOf} from '../errors.js'
import type {Monitor} from '../messages/monitor.js'

const WORKS_AT_ONCE = 100
const PATIENCE_SECONDS = 15

export interface FoundWork {
  authors: string[]
  year?: string
  description?: string
  coverId?: number
}

export interface Picture {
  type: string
  body: Buffer
}

/** A work that the server does not have is left out. */
export interface WorkLookup {
  details(keys: readonly string[]): Promise<Map<string, FoundWork>>
  cover(id: number): Promise<Picture | undefined>
}

async function giveUp(signal: AbortSignal): Promise<never> {
  await sleep(PATIENCE_SECONDS * 1000, undefined, {signal})
  throw new Error(`The server has not answered in ${PATIENCE_SECONDS} seconds.`)
}

/** As many as the server gives. One that is down does not hold up the review. */
export async function detailsOf(
  keys: readonly string[],
  lookup: WorkLookup,
  {log, signal}: Monitor,
): Promise<Map<string, FoundWork>> {
  const found = new Map<string, FoundWork>()
  const finished = new AbortController()
  try {
    for (let at = 0; at < keys.length; at += WORKS_AT_ONCE) {
      const answer = await Promise.race([lookup.details(keys.slice(at, at + WORKS_AT_ONCE)), giveUp(finished.signal)])
      for (const [key, work] of answer) found.set(key, work)
    }
  } catch (error) {
    signal?.throwIfAborted()
    log.warn(`${messageOf(error)} The sheet goes without ${found.size > 0 ? 'some ' : ''}authors and years.`)
  } finally {
    finished.abort()
  }
  return found
}
