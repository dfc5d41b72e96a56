import {appendFileSync, readdirSync, readFileSync, writeFileSync} from 'node:fs'
import {join} from 'node:path'

import {expect, test} from '@jest/globals'
import {parse} from 'csv-parse/sync'
import {stringify} from 'csv-stringify/sync'

import {HORROR, key, KEYS, serve} from '../../apply/scene.js'
import {tagsBot} from '../../support/cli.js'
import {
  jsonLines,
  proposalsIn,
  readJsonFile,
  ROOT,
  scratchFile,
  scratchFolder,
  writeFiles,
} from '../../support/files.js'
import {colorsPack, homeWithPacks} from '../../support/packs.js'
import {dumpOf, work} from '../../support/works.js'
import {GENRES, tablePack} from '../table/tables.js'

/** The commands of an operator who has linked a list, as the pack `mine`, beside the pack of its type. */
async function operator(list: string, type = 'colors', base = colorsPack()) {
  const {folder} = await tablePack(list, type, base)
  const [home, cwd] = [homeWithPacks({mine: folder, ...(type === 'colors' && {colors: base})}), scratchFolder()]
  const cli = (...args: string[]) => tagsBot(args, {home, cwd, env: KEYS})
  const json = async (...args: string[]) => {
    const {status, stdout, stderr} = await cli(...args, '--json')
    expect([args[0], status, status && stderr]).toEqual([args[0], 0, 0])
    return JSON.parse(stdout)
  }
  return {folder, home, cwd, cli, json}
}

const LIST = 'work,tag\nOL1W,red\nOL2W,blue\nOL3W,not red\nOL4W,not red\nOL99W,green'
const WORKS = [
  work(1),
  work(2, ['Cats']),
  work(3, ['Red', 'Green']),
  work(4),
  work(5),
  work(6, ['Cats']),
  work(7, ['Red']),
]
const tagsIn = (...folder: string[]) =>
  Object.fromEntries(proposalsIn(...folder).map(({work, proposals}) => [work.work_id, proposals.colors.join()]))
const TAGGED = {OL1W: 'Red', OL2W: 'Blue', OL3W: 'Green', OL7W: 'Red'}

test.each(['dump', 'file', 'batch'])(
  'a list reaches its works from a %s, and no others without subjects',
  async (source) => {
    const {json, cwd} = await operator(LIST)
    const input = {dump: dumpOf(WORKS), file: jsonLines(WORKS), batch: WORKS.map((one) => one.key).join('\n')}[source]
    const server = source === 'batch' ? ['--base-url', (await serve(WORKS)).sandbox.url, '--rate', '1000'] : []
    const run = (...args: string[]) => json('run', `--${source}`, scratchFile(input), ...server, ...args)

    expect((await run('--type', 'colors', '--out', 'all')).counts).toMatchObject({proposals: 5, empty: 2})
    expect(tagsIn(cwd, 'all')).toEqual({...TAGGED, OL6W: ''})
    expect(proposalsIn(cwd, 'all').map((one) => one.schema_version)).toEqual(['1.2', '1.2', '1.0', '1.0', '1.0'])
    expect(proposalsIn(cwd, 'all')[2].diagnostics.withheld).toMatchObject([
      {rule_id: 'colors/red', reason: 'the list mine forbids it for this work'},
    ])
    expect((await run('--type', 'colors', '--matched-only', '--out', 'matched')).counts).toMatchObject({
      unmatched: 1,
      empty: 2,
    })
    expect(tagsIn(cwd, 'matched')).toEqual(TAGGED)
    await run('--pack', 'mine', '--matched-only', '--out', 'alone')
    expect(tagsIn(cwd, 'alone')).toEqual({OL1W: 'Red', OL2W: 'Blue'})
  },
)

