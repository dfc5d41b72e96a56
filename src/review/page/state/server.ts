import type {Api, Overview} from '../../server/api.js'

/** The server has the request, and will never do it. */
export class Refusal extends Error {}

export type Ask = <Name extends keyof Api>(name: Name, request: Api[Name]['request']) => Promise<Api[Name]['reply']>

async function fetchJson<Reply>(name: string, options?: RequestInit): Promise<Reply> {
  const response = await fetch(`/api/${name}`, options).catch(() => {
    throw new Error('The server does not answer. Start tags-bot review again, with the same --port.')
  })
  const reply = (await response.json()) as Reply & {error?: string}
  if (!response.ok) throw response.status === 400 ? new Refusal(reply.error) : new Error(reply.error)
  return reply
}

export function fetchOverview(): Promise<Overview> {
  return fetchJson('review')
}

export function connectTo(fingerprint: string): Ask {
  const headers = {'content-type': 'application/json'}
  return (name, request) => fetchJson(name, {method: 'POST', headers, body: JSON.stringify({fingerprint, ...request})})
}
