import {existsSync} from 'node:fs'
import {join} from 'node:path'

import {expect, test} from '@jest/globals'

import {tagsBot} from '../support/cli.js'
import {scratchFile} from '../support/files.js'
import {work} from '../support/works.js'
import {approved, key, mergeInto, proposalFor, setScene, works} from './scene.js'

const stage = async (folder, args = []) => JSON.parse((await tagsBot(['stage', folder, '--json', ...args])).stdout)

test('it compares what the old subjects and the new tags find, offline, and leaves no state', async () => {
  const records = [work(1, ['Horror tales']), work(2, ['Ghost stories']), work(3, ['Horror films', 'Fantasy fiction'])]
  const folder = await approved(records.map((one) => proposalFor(one)))
  const queries = scratchFile([{subject: 'Horror tales', expect: ['OL2W']}])
  const report = await stage(folder, ['--queries', queries])
  expect(report).toMatchObject({copied_from: null, sample: null, apply: {counts: {works: 3}}})
  expect(report.tags[0]).toMatchObject({
    tag: 'genres:horror',
    by_subject: 2,
    by_tag: 2,
    both: 1,
    lost_examples: [key(3)],
    gained_examples: [key(2)],
  })
  expect(report.queries).toMatchObject([{tag: 'genres:horror', by_subject: {missing: [key(2)]}, by_tag: {missing: []}}])
  expect(existsSync(join(folder, 'apply'))).toBe(false)

  expect(await tagsBot(['stage', folder, '--queries', queries, '--fail-on-queries'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Batch 1 failed a gate'),
  })
})

test('above --sample it draws by the seed, and from --base-url it only reads', async () => {
  const scene = await setScene(works(60))
  for (let number = 1; number <= 30; number++) scene.edit(number, mergeInto(60))
  const merged = async (seed) => {
    const report = await stage(scene.folder, [
      '--sample',
      '10',
      '--seed',
      seed,
      '--base-url',
      scene.proxy.url,
      '--rate',
      '500',
    ])
    expect(report.works).toEqual({affected: 60, staged: 10})
    return report.apply.skips
  }
  const first = await merged('1')
  expect(first).toContainEqual(expect.objectContaining({reason: 'merged'}))
  expect(await merged('1')).toEqual(first)
  expect(await merged('2')).not.toEqual(first)
  expect(new Set(scene.proxy.requests.map(({method}) => method))).toEqual(new Set(['GET']))
})
