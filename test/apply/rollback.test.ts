import {readdirSync, rmSync} from 'node:fs'
import {join} from 'node:path'

import {expect, test} from '@jest/globals'

import {scratchFolder} from '../support/files.js'
import {work} from '../support/works.js'
import {FIREWALL} from './proxy.js'
import {content, FANTASY, GOTHIC, HORROR, key, mergeInto, ROMANCE, setScene, works} from './scene.js'

test("it goes newest first, from the journal alone, and keeps everyone's edits", async () => {
  const scene = await setScene(works(4, ['Horror tales', 'Gothic fiction']))
  scene.edit(4, {genres: [HORROR]})
  const before = [1, 2, 3, 4].map((number) => content(scene.get(number)))
  await scene.apply({batchSize: 2})
  scene.edit(1, {title: 'Corrected', genres: [HORROR, ROMANCE]})
  scene.edit(2, mergeInto(1))
  for (const name of readdirSync(scene.folder)) if (name !== 'apply') rmSync(join(scene.folder, name))
  for (const path of [scene.paths.checkpoint, scene.paths.sent]) rmSync(path)

  scene.proxy.requests.length = 0
  expect(await scene.rollback({write: false})).toMatchObject({counts: {works: 3, tags: 5}, skipped: {merged: 2}})
  expect(scene.proxy.requests.map(({method}) => method)).toEqual(['GET', 'GET'])

  await scene.rollback({dataFolder: scratchFolder()})
  expect([1, 2, 3, 4].map((number) => content(scene.get(number)))).toEqual([
    {...before[0], title: 'Corrected', genres: [ROMANCE]},
    {key: key(2), ...mergeInto(1)()},
    before[2],
    before[3],
  ])
  await scene.rollback()
  expect(scene.proxy.saves().map(({headers}) => headers['42-comment'])).toEqual([
    'Roll back tags (tags-bot, run trial, batch 2)',
    'Roll back tags (tags-bot, run trial, batch 1)',
  ])
})

test('a tag stays until the last rule that supports it is rolled back', async () => {
  const scene = await setScene([
    work(1, ['Horror tales', 'Ghost stories']),
    work(2, ['Horror tales', 'Fantasy fiction']),
  ])
  await scene.apply()
  expect((await scene.rollback({rules: ['test/tales']})).skipped).toEqual({other_rule: 1})
  expect([scene.get(1).genres, scene.get(2).genres]).toEqual([[HORROR], [FANTASY]])
  await scene.rollback({rules: ['test/ghosts']})
  expect([scene.get(1).genres, scene.get(2).genres]).toEqual([undefined, [FANTASY]])
})

test('--batch and --tag narrow it, and a name that the journal lacks is refused', async () => {
  const scene = await setScene(works(2, ['Horror tales', 'Gothic fiction']))
  await scene.apply({batchSize: 1})
  await scene.rollback({batches: [2], tags: ['genres:Horror']})
  expect([scene.get(1).genres, scene.get(2).genres, scene.get(2).subgenres]).toEqual([[HORROR], undefined, [GOTHIC]])
  await expect(scene.rollback({batches: [3]})).rejects.toThrow('no batch "3"')
  await expect(scene.rollback({rules: ['test/tale'], write: false})).rejects.toThrow('Did you mean "test/tales"?')
})

test('a tag that someone removed and put back is theirs', async () => {
  const scene = await setScene(works(2))
  await scene.apply()
  for (const genres of [[], [HORROR]]) scene.edit(1, {genres})
  for (const title of ['One', 'Two']) scene.edit(2, {title})
  expect((await scene.rollback()).skipped).toEqual({added_by_someone: 1})
  expect([scene.get(1).genres, scene.get(2).genres]).toEqual([[HORROR], undefined])
})

test('a tag that someone adds after a rollback survives the next one', async () => {
  const scene = await setScene(works(1))
  await scene.apply()
  await scene.rollback()
  scene.edit(1, {genres: [HORROR]})
  await scene.rollback()
  expect(scene.get(1).genres).toEqual([HORROR])
})

test('it restores an edit that it overwrote, and tries a refused work again', async () => {
  const scene = await setScene(works(2))
  await scene.apply({batchSize: 1})
  scene.proxy.onSaves(
    () => FIREWALL,
    () => void scene.edit(1, {title: 'Corrected'}),
  )
  expect((await scene.rollback()).counts).toMatchObject({works: 1, restored: 1, set_aside: 1})
  expect([scene.get(1).title, scene.get(1).genres]).toEqual(['Corrected', undefined])
  expect((await scene.rollback()).counts).toMatchObject({works: 1, set_aside: 0})
})

test("the bot's own later edits cost no requests, and a folder can be applied again", async () => {
  const scene = await setScene(works(100, ['Horror tales', 'Gothic fiction']))
  for (const type of ['genres', 'subgenres']) await scene.apply({types: [type]})
  expect((await scene.rollback()).counts).toMatchObject({tags: 200, requests: 8})
  expect((await scene.apply({types: ['genres']})).counts).toMatchObject({tags: 100, requests: 6})
})
