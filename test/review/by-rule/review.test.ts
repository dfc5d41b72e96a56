import {mkdirSync, readFileSync, rmdirSync, rmSync} from 'node:fs'
import {request} from 'node:http'
import {join} from 'node:path'

import {beforeAll, beforeEach, describe, expect, test} from '@jest/globals'

import {Format} from '../../../src/schemas/format.js'
import {startTagsBot, tagsBot, waitFor} from '../../support/cli.js'
import {jsonLines, readJsonFile, scratchFile, scratchFolder, writeFiles} from '../../support/files.js'
import {runColors} from '../../support/run.js'
import {work} from '../../support/works.js'
import {approve, copyOf, makeRun, rights, startReview} from '../fixture.js'

let original, run
beforeAll(async () => {
  original = await makeRun()
})
beforeEach(() => {
  run = copyOf(original)
})

describe('verdicts', () => {
  test('that were answered survive kill -9, however fast they came', async () => {
    const first = await startReview(run)
    const {samples} = await first.post('next', {queue: 'colors/red'})
    await Promise.all(samples.map(({key}) => first.post('verdicts', {verdicts: [{key, verdict: 'right'}]})))
    await first.stop('SIGKILL')
    const second = await startReview(run)
    expect((await second.get('review')).queues[0]).toMatchObject({verdicts: 10, left: 49})
    expect(await second.stop()).toMatchObject({status: 0, stdout: expect.stringContaining('Next: tags-bot approve')})
  })

  test('and decisions are copied to verdicts.json, and leave it when they are undone', async () => {
    const review = await startReview(run, '--by', 'cataloguer')
    const {works} = await review.judge('blue', ['right'])
    const undone = [await review.judge('green', ['wrong']), await review.decide('green', 'accept')]
    await review.decide('red', 'drop', 'Too wide')
    for (const {entry} of undone) await review.post('undo', {entry})
    const copy = readJsonFile(run, 'review/verdicts.json')
    expect(new Format('verdicts').check(copy, 'verdicts.json').entries).toMatchObject([
      {rule_id: 'colors/blue', work_key: works[0], verdict: 'right', by: 'cataloguer'},
      {rule_id: 'colors/red', decision: 'rejected', note: 'Too wide'},
    ])
    expect((await review.get('review')).queues.map(({stage}) => stage)).toEqual(['rejected', 'open', 'open', 'passed'])
    await review.stop()

    const withLogbook = (await approve(run)).approval
    rmSync(join(run, 'review/logbook.jsonl'))
    const {rules, left_out: leftOut} = (await approve(run)).approval
    expect([rules, leftOut[0]]).toEqual([withLogbook.rules, withLogbook.left_out[0]])
  })

  test('are kept in the logbook when their copy cannot be written', async () => {
    const review = await startReview(run)
    const obstacle = join(run, 'review/.verdicts.json.tmp')
    mkdirSync(obstacle)
    expect(await review.judge('red', ['right'])).toMatchObject({status: 200, rule: {verdicts: 1}})
    rmdirSync(obstacle)
    await review.judge('blue', ['right'])
    expect(readJsonFile(run, 'review/verdicts.json').entries).toHaveLength(2)
    expect((await review.stop()).stderr).toMatch(/Cannot write .*The logbook has/)
  })

  test('that are right can be approved although their rule failed', async () => {
    const review = await startReview(run)
    const {works} = await review.judge('green', [...rights(9), 'wrong'])
    expect(await approve(run)).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/9 were judged right.*--keep-right/),
    })
    const {tags, approval} = await approve(run, '--keep-right')
    expect([Object.keys(tags).sort(), approval.keep_right]).toEqual([works.slice(0, 9).sort(), true])
  })

  test('fix the sample size and the seed', async () => {
    const first = await startReview(run, '--sample-size', '93', '--seed', '7')
    await first.judge('red', rights(59))
    await first.stop()
    for (const {status, stderr} of [
      await approve(run, '--sample-size', '59'),
      await tagsBot(['review', run, '--seed', '8']),
    ]) {
      expect(stderr).toMatch(/fixed before judging.*--sample-size 93 --seed 7/)
      expect(status).toBe(2)
    }
    expect(await approve(run)).toMatchObject({status: 1, stdout: expect.stringContaining('only 59 of 93')})
  })

  test('are refused for another run, mapping version or input, and left as they are', async () => {
    const review = await startReview(run)
    await review.decide('red', 'accept')
    await review.stop()
    const verdicts = readFileSync(join(run, 'review/verdicts.json'), 'utf8')
    const others = [
      [verdicts.replace('"paint"', '"ink"'), 'the run ink, not paint'],
      [verdicts.replace(/"[0-9a-f]{12}"/, '"abc"'), 'the mapping version abc of colors'],
      [verdicts.replace('"1.0"', '"2.0"'), 'Upgrade tags-bot'],
      [verdicts.slice(0, 100), 'verdicts.json'],
    ]
    for (const [text, message] of others) {
      writeFiles(run, {'review/verdicts.json': text})
      expect(await tagsBot(['review', run])).toMatchObject({status: 1, stderr: expect.stringContaining(message)})
      expect(readFileSync(join(run, 'review/verdicts.json'), 'utf8')).toBe(text)
    }
    const shorter = await makeRun('--limit', '100')
    writeFiles(shorter, {'review/verdicts.json': verdicts})
    expect(await approve(shorter)).toMatchObject({status: 1, stderr: expect.stringContaining('other proposals')})
  })

  test('can be kept outside the run', async () => {
    const folder = scratchFolder()
    const review = await startReview(run, '--review-dir', folder)
    await review.judge('blue', ['right'])
    expect((await review.stop()).stdout).toContain(`--review-dir ${folder}`)
    expect((await approve(run)).status).toBe(1)
    expect((await approve(run, '--review-dir', folder)).kept).toEqual(['colors/blue'])
  })
})