test('shards make up the whole, and an edited list is not resumed, and shows in a replay', async () => {
  const {json, cli, cwd, folder} = await operator(LIST)
  const run = ['run', '--type', 'colors', '--matched-only', '--dump', scratchFile(dumpOf(WORKS))]
  for (const shard of ['1', '2']) await json(...run, '--shard', `${shard}/2`, '--out', shard)
  expect({...tagsIn(cwd, '1'), ...tagsIn(cwd, '2')}).toEqual(TAGGED)

  writeFiles(folder, {'mappings.csv': ['work,tag', ...LIST.split('\n').slice(1).reverse()].join('\n')})
  await json(...run, '--shard', '1/2', '--out', '1', '--resume')
  expect(await json('replay', '1', '2')).toMatchObject({proposals: 4, different: 0, changed_packs: []})
  appendFileSync(join(folder, 'mappings.csv'), '\nOL7W,not red')
  expect((await cli(...run, '--shard', '1/2', '--out', '1', '--resume')).stderr).toContain('Cannot resume')
  const {differences} = JSON.parse((await cli('replay', '1', '2', '--json')).stdout)
  expect(differences).toMatchObject([{work_key: key(7), lost: ['colors:Red']}])
})

test('explain asks the lists only about a work that is named, and the other commands count their works', async () => {
  const {json, cli} = await operator(LIST)
  const explain = async (...args: string[]) => (await cli('explain', '--type', 'colors', ...args)).stdout
  expect(await explain('Cats')).toContain('No tag is proposed.')
  expect(await explain('--work', '/works/OL1W')).toMatch(/OL1W on the list mine\n +gives +colors: Red/)
  expect(await explain('--work', 'OL5W')).toContain('OL5W is on no list')
  expect(await explain('--work', 'OL4W')).toMatch(/withheld +colors: Red +because the list mine forbids it/)
  expect((await json('tags', 'show', 'colors:red')).lists).toEqual([{pack: 'mine', gives: 1, forbids: 2}])
  expect((await cli('packs', 'list')).stdout).toMatch(/mine +1.0.0 +list of 5 works/)
})

test('a list overrules no subject in a type that takes one value, unless it forbids the other', async () => {
  const list = 'work,tag\nOL1W,nonfiction\nOL2W,nonfiction; not fiction'
  const {json} = await operator(list, 'literary_form', join(ROOT, 'plugins/pack-literary-form'))
  const explain = (id: string) => json('explain', '--type', 'literary_form', '--work', id, 'Pirates--Fiction')
  const {proposals, diagnostics} = await explain('OL1W')
  expect([proposals.literary_form, diagnostics.withheld[0].reason]).toEqual([
    [],
    expect.stringContaining('the list mine'),
  ])
  expect((await explain('OL2W')).proposals.literary_form).toEqual(['Nonfiction'])
})

test("a long list's new tags are remembered until its file changes", async () => {
  const rows = Array.from({length: 30_000}, (_, at) => `OL${at + 1}W,teal,yes`)
  const {cli, folder, home} = await operator(['work,tag,new', ...rows].join('\n'))
  const tags = async () => (await cli('tags', 'list', '--type', 'colors')).stdout
  expect([await tags(), await tags()]).toEqual([expect.stringContaining('teal'), expect.stringContaining('teal')])
  appendFileSync(join(folder, 'mappings.csv'), 'OL1W,mauve,yes\n')
  expect(await tags()).toContain('mauve')
  const cache = join(home, '.cache/tags-bot/lists')
  expect(readdirSync(cache)).toHaveLength(1)

  const file = join(cache, readdirSync(cache)[0])
  for (const damaged of ['', '{}', readFileSync(file, 'utf8').replace('mauve', 'olive')]) {
    writeFileSync(file, damaged)
    expect(await tags()).toContain('mauve')
  }
})

