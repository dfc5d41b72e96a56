import {request} from 'node:http'

interface Call {
  method?: string
  headers?: Record<string, string>
  /** What is neither text nor bytes is sent as JSON. */
  body?: unknown
}

function parsed(text: string) {
  try {
    return JSON.parse(text)
  } catch {
    return text
  }
}

/** Unlike fetch, this sends the path and the headers just as they are given. */
export function call(url: string, path: string, {method = 'GET', headers, body}: Call = {}) {
  return new Promise<{status?: number; contentType: string | null; cookies: string[]; body}>((resolve, reject) => {
    const sent = request(url, {path, method, headers}, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString()
      const {'content-type': contentType = null, 'set-cookie': cookies = []} = response.headers
      resolve({status: response.statusCode, contentType, cookies, body: parsed(text)})
    })
    // With a string for a body, Node would send the headers in its encoding rather than in Latin-1.
    const bytes = Buffer.isBuffer(body)
      ? body
      : Buffer.from(typeof body === 'string' ? body : JSON.stringify(body ?? ''))
    sent.on('error', reject).end(method === 'GET' ? undefined : bytes)
  })
}

/** Gives the Cookie header. */
export async function logIn(url: string, body: object = {access: 'any', secret: 'keys'}) {
  const {cookies} = await call(url, '/account/login', {
    method: 'POST',
    headers: {'Content-Type': 'application/json'},
    body,
  })
  return cookies.find((cookie) => cookie.startsWith('session='))!.split(';')[0]
}
