import {once} from 'node:events'
import {readdirSync, readFileSync} from 'node:fs'
import {createServer, type IncomingMessage} from 'node:http'
import type {AddressInfo} from 'node:net'
import {extname, sep} from 'node:path'

import {codeOf, messageOf, TagsBotError, UsageError} from '../../errors.js'
import {parseJson} from '../../input/json/records.js'
import type {Log} from '../../messages/monitor.js'
import {refusalOf, SECURITY_HEADERS} from './request-guard.js'
import type {PageSession} from './session.js'

const LOOPBACK = '127.0.0.1'
const MOST_BODY_BYTES = 2 ** 18
const PAGE_FOLDER = new URL('../page/', import.meta.url)
const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.svg': 'image/svg+xml',
}

interface Reply {
  status: number
  type: string
  body: string | Buffer
}

interface Site {
  session: PageSession
  files: Map<string, Reply>
}

export interface ReviewServer {
  url: string
  close(): Promise<void>
}

function json(value: object, status = 200): Reply {
  return {status, type: 'application/json; charset=utf-8', body: JSON.stringify(value)}
}

/** Read once, so that no path from a request ever reaches the disk. */
function pageFiles(): Map<string, Reply> {
  return new Map(
    readdirSync(PAGE_FOLDER, {recursive: true, encoding: 'utf8'})
      .map((name) => name.replaceAll(sep, '/'))
      .filter((name) => extname(name) in MEDIA_TYPES)
      .map((name) => [
        `/${name}`,
        {
          status: 200,
          type: `${MEDIA_TYPES[extname(name)]}; charset=utf-8`,
          body: readFileSync(new URL(name, PAGE_FOLDER)),
        },
      ]),
  )
}

async function readRequest(request: IncomingMessage): Promise<Record<string, unknown>> {
  // A form on another site cannot send this type.
  if (!request.headers['content-type']?.startsWith('application/json')) throw new UsageError('Send application/json.')
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length
    if (size <= MOST_BODY_BYTES) chunks.push(chunk)
  }
  if (size > MOST_BODY_BYTES) throw new UsageError('The request is too large. Shorten the note.')
  const parsed = parseJson(Buffer.concat(chunks).toString())
  if (parsed.fault !== undefined) throw new UsageError(`The request is ${parsed.fault}.`)
  return {...(parsed.value as object)}
}

async function answer(request: IncomingMessage, {session, files}: Site): Promise<Reply> {
  const refusal = refusalOf(request)
  if (refusal) return json({error: refusal}, 403)
  const [path = '', search] = (request.url ?? '').split('?', 2)
  const name = path.startsWith('/api/') ? path.slice('/api/'.length) : ''
  if (request.method === 'POST') {
    const body = await readRequest(request)
    if (body.fingerprint === session.fingerprint) return json(await session.answer(name, body))
    return json({error: 'This page shows another run or sample than the server has. Reload it.'}, 409)
  }
  if (request.method !== 'GET' && request.method !== 'HEAD') return json({error: 'Use GET or POST.'}, 405)
  if (name === 'review') return json(await session.overview())
  const cover = name === 'cover' && session.cover(new URLSearchParams(search).get('key') ?? '')
  if (cover) return {status: 200, ...cover}
  return files.get(path === '/' ? '/index.html' : path) ?? json({error: 'There is no such page.'}, 404)
}

/** Serves the page on loopback. The port 0 takes any free one. */
export async function serveReview(session: PageSession, port: number, log: Log): Promise<ReviewServer> {
  const site = {session, files: pageFiles()}
  const server = createServer((request, response) => {
    void answer(request, site)
      .catch((error: unknown) => {
        if (!(error instanceof UsageError)) log.warn(messageOf(error))
        return json({error: messageOf(error)}, error instanceof UsageError ? 400 : 500)
      })
      .then(({status, type, body}) => {
        response.writeHead(status, {...SECURITY_HEADERS, 'content-type': type}).end(body)
      })
  })
  try {
    await once(server.listen(port, LOOPBACK), 'listening')
  } catch (error) {
    const cause = codeOf(error) === 'EADDRINUSE' ? 'it is in use' : messageOf(error)
    throw new TagsBotError('CANNOT_LISTEN', `Cannot serve on port ${port}: ${cause}. Choose another --port.`)
  }
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    async close(): Promise<void> {
      server.close().closeAllConnections()
      await once(server, 'close')
    },
  }
}