describe('the server', () => {
  const BLUE = {key: '/works/OL401W colors:Blue', verdict: 'right'}

  function statusOf(url: string, headers: object, body?: string) {
    return new Promise((resolve, reject) => {
      request(url, {method: body ? 'POST' : 'GET', headers}, (reply) => resolve(reply.resume().statusCode))
        .on('error', reject)
        .end(body)
    })
  }

  test('answers only its own origin and host', async () => {
    const {url, fingerprint} = await startReview(run)
    const {origin, hostname, port} = new URL(url)
    expect(hostname).toBe('127.0.0.1')
    const body = JSON.stringify({fingerprint, verdicts: [BLUE]})
    const send = (headers) => statusOf(`${url}api/verdicts`, {'content-type': 'application/json', ...headers}, body)
    for (const headers of [
      {host: `other.example:${port}`},
      {host: `127.0.0.1.other.example:${port}`},
      {origin: 'https://other.example'},
      {origin: 'http://127.0.0.1:1'},
      {origin: 'null'},
      {'sec-fetch-site': 'cross-site'},
    ]) {
      expect([headers, await send(headers), await statusOf(`${url}api/review`, headers)]).toEqual([headers, 403, 403])
    }
    expect(await send({'content-type': 'text/plain'})).toBe(400)
    expect(await send({origin})).toBe(200)
    expect(await statusOf(url, {host: `localhost:${port}`})).toBe(200)
    expect(await statusOf(`${url}server.js`, {})).toBe(404)
    expect(readJsonFile(run, 'review/verdicts.json').entries).toHaveLength(1)
  })

  test('refuses a bad change, and one from a page of another run', async () => {
    const review = await startReview(run)
    for (const bad of [
      {key: '/works/OL401W colors:Red'},
      {key: '/works/OL401W hues:Blue'},
      {key: 7},
      {verdict: 'fine'},
    ]) {
      expect((await review.post('verdicts', {verdicts: [{...BLUE, ...bad}]})).status).toBe(400)
    }
    expect((await review.decide('red', 'accept', 'x'.repeat(100_000))).status).toBe(400)
    expect((await review.decide('pink', 'accept')).status).toBe(400)
    expect((await review.post('constructor')).status).toBe(400)
    expect((await review.post('verdicts', {verdicts: [BLUE], fingerprint: 'other'})).status).toBe(409)
    expect((await review.get('review')).queues.filter(({reason}) => reason !== 'not reviewed')).toEqual([])
  })

  test('does not start on a port that is taken, or on a run that is under review', async () => {
    const {port} = new URL((await startReview(run)).url)
    const [taken, locked] = await Promise.all([
      tagsBot(['review', copyOf(original), '--port', port]),
      tagsBot(['review', run]),
    ])
    expect(taken).toMatchObject({status: 1, stderr: expect.stringContaining('Choose another --port')})
    expect(locked).toMatchObject({status: 1, stderr: expect.stringContaining('Another review')})
  })

  test('does not start on a run without tags', async () => {
    const {out} = await runColors(['--file', scratchFile(jsonLines([work(1, ['Cats'])]))])
    expect(await tagsBot(['review', out])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/nothing to review/),
    })
  })

  test('prints its address as JSON', async () => {
    const {child, output, ended} = startTagsBot(['review', run, '--json', '--sample-size', '59'])
    await waitFor(() => output.stdout.endsWith('}\n')).finally(() => child.kill('SIGINT'))
    expect(JSON.parse((await ended).stdout)).toEqual({
      url: expect.stringMatching(/^http:\/\/127\.0\.0\.1:\d+\/$/),
      verdicts: join(run, 'review/verdicts.json'),
      rules: 4,
      sample: {size: 59, seed: 1},
    })
  })

  test('warns of a sample that is too small to pass', async () => {
    const {stderr} = await (await startReview(run, '--sample-size', '20')).stop()
    expect(stderr).toContain('Even 20 right of 20 gives a lower bound of only 86%')
  })
})
