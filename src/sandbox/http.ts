import type {IncomingHttpHeaders} from 'node:http'

export interface Request {
  method: string
  path: string
  parameters: URLSearchParams
  /** Node reads header bytes as Latin-1, as the real server does. */
  headers: IncomingHttpHeaders
  body: string
}

export interface Reply {
  status: number
  /** The real server leaves it out of several replies. */
  contentType?: string
  body: string
  cookies?: string[]
}

export function jsonReply(value: unknown, status = 200): Reply {
  return {status, contentType: 'application/json', body: JSON.stringify(value)}
}

export function unlabelledJsonReply(value: unknown, status: number): Reply {
  return {status, body: JSON.stringify(value)}
}

/** `text` must be the sandbox's own words, as it is not escaped. */
export function htmlReply(text: string, status: number): Reply {
  return {status, contentType: 'text/html', body: `<html><body><p>${text}</p></body></html>\n`}
}
