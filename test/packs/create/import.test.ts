import {join} from 'node:path'

import {expect, test} from '@jest/globals'
import fc from 'fast-check'

import {checkFolder} from '../../../src/packs/check/check-pack.js'
import {createPack} from '../../../src/packs/create/create-pack.js'
import {readMappingTable} from '../../../src/packs/create/mapping-table.js'
import {testPack} from '../../../src/packs/testing/test-pack.js'
import {readJsonFile, scratchFile, scratchFolder} from '../../support/files.js'
import {deprecation, installed, soundPack, tags} from '../edits.js'

/** Imports a table, and requires the pack to pass its check and its cases. */
async function imported(table: unknown, ...others: string[]) {
  const [folder, host] = [join(scratchFolder(), 'mine'), await installed(...others)]
  const options = {folder, type: 'colors', from: scratchFile(table), withCode: false, hostVersion: '1.0.0'}
  const created = await createPack(options, host)
  expect(await checkFolder(folder, host.packs, {isUnpacked: true})).toMatchObject({problems: [], warnings: []})
  expect((await testPack(folder, host.packs)).problems).toEqual([])
  const {rules} = readJsonFile(folder, 'rules.json')
  return {...created.imported, rules, tags: readJsonFile(folder, 'vocabulary.json').types.colors.tags}
}

test.each([
  ['JSON', '{"$schema": "x", "Rot, dunkel": "red",\n"Blå": ["blue"]}'],
  ['JSON pasted from Markdown', '```json\n{"Rot, dunkel": "red",\n"Blå": "blue"}\n```\n'],
  ['a bare CSV', '"Rot, dunkel",red\nBlå,blue'],
  ['a TSV', 'Rot, dunkel\tred\nBlå\tblue\n'],
  ['a header in other words', 'Sujet;Couleur\nRot, dunkel;red\nBlå;blue'],
  ['a title, and columns in another order', 'My table\n\nNote,Color,Subject\nx,red,"Rot, dunkel"\n,blue,Blå\n,,\n'],
  ['UTF-16 from Windows', Buffer.from('\ufeffSubject;Slug\r\nRot, dunkel;red\r\nBlå;blue\r\n', 'utf16le')],
])('%s gives the same rows', async (_, content) => {
  expect((await readMappingTable(scratchFile(content), 'colors')).rows).toMatchObject([
    {subject: 'Rot, dunkel', tag: 'red'},
    {subject: 'Blå', tag: 'blue'},
  ])
})

test.each([
  ['', /empty/],
  ['{}', /no rows/],
  ['["red"]', /a list/],
  ['{"a": {"b": "c"}}', /value of "a"/],
  ['{"a": "b",\n"c" "d"}', /not valid JSON on line 2/],
  ['red\nblue\n', /no row has two columns/],
  ['Rot,red\nBlau, dunkel,blue\n', /line 2 has more columns/],
  ['{"Rot": null}', /no row can become a rule/],
])('the table %j is refused', async (content, message) => {
  await expect(imported(content)).rejects.toThrow(message)
})

test("a tag's subjects become one rule, and a repeated key loses nothing", async () => {
  const pack = await imported('{"Rot": "dark-red", "ROT.": "dark-red", "Rouge": "Dark Red", "Rot": "Warm"}')
  expect(pack.tags).toEqual([
    {slug: 'dark-red', label: 'Dark red'},
    {slug: 'warm', label: 'Warm'},
  ])
  expect(pack.rules).toMatchObject([
    {id: 'dark-red.table', match: {subject: ['Rot', 'Rouge']}},
    {id: 'warm.table', match: {subject: ['Rot']}},
  ])
})

test('subjects that look like syntax or go to diagnostics still match, and unlike labels stay apart', async () => {
  const pack = await imported({'{a|b} *': 'C++', 'Reading Level-Grade 3': 'C#', 赤: '赤', '???': 'C++'})
  expect(pack.tags.map(({label}) => label)).toEqual(['C++', 'C#', '赤'])
  expect(pack.skipped).toMatchObject([{subject: '???'}])
})

test('it leaves out a deprecated tag, and a second value where the type takes one', async () => {
  const base = soundPack(
    tags((list) => (list[2].deprecated = deprecation(['colors:green']))),
    {'vocabulary.json': ({types}) => (types.colors.single = true)},
  )
  expect(await imported('Rot,Red\nRot,green\nBlau,blue\n', base)).toMatchObject({
    tags: [],
    rules: [{tag: 'red'}],
    skipped: [
      {line: 2, reason: expect.stringContaining('one value')},
      {line: 3, reason: expect.stringContaining('in favour of colors:green')},
    ],
  })
})

test('any table becomes a pack that passes', async () => {
  const text = fc.string({unit: fc.constantFrom(...'abA1é赤 .,:-*{}|@()"\\/&\n'), maxLength: 8})
  await fc.assert(
    fc.asyncProperty(fc.dictionary(text, text, {minKeys: 20, maxKeys: 40}), async (table) => {
      await imported({...table, Rot: 'red'})
    }),
    {numRuns: Number(process.env.RUNS ?? 10)},
  )
})
