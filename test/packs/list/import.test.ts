import {join} from 'node:path'

import {expect, test} from '@jest/globals'

import {allEntries} from '../../../src/core/work-list.js'
import {readCsvTable} from '../../../src/input/csv.js'
import {checkFolder} from '../../../src/packs/check/check-pack.js'
import {vocabulariesBeside} from '../../../src/packs/load/installed.js'
import {readRelease} from '../../../src/packs/release/release.js'
import {testPack} from '../../../dist/packs/testing/test-pack.js'
import {Format} from '../../../src/schemas/format.js'
import {ROOT} from '../../support/files.js'
import {edited, manifest} from '../edits.js'
import {GENRES, tablePack} from '../table/tables.js'

const FORM = join(ROOT, 'plugins/pack-literary-form')
const genres = (list, options = {}) => tablePack(list, {type: 'genres', ...options}, GENRES)

async function entriesOf(pack) {
  const {list} = await pack.load()
  return [...allEntries(list.works)].map(({work, value, isForbidden}) => `${work} ${isForbidden ? '!' : ''}${value}`)
}

test.each([
  [
    'ids in any form, repeated',
    'work,tag\nol01w,Horror\n/works/OL1W.json,horror\nhttps://openlibrary.org/works/OL2W/X?a=b,crime',
  ],
  ['no header', 'OL2W\tcrime\nOL1W\thorror'],
  ['the tags first', 'horror,OL1W\ncrime,OL2W'],
  ['a title above, and one beside', 'My list\n\nTitle;Work ID;Genre\nDracula;OL1W;horror\nA, b;OL2W;crime'],
  ['a header in other words', 'œuvre,sorte\nOL1W,horror\nOL2W,crime'],
  ['a header that was sorted in', 'OL1W,horror,A\nOL2W,crime,B\nwork,tag,title'],
  ['two files joined', 'key,tag,source\nOL1W,horror,me\nkey,tag,source\nOL2W,crime,you'],
  ['ids under "subject"', 'subject,tag\nOL1W,horror\nOL2W,crime'],
  ['an empty column of subjects', 'subject,tag,url\n,horror,/works/OL1W\n,crime,/works/OL2W'],
  ['a Wikidata export', 'work,workLabel,olid,genre,genreLabel\nwd:Q1,A,OL1W,wd:Q5,horror\nwd:Q2,B,OL2W,wd:Q6,crime'],
  ['JSON Lines', '{"work": "OL1W", "tags": ["horror"], "score": 0.9}\n\n{"tags": "crime", "work": "OL2W"}\n'],
  ['a JSON array', '[{"work": "OL1W", "tags": ["horror"]},\n {"tags": "crime", "work": "OL2W"}]'],
  ['its source first', 'source,work,tag\nme,OL1W,horror\nme,OL2W,crime'],
  ['JSON', '{"OL1W": "horror", "OL2W": ["crime"]}'],
])('a list with %s is read', async (_, list) => {
  const pack = await genres(list)
  expect(pack).toMatchObject({list: {works: 2, given: 2, forbidden: 0}, skipped: []})
  expect(await entriesOf(pack)).toEqual(['1 horror', '2 crime'])
})

test.each([
  'tag\nOL1W,crime; not horror',
  'tag\nOL1W,"crime, NOT Horror"',
  'tag\nOL1W,!horror; crime',
  'tag\nOL1W,-horror\nOL1W,crime',
  'tag,never\nOL1W,crime,horror',
  'tag,must not\nOL1W,horror,yes\nOL1W,crime,no',
  ...['should_not_have', 'wrong_tags', 'rejected_tags', 'negative', 'genres to remove'].map(
    (name) => `tag,${name}\nOL1W,crime,horror`,
  ),
  'tag,is_wrong\nOL1W,horror,TRUE\nOL1W,crime,FALSE',
  'tag,verdict\nOL1W,not horror,wrong\nOL1W,crime,right',
  'tag,except\nOL1W,none,horror\nOL1W,crime,-',
])('a tag is forbidden by %j', async (rows) => {
  expect(await entriesOf(await genres(`work,${rows}`))).toEqual(['1 crime', '1 !horror'])
})

