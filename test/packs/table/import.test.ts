import {readFileSync} from 'node:fs'
import {join} from 'node:path'

import {expect, test} from '@jest/globals'
import fc from 'fast-check'

import {testPack} from '../../../dist/packs/testing/test-pack.js'
import {describeWithSampleData, ROOT, SAMPLE_DATA} from '../../support/files.js'
import {deprecation, soundPack, tags} from '../edits.js'
import {GENRES, tablePack} from './tables.js'

const TIMES = join(ROOT, 'plugins/pack-times')

test.each([
  ['JSON', '{"$schema": "x", "Rot, dunkel": "red",\n"Blå": ["blue"]}'],
  ['JSON pasted from Markdown', '```json\n{"Rot, dunkel": "red",\n"Blå": "blue"}\n```\n'],
  ['a bare CSV', '"Rot, dunkel",red\nBlå,blue'],
  ['a TSV', 'Rot, dunkel\tred\nBlå\tblue\n'],
  ['a header in French', 'Sujet;Couleur\nRot, dunkel;Red\nBlå;Blue'],
  ['a header in lower case', 'begriff;farbe\nRot, dunkel;red\nBlå;blue'],
  ['a header in German, the other way round', 'Etikett;Schlagwort\nred;Rot, dunkel\nblue;Blå'],
  ['a header in words that no list has', 'Kirja;Väri\nRot, dunkel;red\nBlå;blue'],
  ['a title, and columns in another order', 'My table\n\nNote,Color,Subject\nx,red,"Rot, dunkel"\n,blue,Blå\n,,\n'],
  ['qualified tags', 'subject,tag\n"Rot, dunkel",colors:red\nBlå,Color: Blue'],
  ['UTF-16 from Windows', Buffer.from('\ufeffSubject;Slug\r\nRot, dunkel;red\r\nBlå;blue\r\n', 'utf16le')],
  ['Windows-1252', Buffer.from('Subject;Slug\r\nRot, dunkel;red\r\nBlå;blue\r\n', 'latin1')],
  ["an analysis's unmapped.csv", 'subject,works,cluster,tag\nGelb,9,gelb,\n"Rot, dunkel",8,rot,red\nBlå,1,bla,blue\n'],
])('%s gives the same rules, and no other tag', async (_, content) => {
  const pack = await tablePack(content)
  expect(await pack.pairs()).toEqual(['Rot, dunkel > red', 'Blå > blue'])
  expect(pack).toMatchObject({new_tags: 2, skipped: []})
})

test.each([
  ['', /empty/],
  ['{}', /no rows/],
  ['["red"]', /a list/],
  ['{"a": {"b": "c"}}', /value of "a"/],
  ['{"a": "b",\n"c" "d"}', /not valid JSON on line 2/],
  ['red\nblue\n', /no row has two columns/],
  ['{"Rot": null}', /no row can become a rule/],
  ['subject,works,cluster,tag\nRot,1,rot,\n', /no row has a tag/],
  ['subject,tag,contxt\nRot,red,fiction', /line 1: .*Did you mean "context"/],
  ['subject,tag,tag\nRot,red,blue', /stands twice/],
  ['red,Rote Dinge\nred,Rouge\nblue,Blaue Dinge', /line 1: the columns seem to be swapped/],
  ['red,Rote Dinge\nblue,Blaue Dinge', /line 1: the columns seem to be swapped/],
  ['subject,tag\nred,Rote Dinge\nred,Rouge', /line 2: .*Swap their names/],
  [Buffer.from('subject,tag\nRot,red\nGrün,Grün', 'latin1'), /line 3: .*"CSV UTF-8"/],
])('the table %j is refused', async (content, message) => {
  await expect(tablePack(content)).rejects.toThrow(message)
})

