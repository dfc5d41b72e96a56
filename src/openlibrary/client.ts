import {setTimeout as sleep} from 'node:timers/promises'

import got from 'got'

import type {Log} from '../cli/logger.js'
import {messageOf, TagsBotError} from '../errors.js'
import {parseJson} from '../input/json-records.js'
import {isObject} from '../input/work-record.js'
import {Pacer} from './pacer.js'
import {LONGEST_DELAY_MS, MOST_ATTEMPTS, retryDelay} from './retry-delay.js'

/** More would not fit in the server's request line. */
export const KEYS_IN_REQUEST = 100
const TIMEOUT_MS = 60_000

export interface ClientOptions {
  baseUrl: string
  /** Requests a second. */
  rate?: number
  hostVersion: string
  log: Log
  signal?: AbortSignal
}

type Attempt<Result> = {result: Result} | {fault: string; isFinal?: boolean; retryAfter?: string}

/** Paced, retried reads from an Open Library server. */
export class OpenLibraryClient {
  private readonly pacer: Pacer

  constructor(private readonly options: ClientOptions) {
    this.pacer = new Pacer(options.rate)
  }

  /** The records by key, redirects and deletes among them. A missing key is left out. */
  async getMany(keys: readonly string[]): Promise<Map<string, unknown>> {
    const records = new Map<string, unknown>()
    for (let start = 0; start < keys.length; start += KEYS_IN_REQUEST) {
      const query = {keys: JSON.stringify(keys.slice(start, start + KEYS_IN_REQUEST))}
      // The server reports a failure with a 200 too.
      const result = await this.read('/api/get_many', query, (body) =>
        isObject(body) && body.status === 'ok' && isObject(body.result) ? body.result : undefined,
      )
      for (const [key, record] of Object.entries(result)) records.set(key, record)
    }
    return records
  }

  /** `accept` gives nothing for a reply that is not the one expected, which is then asked for again. */
  private async read<Result>(
    path: string,
    query: Record<string, string>,
    accept: (body: unknown) => Result | undefined,
  ): Promise<Result> {
    const {baseUrl, log, signal} = this.options
    for (let attempt = 1; ; attempt++) {
      const outcome = await this.attempt(path, query, accept)
      if ('result' in outcome) return outcome.result
      const delay = retryDelay(attempt, outcome.retryAfter)
      if (outcome.isFinal || attempt === MOST_ATTEMPTS || delay > LONGEST_DELAY_MS) {
        const tries = attempt === 1 ? '' : ` after ${attempt} tries`
        const cure = 'Check --base-url and the connection, or try again later with a lower --rate.'
        throw new TagsBotError('SERVER_FAILED', `Cannot read ${baseUrl}${path}${tries}: ${outcome.fault}. ${cure}`)
      }
      log.warn(`${baseUrl}${path}: ${outcome.fault}. Trying again in ${delay / 1000}s.`)
      await sleep(delay, undefined, {signal})
    }
  }

  private async attempt<Result>(
    path: string,
    query: Record<string, string>,
    accept: (body: unknown) => Result | undefined,
  ): Promise<Attempt<Result>> {
    const {baseUrl, hostVersion, signal} = this.options
    await this.pacer.turn(signal)
    try {
      const {statusCode, body, headers} = await got(`${baseUrl}${path}`, {
        searchParams: query,
        headers: {'user-agent': `tags-bot/${hostVersion} (Open Library tagging bot)`, accept: 'application/json'},
        timeout: {request: TIMEOUT_MS},
        // Retries are made here, so that they are paced and cover failures that come with a 200.
        retry: {limit: 0},
        throwHttpErrors: false,
        signal,
      })
      if (statusCode !== 200) {
        const isFinal = statusCode < 500 && statusCode !== 429 && statusCode !== 408
        return {fault: `the server answered ${statusCode}`, isFinal, retryAfter: headers['retry-after']}
      }
      const parsed = parseJson(body)
      const result = parsed.fault === undefined ? accept(parsed.value) : undefined
      return result === undefined ? {fault: `the server answered ${JSON.stringify(body.slice(0, 120))}`} : {result}
    } catch (error) {
      signal?.throwIfAborted()
      return {fault: messageOf(error)}
    }
  }
}