test('rows that cannot be read are left out by their lines, and the rest is a sound pack', async () => {
  const rows = ['OL1M,horror', 'OL1A,horror', 'Dracula,horror', 'OL2W OL3W,horror', 'OL4W,horor', 'OL5W,not sure']
  const pack = await genres(
    ['work,tag,context', 'OL9W,crime', ...rows, 'OL6W,not solarpunk', 'OL7W,crime,fiction', 'OL8W,'].join('\n'),
  )
  const reasons = [
    'an edition',
    'an author',
    "not a work's id",
    'several works',
    'no tag "horor"',
    'is no tag',
    'to forbid',
    'any context',
    'has no tag',
  ]
  expect(pack.skipped).toMatchObject(
    reasons.map((reason, at) => ({line: at + 3, reason: expect.stringContaining(reason)})),
  )
  expect(await entriesOf(pack)).toEqual(['9 crime'])
  expect(await pack.check()).toMatchObject({problems: [], warnings: []})
})

test.each([
  ['work,tag\nOL1W,horror\nOL2W,crime\n/works/OL1W,not Horror', /line 2 gives horror and line 4 forbids horror/],
  ['{"work": "OL1W", "tag": "horror"}\n{"work": }', /line 2 is not valid JSON/],
  ['OL1W\nOL2W', /--tag/],
  ['work,tag', /no row has a tag/],
  ['work,tag,tag 2\nOL1W,horror,crime', /would not be read/],
  ['work,tag,verdict\nOL1W,horror,wrong', /write "not" before it/],
  ['OL1W,Dracula\nOL2W,Emma', /may be a title/],
  ['work,tag,nevr\nOL1W,horror,yes', /Did you mean "never"/],
  ['work,tag,title\nOL1W,horror,"A\nOL2W,crime,"B"', /line 2: a quote/],
])('%j is refused', async (list, message) => {
  await expect(genres(list)).rejects.toThrow(message)
})

test.each([
  ['kind', 'always', 'never'],
  ['is_genre', 'TRUE', 'FALSE'],
  ['is_horror', 'true', 'false'],
  ['label', '1', '0'],
  ['polarity', 'positive', 'negative'],
  ['verdict', 'good', 'bad'],
  ['outcome', 'true positive', 'False positive'],
  ['verdict,never', 'right,no', 'wrong,no'],
  ['verdict,never', 'right,', 'wrong,crime'],
])('under %s, %s gives the tag and %s does not', async (column, right, wrong) => {
  const list = `work,tag,${column}\nOL1W,horror,${right}\nOL2W,horror,${wrong}`
  const pack = await genres(list)
  expect(pack).toMatchObject({skipped: [{line: 3}], warnings: []})
  expect(await entriesOf(pack)).toEqual(['1 horror'])
  pack.edit(list)
  expect((await pack.check()).problems).toMatchObject([{line: 3}])
})

test.each([
  ['winner', 'yes', 'no', 1],
  ['avoid', 'crime', 'humor; fantasy', 1],
  ['note winner', 'yes', 'no', 0],
  ['title', 'Never', 'Horror', 0],
  ['score', '0.5', '0', 0],
  ['year', '1990', '1991', 0],
])('the column %s is named as unread, and with %s and %s draws %i warnings', async (column, one, other, count) => {
  const pack = await genres(`work,tag,${column}\nOL1W,horror,${one}\nOL2W,horror,${other}`)
  expect(pack).toMatchObject({list: {given: 2}, unread_columns: [column]})
  expect([pack.warnings.length, (await pack.check()).warnings.length]).toEqual([count, count])
})

test("Wikidata's ids, and its names for known tags, become no new tags", async () => {
  const pack = await genres('work,tag,new\nOL1W,science fiction\nOL2W,Q24925\nOL3W,solarpunk\nOL4W,ghost stories,yes')
  expect(pack.skipped).toMatchObject([
    {line: 2, cure: expect.stringContaining('Did you mean "sci-fi"?')},
    {line: 3, reason: expect.stringContaining('Wikidata id')},
  ])
  expect(await entriesOf(pack)).toEqual(['3 solarpunk', '4 ghost-stories'])
})

