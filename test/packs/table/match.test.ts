import {join} from 'node:path'

import {expect, test} from '@jest/globals'

import {checkFolder} from '../../../src/packs/check/check-pack.js'
import {createPack} from '../../../src/packs/create/create-pack.js'
import {readRelease} from '../../../src/packs/release/release.js'
import {testPack} from '../../../dist/packs/testing/test-pack.js'
import {readJsonFile, scratchFolder} from '../../support/files.js'
import {edited, installed, manifest} from '../edits.js'
import {GENRES, tablePack} from './tables.js'

const THINGS = {type: 'things', isOpen: true}
const SUBJECTS = ['Dogs', 'Dogs -- Juvenile fiction', 'Animals--Dogs', 'Hot dogs']

test.each([
  ['', 'dogs.table', 1],
  ['Whole', 'dogs.table', 1],
  ['heading', 'dogs.table.heading', 2],
  ['part', 'dogs.table.part', 3],
  ['words', 'dogs.table.words', 4],
])('a row with the match "%s" is the rule %s', async (match, id, count) => {
  const pack = await tablePack(`subject,tag,match\nDogs,Dogs,${match}`, THINGS)
  const classify = await pack.classifier()
  const found = await Promise.all(SUBJECTS.map(async (subject) => (await classify(subject)).gives.length))
  expect(found).toEqual(SUBJECTS.map((_, at) => Number(at < count)))
  expect([...(await pack.load()).ruleVersions.keys()]).toEqual([id])
})

test('an exception holds within the matched subject too, and every placement passes its own test', async () => {
  const pack = await tablePack('subject,tag,match,except\nDogs,Dogs,heading,Training\nMaps,Maps,subdivision', THINGS)
  const classify = await pack.classifier()
  expect(await classify('Dogs--Training')).toMatchObject({gives: []})
  expect(await classify('Dogs--Fiction', 'Training')).toMatchObject({gives: []})
  expect(await classify('Maps', 'Dogs--Fiction')).toMatchObject({gives: ['Dogs']})
  expect(await testPack(pack.folder, pack.packs)).toMatchObject({ok: true, passed: 3})
  expect(await pack.check()).toMatchObject({problems: [], warnings: [{place: '/types/things'}]})
})

test("a misspelt placement is refused, and a keeper's own column of that name is kept", async () => {
  const {skipped} = await tablePack('subject,tag,match\nRot,red,headng\nBlau,blue,')
  expect(skipped).toMatchObject([{line: 2, cure: 'Did you mean "heading"?'}])
  const own = await tablePack('subject,tag,match\nRot,red,0.9\nBlau,blue,close')
  expect([own.skipped, own.text()]).toEqual([[], expect.stringContaining(',my match\nRot,red,,,0.9')])
})

test.each([
  ['whole', 'exact'],
  ['exact', 'partial'],
])('a column "match" with %s and %s loses no row', async (one, other) => {
  const pack = await tablePack(`subject,tag,match\nRot,red,${one}\nBlau,blue,${other}`)
  expect([...(await pack.load()).ruleVersions.keys()].sort()).toEqual(['blue.table', 'red.table'])
})

test('a table of format 1.0 keeps its meaning, and hears if its column looks like ours', async () => {
  const pack = await tablePack('Rot,red')
  edited(pack.folder, manifest({table: {path: 'mappings.csv', schema_version: '1.0'}}))
  pack.edit('subject,tag,match\nRot,red,close\nRouge,red,part')
  expect([...(await pack.load()).ruleVersions.keys()]).toEqual(['red.table'])
  expect(await pack.check()).toMatchObject({problems: [], warnings: [{line: 3}]})
})

test.each(['fiction,,,,', ',study,,,', ',,Paint,,', ',,,none,', ',,,,heading'])(
  'a row whose conditions become "%s" is a patch, there and back',
  async (conditions) => {
    const table = (cells) => `subject,tag,context,unless,except,guards,match\nBlau,blue\nRot,red,${cells}`
    const pack = await tablePack(table(''))
    for (const cells of [conditions, '']) {
      const old = await readRelease(pack.folder, '')
      pack.edit(table(cells))
      expect((await pack.check(old)).against).toMatchObject({
        needs: 'patch',
        changes: [{line: 3, what: expect.stringContaining('"Rot" gives red on other conditions')}],
      })
    }
  },
)

test('an open type takes values as they are written, from a table or from rules', async () => {
  const pack = await tablePack('subject,tag\nDogs,Dogs\nDog,Dog\nHunde,Dogs', THINGS)
  expect(pack).toMatchObject({new_tags: 0, skipped: [], warnings: [expect.stringContaining('a column "match"')]})
  expect(readJsonFile(pack.folder, 'vocabulary.json').types).toEqual({things: {open: true}})

  const [folder, host] = [join(scratchFolder(), 'things'), await installed(GENRES)]
  await expect(createPack({folder, type: 'genres', isOpen: true, withCode: false}, host)).rejects.toThrow('fixed list')
  expect(await createPack({folder, ...THINGS, withCode: false}, host)).toMatchObject({open: true})
  expect(await checkFolder(folder, [], {isUnpacked: true})).toMatchObject({
    problems: [],
    warnings: [{place: '/types/things'}],
  })
  expect(await testPack(folder, [])).toMatchObject({ok: true})
})