test.each([
  ['mystery; crime', ['mystery', 'crime']],
  ['horror|thriller', ['horror', 'thriller']],
  ['"Mystery, Crime"', ['mystery', 'crime']],
  ['horror/thriller', ['horror', 'thriller']],
  ['horror and fantasy', ['horror', 'fantasy']],
  ['genres:mystery', ['mystery']],
  ['/tags/OL171T', ['horror']],
  ['https://openlibrary.org/tags/OL171T/Horror', ['horror']],
  ['Sci Fi', ['sci-fi']],
  ['HORROR.', ['horror']],
])('the cell %s is read', async (cell, slugs) => {
  const pack = await tablePack(`subject,tag\nPolar,${cell}`, 'genres', GENRES)
  expect(await pack.pairs()).toEqual(slugs.map((slug) => `Polar > ${slug}`))
  expect(pack).toMatchObject({new_tags: 0, skipped: [], warnings: []})
})

test.each([
  ['swapped columns', 'mystery,polar\nhorror,peur', []],
  ['a header that was sorted in', 'polar,mystery\nsubject,tag\npeur,horror', []],
  ['a header in unknown words', 'Kirja,laji\npolar,mystery\npeur,horror', [{line: 1}]],
])('known tags show the way through %s', async (_, table, skipped) => {
  const pack = await tablePack(table, 'genres', GENRES)
  expect(await pack.pairs()).toEqual(['polar > mystery', 'peur > horror'])
  expect(pack.skipped).toMatchObject(skipped)
})

test('what is no tag, or a slip for one, is left out with its line, and keeps its row', async () => {
  const cells = [
    ...['N/A', '-', '?', '#N/A', '#REF!', 'none', 'TBD', 'à voir', '3', '=B2', 'mystery?', 'subgenres:noir'],
    ...['/tags/OL1T', 'horor', 'scifi', 'romnace', 'Mysteries', 'Historical fiction', 'mystery (check)'],
    ...['mystery crime', 'Mystery & whatnot', 'mystery; crme', 'Ã©pouvante', 'horror,extra', '<b>mystery</b>'],
  ]
  const rows = cells.map((cell, at) => `Row ${at},${cell}`)
  const pack = await tablePack(['subject,tag', 'Polar,mystery', ...rows].join('\n'), 'genres', GENRES)
  expect(pack.skipped.map(({line}) => line)).toEqual(cells.map((_, at) => at + 3))
  expect(pack.new_tags).toBe(0)
  expect(await pack.pairs()).toEqual(['Polar > mystery'])
  expect(pack.text()).toMatch(/^Row 13,,,,.*horor.*Did you mean ""horror""/m)
})

test('a new tag in a type that exists is reported with its line, until it is confirmed', async () => {
  const pack = await tablePack('subject,tag\nPolar,mystery\nEspions,Espionage', 'genres', GENRES)
  expect(pack.tags).toEqual([{slug: 'espionage', label: 'Espionage', line: 3}])
  expect((await pack.check()).warnings).toMatchObject([{file: 'mappings.csv', line: 3}])
  pack.edit('subject,tag,new\nEspions,Espionage,yes\nExotisme,exotica,yes')
  expect(await pack.check()).toMatchObject({problems: [], warnings: []})
  expect(await pack.pairs()).toEqual(['Espions > espionage', 'Exotisme > exotica'])
})

test("among a table's own tags, a lone near miss is a slip, and two equals draw a warning", async () => {
  const pack = await tablePack('subject,tag\nA,dessert\nB,desert\nC,desert\nD,iceland\nE,ireland\nF,grade-3\nG,grade-4')
  expect(pack.skipped).toMatchObject([{line: 2, reason: expect.stringContaining('nearly "desert"')}])
  expect(pack.warnings).toEqual([expect.stringContaining('line 6: the new tag "ireland"')])
})

test("a type that a table defines has that table's tags for the next one", async () => {
  const base = await tablePack('subject,tag\nSahara,desert', 'settings')
  const pack = await tablePack('subject,tag\nGobi,Desert\nKalahari,desrt', 'settings', base.folder)
  expect(pack).toMatchObject({new_tags: 0, skipped: [{line: 3}]})
})