test('an id that is added without a tag draws a warning', async () => {
  const pack = await genres('work,tag\nOL1W,horror')
  pack.edit('work,tag\nOL1W,horror\nOL2W\nOL3W,')
  expect((await pack.check()).warnings).toMatchObject([{line: 3, cause: expect.stringContaining('1 more row')}])
})

test.each([
  ['source,target,example', 0],
  ['from,to,url', 0],
  ['source,target,work', 1],
  ['subject,tag,work', 1],
  ['Ausdruck,Sorte,Beispiel', 1],
])('a file with the columns %s is a table of subjects', async (header, warnings) => {
  const pack = await genres(`${header}\nRoman policier,mystery,OL1W\nHorreur,horror,OL2W`)
  expect(await pack.pairs()).toEqual(['Roman policier > mystery', 'Horreur > horror'])
  expect([pack.warnings.length, (await pack.check()).warnings]).toEqual([warnings, []])
})

test('a list that gains a column of subjects stops, and does not become a table', async () => {
  const pack = await genres('work,tag\nOL1W,horror')
  pack.edit('work,subject,tag\nOL1W,Ghosts,horror')
  expect((await pack.check()).problems).toMatchObject([{cause: expect.stringContaining('and a column "subject"')}])
})

test.each(['1.0', '1.1'])('a table of format %s stays one when its header is sorted in', async (version) => {
  const pack = await genres('Horreur,horror')
  edited(pack.folder, manifest({table: {path: 'mappings.csv', schema_version: version}}))
  const rows = Array.from({length: 300}, (_, at) => `Horreur ${at},horror,OL${at + 1}W`)
  pack.edit([...rows, 'subject,tag,example', 'Zombies,horror,OL999W'].join('\n'))
  expect(await pack.pairs()).toHaveLength(301)
  expect((await pack.check()).warnings).toEqual([])
})

test('a table of format 1.0 is never a list, and says which version it would need', async () => {
  const pack = await genres('Horreur,horror')
  edited(pack.folder, manifest({table: {path: 'mappings.csv', schema_version: '1.0'}}))
  const advice = expect.objectContaining({cure: expect.stringContaining('schema_version to "1.1"')})
  pack.edit('work,tag\nOL1W,horror')
  expect((await pack.check()).warnings).toContainEqual(advice)
  pack.edit('title,work,tag\nDracula,OL1W,horror')
  expect((await pack.check()).problems).toContainEqual(advice)
})

test('an edit that contradicts another row stops the pack, with both lines', async () => {
  const pack = await genres('work,tag\nOL1W,horror')
  pack.edit('work,tag\nOL1W,not horror\nOL2M,crime\nOL1W,horror')
  expect((await pack.check()).problems).toMatchObject([
    {line: 3},
    {line: 4, cause: expect.stringContaining('line 2 forbids')},
  ])
})

test('a work with two values of a type that takes one gets neither', async () => {
  const pack = await tablePack(
    'work,tag\nOL1W,fiction\nOL2W,fiction; not nonfiction\nOL1W,nonfiction',
    'literary_form',
    FORM,
  )
  expect(pack.skipped).toMatchObject([{line: 2}, {line: 4, reason: expect.stringContaining('takes one value')}])
  expect(await entriesOf(pack)).toEqual(['2 fiction', '2 !nonfiction'])
})

test('--tag gives one tag to a bare list, and a new type gets it as its own', async () => {
  const pack = await tablePack('OL1W,Dune\nOL2W,Hyperion', {type: 'awards', tag: 'Hugo Award'})
  expect(pack.tags).toMatchObject([{slug: 'hugo-award', label: 'Hugo Award'}])
  expect(await entriesOf(pack)).toEqual(['1 hugo-award', '2 hugo-award'])
  await expect(genres('work,tag\nOL1W,crime', {tag: 'horror'})).rejects.toThrow('its own tags')
})

