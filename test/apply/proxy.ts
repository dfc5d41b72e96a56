import {once} from 'node:events'
import {createServer, request as forwardTo} from 'node:http'
import {buffer} from 'node:stream/consumers'

export interface Answer {
  status: number
  body?: string
  headers?: object
}

export interface Exchange {
  method: string
  url: string
  headers: Record<string, string>
  /** The records of a save. */
  records?: {key: string}[]
  /** Sends the request on to the sandbox, with other records if any are given. */
  forward(records?: object[]): Promise<Answer>
}

/** Gives an answer, 'drop' to cut the connection, or nothing to let the request through. */
export type Fault = (exchange: Exchange) => Answer | 'drop' | void | Promise<Answer | 'drop' | void>

export const FIREWALL = {status: 403, body: '<html><h1>403 Forbidden</h1></html>'}

/** Stands in front of a sandbox, notes every request, and lets a test interfere. */
export async function startProxy(target: string) {
  const proxy = {
    target,
    url: '',
    fault: undefined as Fault | undefined,
    requests: [] as (Exchange & {time: number})[],
    saves: () => proxy.requests.filter(({records}) => records),
    /** Interferes with the next saves, one fault each. */
    onSaves(...faults: Fault[]) {
      proxy.fault = (exchange) => (exchange.records ? faults.shift()?.(exchange) : undefined)
    },
    close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  }

  async function answer(request) {
    const {method, url, headers} = request
    const body = await buffer(request)
    const forward = async (records?: object[]) => {
      const sent = records ? Buffer.from(JSON.stringify(records)) : body
      const onward = forwardTo(proxy.target + url, {method, headers: {...headers, 'content-length': sent.length}})
      const [reply] = await once(onward.end(sent), 'response')
      return {status: reply.statusCode, headers: reply.headers, body: (await buffer(reply)).toString()}
    }
    const records = url === '/api/save_many' ? JSON.parse(body.toString()) : undefined
    const exchange = {method, url, headers, records, forward, time: performance.now()}
    proxy.requests.push(exchange)
    return (await proxy.fault?.(exchange)) || forward()
  }

  const server = createServer({keepAliveTimeout: 0}, async (request, response) => {
    // A client that is killed leaves its request unfinished.
    const reply = await answer(request).catch((error) => (error.code === 'ECONNRESET' ? 'drop' : Promise.reject(error)))
    if (reply === 'drop') response.destroy()
    else response.writeHead(reply.status, {...reply.headers}).end(reply.body)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  proxy.url = `http://127.0.0.1:${server.address().port}`
  return proxy
}