test("an open type's values are not cached", async () => {
  const rows = Array.from({length: 20_000}, (_, at) => `OL${at + 1}W,Town ${at + 1}`)
  const {json, home} = await operator(['work,tag', ...rows].join('\n'), 'places', join(ROOT, 'plugins/pack-places'))
  const places = async () => (await json('explain', '--pack', 'mine', '--work', 'OL7W')).proposals.places
  expect([await places(), await places()]).toEqual([['Town 7'], ['Town 7']])
  const cache = join(home, '.cache/tags-bot/lists')
  expect(readFileSync(join(cache, readdirSync(cache)[0])).length).toBeLessThan(1000)
})

test('listed tags are analyzed, reviewed, approved, applied and rolled back', async () => {
  const records = [work(1), work(2, ['Horror tales--History and criticism']), work(3), work(4)]
  const {json, cli, cwd} = await operator('work,tag\nOL1W,horror\nOL2W,horror\nOL3W,horror', 'genres', GENRES)
  const {sandbox} = await serve(records)
  const server = ['--base-url', sandbox.url, '--rate', '1000']
  const genres = () => records.map((record) => sandbox.store.get(record.key).genres ?? [])

  await json('run', '--pack', 'mine', '--dump', scratchFile(dumpOf(records)), '--out', 'run')
  await json('analyze', 'run', '--out', 'report')
  expect(readFileSync(join(cwd, 'report/report.html'), 'utf8')).toContain('<mark>mine <small>a list of works</small>')

  await json('review', 'run', '--sheet', 'sheet.csv')
  const rows = parse(readFileSync(join(cwd, 'sheet.csv')), {columns: true, bom: true})
  expect(rows).toMatchObject([1, 2, 3].map(() => ({rule_id: 'mine/horror.list', evidence: 'mine (a list of works)'})))
  const judged = rows.map((row) => ({...row, verdict: row.work_key === key(3) ? 'wrong' : 'right'}))
  writeFileSync(join(cwd, 'sheet.csv'), stringify(judged, {header: true}))
  await cli('review', 'run', '--verdicts', 'sheet.csv', '--export-cases', 'cases.json')
  expect(readJsonFile(cwd, 'cases.json').cases).toMatchObject([{work: {key: key(3)}, never: ['genres:Horror']}])
  await json('approve', 'run', '--all', '--out', 'approved')
  await json('stage', 'approved')

  // The list's word does not rest on subjects, so an edit of those since the run is no reason to skip the work.
  sandbox.store.edit(key(1), (record) => ({...record, subjects: ['Ghosts']}))
  await json('apply', 'approved', ...server, '--write')
  expect(genres()).toEqual([[HORROR], [HORROR], [], []])
  await json('verify', 'approved', ...server)
  await json('rollback', 'approved', ...server, '--write', '--rule', 'mine/horror.list')
  expect(genres()).toEqual([[], [], [], []])
})

test('a stored run of a list opens, and replays alike', async () => {
  const fixtures = join(ROOT, 'test/fixtures/formats/1.2')
  const home = homeWithPacks({settings: join(fixtures, 'list-pack')})
  const {stdout} = await tagsBot(['replay', join(fixtures, 'list-run'), '--json'], {home})
  expect(JSON.parse(stdout)).toMatchObject({proposals: 2, different: 0})
})

test("a run's overrides hold for the values that a list gives and forbids", async () => {
  const {json, cwd} = await operator(
    'work,tag\nOL1W,Brazill\nOL2W,not Brazill',
    'places',
    join(ROOT, 'plugins/pack-places'),
  )
  writeFiles(cwd, {
    'run.toml': 'overrides = "overrides.csv"',
    'overrides.csv': 'type,value,replacement\nplaces,Brazill,Brazil',
  })
  const explain = (...args: string[]) => json('explain', '--type', 'places', '--config', 'run.toml', '--work', ...args)
  expect((await explain('OL1W')).proposals.places).toEqual(['Brazil'])
  expect((await explain('OL2W', '--place', 'Brazill')).proposals.places).toEqual([])
})