test('the values of an open type share one rule, and may begin like a negation', async () => {
  const list = "work,tag,new\nOL1W,Dogs; not Cats\nOL2W,No Man's Land\nOL3W,Not I,yes"
  const pack = await tablePack(list, {type: 'things', isOpen: true})
  expect(await entriesOf(pack)).toEqual(['1 !Cats', '1 Dogs', "2 No Man's Land", '3 Not I'])
  expect(await testPack(pack.folder, pack.packs)).toMatchObject({ok: true, passed: 4, untested_rules: []})
  expect([...(await pack.load()).ruleVersions.keys()]).toEqual(['list'])
})

test('a table of subjects stays one, beside examples of works or with the subject "Work"', async () => {
  expect(await (await tablePack('subject,tag,url\nRot,red,/works/OL1W')).pairs()).toEqual(['Rot > red'])
  const pack = await tablePack('Work,labour\nJobs,labour')
  expect(await pack.pairs()).toEqual(['Work > labour', 'Jobs > labour'])
  edited(pack.folder, manifest({table: {path: 'mappings.csv', schema_version: '1.0'}}))
  pack.edit('subject,tag,work\nRot,red,OL1W')
  expect(await pack.pairs()).toEqual(['Rot > red'])
})

test.each([
  ['OL3W,crime\nol2w,Horror\nOL1W,horror\nOL1W,horror', [], 'none', []],
  ['OL1W,horror\nOL3W,crime', ['pack', 'horror.list'], 'patch', [/no longer gives horror to OL2W, as on line 3/]],
  [
    'OL1W,horror\nOL2W,horror\nOL3W,crime; not humor\nOL4W,!humor',
    ['pack'],
    'patch',
    [/forbids humor to OL3W and 1 more/],
  ],
  ['OL1W,horror\nOL2W,horror\nOL3W,crime; humor', ['pack'], 'minor', [/"humor.list" is new/]],
])('the rows %j change the versions of %j', async (rows, changed, needs, changes) => {
  const pack = await genres('work,tag\nOL1W,horror\nOL2W,horror\nOL3W,crime')
  const versions = async () => {
    const {mappingVersion, ruleVersions} = await pack.load()
    return {pack: mappingVersion, ...Object.fromEntries(ruleVersions)}
  }
  const [before, old] = [await versions(), await readRelease(pack.folder, '', vocabulariesBeside(pack.packs))]
  pack.edit(`work,tag\n${rows}`)
  const after = await versions()
  expect(Object.keys(before).filter((name) => before[name] !== after[name])).toEqual(changed)
  expect((await pack.check(old)).against).toMatchObject({
    needs,
    changes: changes.map((what) => ({what: expect.stringMatching(what)})),
  })
})

test('a pack must not claim to run on a host that would misread its table', async () => {
  const pack = await genres('work,tag\nOL1W,horror')
  edited(pack.folder, manifest({apiVersion: '^1.1.0'}))
  expect((await pack.check()).warnings).toMatchObject([{place: '/tagsBot/apiVersion'}])
})

test.each([
  ['list-pack', 'list-row', 'work', 4, ['desert.list', 'oasis.list']],
  ['table-pack', 'mapping-row', 'subject', 3, ['desert.table', 'desert.table.heading']],
])('the %s of table format 1.1 opens whole', async (name, schema, column, passed, rules) => {
  const pack = join(ROOT, 'test/fixtures/formats/1.2', name)
  for (const {values} of await readCsvTable(join(pack, 'mappings.csv'), [column, 'tag']))
    expect(new Format(schema).problemIn(Object.fromEntries(values), '')).toBeUndefined()
  expect(await checkFolder(pack, [], {isUnpacked: true})).toMatchObject({problems: [], warnings: []})
  expect(await testPack(pack, [])).toMatchObject({ok: true, passed, untested_rules: []})
  expect([...(await readRelease(pack, '')).rules.keys()]).toEqual(rules)
})
