import {afterEach} from '@jest/globals'

import {Vocabulary} from '../../src/kit/vocabulary.js'
import {type Sandbox, type SandboxOptions, startSandbox} from '../../src/sandbox/server.js'
import {call, logIn} from './client.js'

export const RED = {key: '/tags/OL71T'}
export const BLUE = {key: '/tags/OL72T'}
export const OPT = {Opt: '"http://openlibrary.org/dev/docs/api"; ns=42'}

const tags = [
  {slug: 'red', label: 'Red', ...RED},
  {slug: 'blue', label: 'Blue', ...BLUE},
  {slug: 'green', label: 'Green'},
]
const vocabulary = new Vocabulary([
  {pack: 'colors', file: {schema_version: '1.0', types: {colors: {tags}, painters: {open: true}}}},
])

export function keyOf(number: number) {
  return `/works/OL${number}W`
}

export function work(number: number, fields: object = {}) {
  return {key: keyOf(number), type: {key: '/type/work'}, title: `Work ${number}`, ...fields}
}

const running: Sandbox[] = []
afterEach(() => Promise.all(running.splice(0).map((sandbox) => sandbox.close())))

/** A sandbox with two tags, and a bot that is logged in to it. */
export async function sandboxWith(records: SandboxOptions['records'], options: Partial<SandboxOptions> = {}) {
  const sandbox = await startSandbox({records, vocabulary, ...options})
  running.push(sandbox)
  const {url} = sandbox
  const Cookie = await logIn(url)
  const get = async (path: string) => (await call(url, path)).body
  return {
    ...sandbox,
    Cookie,
    get,
    query: (query: object) => get(`/query.json?query=${encodeURIComponent(JSON.stringify(query))}`),
    save: (body: unknown, headers = {}) =>
      call(url, '/api/save_many', {method: 'POST', headers: {Cookie, ...headers}, body}),
  }
}
