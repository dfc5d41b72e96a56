import got from 'got'

import {isObject} from '../input/works/work-record.js'
import {type ClientOptions, OpenLibraryClient} from './client.js'
import {userAgentOf} from './connection.js'
import {Pacer} from './pacer.js'
import {parseBaseUrl} from './server-url.js'

const COVER_TIMEOUT_MS = 10_000
/** The site allows 400 a minute. */
const COVERS_A_SECOND = 5
const MOST_COVER_BYTES = 2 ** 21
/** Not SVG, which can hold a script. */
const PICTURE_TYPE = /^image\/(jpeg|png|gif|webp)\b/

interface WorkDetails {
  authors: string[]
  year?: string
  description?: string
  coverId?: number
}

/** Open Library keeps its covers on a host of their own. Any other server is asked for them itself. */
export function coverUrl(baseUrl: string, id: number): string {
  const isPublic = /^(www\.)?openlibrary\.org\.?$/.test(new URL(baseUrl).hostname)
  return `${isPublic ? 'https://covers.openlibrary.org' : baseUrl}/b/id/${id}-M.jpg?default=false`
}

function textOf(value: unknown): string | undefined {
  const text = isObject(value) ? value.value : value
  return typeof text === 'string' && text.trim() ? text : undefined
}

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : []
}

function authorKeysOf(work: Record<string, unknown>): string[] {
  return listOf(work.authors).flatMap((role) => {
    const author = isObject(role) ? (role.author ?? role) : role
    const key = isObject(author) ? author.key : author
    return typeof key === 'string' ? key : []
  })
}

/** Reads what helps a reviewer to know a work. */
export class OpenLibraryLookup {
  private readonly client: OpenLibraryClient
  private readonly coverPacer = new Pacer(COVERS_A_SECOND)

  private readonly options: ClientOptions

  constructor(options: ClientOptions) {
    this.options = {...options, baseUrl: parseBaseUrl(options.baseUrl)}
    // Nobody waits for these answers, so a retry is no news.
    const {log} = options
    const debug = log.debug.bind(log)
    this.client = new OpenLibraryClient({...this.options, log: {debug, info: debug, warn: debug}})
  }

  async details(keys: readonly string[]): Promise<Map<string, WorkDetails>> {
    const records = [...(await this.client.getMany(keys))]
    const works = records.filter((record): record is [string, Record<string, unknown>] => isObject(record[1]))
    const authors = await this.client.getMany([...new Set(works.flatMap(([, work]) => authorKeysOf(work)))])
    const nameOf = (key: string): string[] => {
      const author = authors.get(key)
      return [(isObject(author) && textOf(author.name)) || []].flat()
    }
    return new Map(
      works.map(([key, work]) => [
        key,
        {
          authors: authorKeysOf(work).flatMap(nameOf),
          year: /\d{4}/.exec(textOf(work.first_publish_date) ?? '')?.[0],
          description: textOf(work.description),
          // A cover that was deleted leaves -1 behind.
          coverId: listOf(work.covers).find((id): id is number => Number.isInteger(id) && (id as number) > 0),
        },
      ]),
    )
  }

  async cover(id: number): Promise<{type: string; body: Buffer} | undefined> {
    const {baseUrl, signal} = this.options
    await this.coverPacer.turn(signal)
    const request = got(coverUrl(baseUrl, id), {
      headers: {'user-agent': userAgentOf(this.options)},
      timeout: {request: COVER_TIMEOUT_MS},
      retry: {limit: 0},
      decompress: false,
      signal,
    })
    const {headers, rawBody} = await request.on('downloadProgress', ({transferred}) => {
      if (transferred > MOST_COVER_BYTES) request.cancel()
    })
    const type = PICTURE_TYPE.exec(headers['content-type'] ?? '')?.[0]
    return type ? {type, body: Buffer.from(rawBody)} : undefined
  }
}
