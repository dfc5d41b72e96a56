import {createServer} from 'node:http'

import {afterEach, expect, test} from '@jest/globals'

import {jsonLines, proposalsIn, readJsonFile, readJsonLines, scratchFile} from '../support/files.js'
import {colorWorks, runColors, withoutRun} from '../support/run.js'
import {work} from '../support/works.js'

let server
afterEach(() => server.close())

/** `interfere` may answer a request itself, and then returns something truthy. */
async function serve(records, interfere = (_response, _count) => false) {
  const requests = []
  server = createServer((request, response) => {
    const keys = JSON.parse(new URL(request.url, 'http://127.0.0.1').searchParams.get('keys'))
    requests.push({keys, agent: request.headers['user-agent'], time: Date.now()})
    if (interfere(response, requests.length)) return
    const found = records
      .filter(({key}) => keys.includes(key))
      .map((record) => [record.key, {type: {key: '/type/work'}, ...record}])
    response.end(JSON.stringify({status: 'ok', result: Object.fromEntries(found)}))
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  return {requests, flags: ['--base-url', `http://127.0.0.1:${server.address().port}`]}
}

const idsOf = (records) => scratchFile(records.map(({key}) => key).join('\n'))
const redirect = (from: number, to: number) => ({
  key: `/works/OL${from}W`,
  type: {key: '/type/redirect'},
  location: `/works/OL${to}W`,
})

test('--batch and --work give what --file gives, in paced requests of 100 keys that say who asks', async () => {
  const works = colorWorks(250)
  const {requests, flags} = await serve(works)
  const expected = withoutRun(proposalsIn((await runColors(['--file', scratchFile(jsonLines(works))])).out))

  const batch = await runColors(['--batch', idsOf(works), ...flags, '--rate', '1'])
  expect(withoutRun(proposalsIn(batch.out))).toEqual(expected)
  expect(requests.map(({keys}) => keys.length)).toEqual([100, 100, 50])
  expect(requests[2].time - requests[0].time).toBeGreaterThan(1000)
  expect(requests[0].agent).toMatch(/^tags-bot\/\d/)

  const single = proposalsIn((await runColors(['--work', 'ol2w', ...flags])).out)
  expect(withoutRun(single)).toEqual([expected[1]])
  expect(single[0].run).toMatchObject({source_mode: 'api', input_ref: 'OL2W'})
})

test('merges are followed to one proposal a work, and what is no work is set aside', async () => {
  const deleted = {key: '/works/OL5W', type: {key: '/type/delete'}}
  const records = [
    redirect(1, 2),
    redirect(2, 3),
    work(3, ['Red']),
    redirect(4, 3),
    deleted,
    redirect(7, 8),
    redirect(8, 7),
  ]
  const {flags} = await serve(records)
  const {status, out} = await runColors([
    '--batch',
    scratchFile('OL1W\nOL4W\nOL5W\nOL6W\nOL7W\nOL1W\nOL9A'),
    ...flags,
    '--rate',
    '50',
  ])
  expect([status, proposalsIn(out).map(({work}) => work.work_id)]).toEqual([3, ['OL3W']])
  expect(readJsonLines(out, 'rejects.jsonl').map(({line, reason}) => `${line} ${reason}`)).toEqual(
    [/^3 .*deleted/, /^4 .*not found/, /^5 .*loop/, /^7 OL9A is an author/].map((pattern) =>
      expect.stringMatching(pattern),
    ),
  )
})

test('a 429, a dropped connection and a failure sent as 200 are retried, honouring Retry-After', async () => {
  const faults = [
    (response) => response.writeHead(429, {'retry-after': '2'}).end(),
    (response) => response.destroy(),
    (response) => response.end('{"status": "fail", "message": "busy"}'),
  ]
  const {requests, flags} = await serve([work(1, ['Red'])], (response, count) => faults[count - 1]?.(response))
  const {status, out} = await runColors(['--work', 'OL1W', ...flags, '--rate', '50'])
  expect([status, proposalsIn(out).length, requests.length]).toEqual([0, 1, 4])
  expect(requests[1].time - requests[0].time).toBeGreaterThanOrEqual(1900)
})

test('a server that refuses stops the run, which then resumes without fetching again what it has', async () => {
  const works = colorWorks(250)
  const {requests, flags} = await serve(works, (response, count) => count === 3 && response.writeHead(403).end())
  const args = ['--batch', idsOf(works), ...flags, '--rate', '50']
  const {status, stderr, out} = await runColors(args)
  expect([status, readJsonFile(out, 'run.json').complete]).toEqual([1, false])
  expect(stderr).toMatch(/answered 403[^]*--resume/)

  expect((await runColors([...args, '--resume'], {out})).status).toBe(0)
  expect(proposalsIn(out).map(({work}) => work.work_key)).toEqual(
    works.filter(({subjects}) => subjects.length).map(({key}) => key),
  )
  expect(requests).toHaveLength(4)
})

test('shards of an id list fetch each work once between them', async () => {
  const works = colorWorks(40)
  const {requests, flags} = await serve(works)
  for (const shard of ['1/2', '2/2']) await runColors(['--batch', idsOf(works), ...flags, '--shard', shard])
  expect(requests.flatMap(({keys}) => keys).sort()).toEqual(works.map(({key}) => key).sort())
})