test('a first row that could be a header is left out, and named', async () => {
  const pack = await tablePack('Kirja;Aika\nMiddle Ages;Keskiaika\nCold War;Kylmä sota', 'times', TIMES)
  expect(pack.skipped).toMatchObject([{line: 1, reason: expect.stringContaining('may be a header')}])
  expect(await pack.pairs()).toEqual(['Middle Ages > Keskiaika', 'Cold War > Kylmä sota'])
})

test("the keeper's own columns stay, and text stays text", async () => {
  const pack = await tablePack("subject,tag,who\n'-ismes,red,=cmd()\n")
  expect(pack.text()).toBe("\ufeffsubject,tag,context,except,who\n'-ismes,red,,,'=cmd()\n")
  expect(await pack.pairs()).toEqual(['-ismes > red'])
})

test("a tag's subjects become one rule, and a repeated key loses nothing", async () => {
  const pack = await tablePack('{"Rot": "dark-red", "ROT.": "dark-red", "Rouge": "Dark Red", "Rot": "Warm"}')
  expect(pack.tags).toMatchObject([{slug: 'dark-red', label: 'Dark Red'}, {slug: 'warm'}])
  expect((await pack.load()).rules[0].file.rules).toMatchObject([
    {id: 'dark-red.table', match: {subject: ['ROT.', 'Rouge']}},
    {id: 'warm.table', match: {subject: ['Rot']}},
  ])
})

test('subjects that look like syntax or go to diagnostics still match, and unlike labels stay apart', async () => {
  const pack = await tablePack({'{a|b} *': 'C++', 'Reading Level-Grade 3': 'C#', 赤: '赤', '???': 'C++'})
  expect(pack.tags.map(({label}) => label)).toEqual(['C++', 'C#', '赤'])
  expect(pack.skipped).toMatchObject([{subject: '???'}])
  expect(await testPack(pack.folder, [])).toMatchObject({ok: true, passed: 3})
})

test('it leaves out a deprecated tag, a second value where the type takes one, and an unknown context', async () => {
  const base = soundPack(
    tags((list) => (list[2].deprecated = deprecation(['colors:green']))),
    {'vocabulary.json': ({types}) => (types.colors.single = true)},
  )
  const pack = await tablePack('subject,tag,context\nRot,Red\nRot,green\nBlau,blue\nGrün,green,fictoin', 'colors', base)
  expect(pack.skipped).toMatchObject([
    {line: 3, reason: expect.stringContaining('one value')},
    {line: 4, reason: expect.stringContaining('in favour of colors:green')},
    {line: 5, cure: 'Did you mean "fiction"?'},
  ])
})

test('any table becomes a pack that passes', async () => {
  const text = fc.string({unit: fc.constantFrom(...'abA1é赤 .,;:-*{}|@()"\'\\/&\n'), maxLength: 8})
  await fc.assert(
    fc.asyncProperty(fc.dictionary(text, text, {minKeys: 20, maxKeys: 40}), async (table) => {
      const pack = await tablePack({...table, Rot: 'red'})
      expect((await pack.check()).problems).toEqual([])
      expect((await testPack(pack.folder, [])).problems).toEqual([])
    }),
    {numRuns: Number(process.env.RUNS ?? 10)},
  )
})

describeWithSampleData('the sample tables', () => {
  test.each([
    ['blanks', 3, [5, 6, 7, 8, 9, 10]],
    ['qualified', 2, []],
    ['several-tags', 3, [5]],
    ['swapped', 3, []],
    ['windows-1252', 3, []],
    ['french-header', 7, []],
  ])('table-%s.csv gives %i subjects and invents no tag', async (name, subjects, lines) => {
    const [type, base] = name === 'french-header' ? ['times', TIMES] : ['genres', GENRES]
    const pack = await tablePack(readFileSync(join(SAMPLE_DATA, `inputs/table-${name}.csv`)), type, base)
    expect(pack).toMatchObject({subjects, new_tags: 0, skipped: lines.map((line) => ({line}))})
  })
})
