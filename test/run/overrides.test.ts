import {cpSync, rmSync} from 'node:fs'
import {join} from 'node:path'

import {describe, expect, test} from '@jest/globals'

import {readProposals} from '../../src/index.js'
import {findProposals} from '../../src/proposals/read/proposal-set.js'
import {ruleVersions} from '../../src/sampling/rule-versions.js'
import {tagsBot} from '../support/cli.js'
import {jsonLines, proposalsIn, readJsonFile, ROOT, scratchFolder, writeFiles} from '../support/files.js'
import {collect} from '../support/input.js'
import {colorsPack, homeWithPacks, openPack} from '../support/packs.js'
import {work} from '../support/works.js'

const petRules = ['Dog', 'Cat'].map((tag) => ({id: tag.toLowerCase(), tag, match: {part: [tag.toLowerCase()]}}))
const home = homeWithPacks({
  things: openPack(),
  colors: colorsPack(),
  pets: colorsPack({
    name: 'pets',
    type: 'pets',
    files: {
      'vocabulary.json': {schema_version: '1.0', types: {pets: {open: true, single: true}}},
      'rules.json': {schema_version: '1.0', rules: petRules},
    },
  }),
})
const HEADER = 'type,value,replacement\n'
const works = [['Brazill'], ['Brazill', 'Brazil'], ['=Sum', 'Sa\u0303o  Paulo'], ['Dog', 'Cat']].map((subjects, at) =>
  work(at + 1, subjects),
)

async function runWith(table: string | Buffer, {config = '', args = [] as string[], type = 'things'} = {}) {
  const cwd = scratchFolder({
    'job/works.jsonl': jsonLines(works),
    'job/overrides.csv': table,
    'job/run.toml': `file = "works.jsonl"\ntypes = ["${type}"]\noverrides = "overrides.csv"\n${config}`,
  })
  const inFolder = (command: string[]) => tagsBot(command, {cwd, home})
  const run = (...more: string[]) => inFolder(['run', '--config', 'job/run.toml', ...more])
  const values = () => proposalsIn(cwd, 'out').map(({proposals}) => proposals[type].join('|'))
  return {...(await run('--out', 'out', ...args)), cwd, run, inFolder, values}
}

test('a value is replaced, the evidence says so, and duplicates on a work collapse', async () => {
  const {cwd, values, inFolder} = await runWith(`${HEADER}things,Brazill,Brazil\npeople,Brazil,Nobody\n`)
  expect(values().slice(0, 2)).toEqual(['Brazil', 'Brazil'])
  expect(proposalsIn(cwd, 'out')[1].evidence.matched_subjects).toMatchObject([
    {raw: 'Brazill', value: 'Brazil', reason: `as written; the run's overrides replace "Brazill"`},
    {raw: 'Brazil', value: 'Brazil', reason: 'as written'},
  ])
  const {stdout} = await inFolder(['explain', '--config', 'job/run.toml', 'Brazill'])
  expect(stdout).toMatch(/things: Brazil .*overrides replace "Brazill"/)

  rmSync(join(cwd, 'job/overrides.csv'))
  expect(await inFolder(['replay', 'out', '--json']).then(({stdout}) => JSON.parse(stdout))).toMatchObject({
    different: 0,
    changed_packs: [],
  })
})

test.each([
  ['a chain', `${HEADER}things,Brazil,Brasil\nthings,Brazill,Brazil\n`, 0, 'Brasil'],
  ['a blank replacement', `${HEADER}things,Brazill,\n`, 0, 'Brazill'],
  ['a value that replaces itself', `${HEADER}things,Brazill,Brazil\nthings,Brazil,Brazil\n`, 1, 'Brazil'],
  ['a repeated row', `${HEADER}things,Brazill,Brazil\nthings,Brazill,\nthings,Brazill,Brazil\n`, 0, 'Brazil'],
  ['no rows', HEADER, 0, 'Brazill'],
  ['another case', `${HEADER}things,brazill,Brazil\n`, 0, 'Brazill'],
  ['guarded cells and unseen differences', `${HEADER}things,'=Sum,'-1\nthings,São Paulo,Sampa\n`, 2, '-1|Sampa'],
  [
    "a spreadsheet's ways",
    '\uFEFFMine;;\r\nReplacement;Type;Value;Note\r\nA, B;Things;Brazill;x\r\n;;;\r\n',
    0,
    'A, B',
  ],
])('a table may have %s', async (_, table, at, expected) => {
  expect((await runWith(table)).values()[at]).toBe(expected)
})

test.each([
  ['things,A,B\nthings,B,C\nthings,C,B', /at line 3: the rows form a loop: "B" becomes "C" \(line 3\), "C" .*line 4/],
  ['things,A,B\nthings,A,C', /at line 3: it replaces "A" with "C", and line 2 with "B"\. Keep one/],
  ['thing,A,B\ncolors,Red,Blue', /at line 2: .*Did you mean "things".*\n.*at line 3: colors has a fixed list/],
  [',A,B\nthings,,B', /at line 2: it has no type.*\n.*at line 3: it has no value/],
  ['things,Revolution, 1930,Revolt', /at line 2: its cells do not line up/],
  ['things,A,#N/A', /at line 2: "#N\/A" is a spreadsheet's error/],
  ['things,A,SÃ£o Paulo\nthings,B,Ky?to', /at line 2: .* is garbled.*\n.*at line 3: .* is garbled/],
  ['things,"A,B\nthings,C",D', /at line 2: a value runs over several lines/],
  ['things,Latin,Latín', /line 2 is not UTF-8/],
])('%j is refused before anything is written', async (rows, message) => {
  const table = Buffer.from(HEADER + rows, rows.includes('Latin') ? 'latin1' : 'utf8')
  const {status, stderr, cwd} = await runWith(table)
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)])
  expect(stderr).toContain('job/overrides.csv')
  expect(() => readJsonFile(cwd, 'out/run.json')).toThrow()
})

test('an unquoted comma is noticed where the cells that it shifts land in other columns', async () => {
  const {stderr} = await runWith('type,value,replacement,note\nthings,A,B,fine\nthings,Revolution, 1930,1930')
  expect(stderr).toMatch(/^[^\n]*at line 3: its cells do not line up[^\n]*\n$/)
})

test.each(['Brazil', 'Brazill'])('with %s switched off, the match is withheld', async (value) => {
  const {values} = await runWith(`${HEADER}things,Brazill,Brazil`, {config: `disabled_tags = ["things:${value}"]`})
  expect(values()[0]).toBe('')
})

test('two values that become one are no conflict in a type that takes one', async () => {
  const {values, cwd} = await runWith(`${HEADER}pets,Cat,Dog`, {type: 'pets'})
  expect(values()[3]).toBe('Dog')
  expect(readJsonFile(cwd, 'out/run.json').packs[0].rules.map(({value}) => value)).toEqual(['Dog', 'Dog'])
})

describe('a changed table', () => {
  const [before, after] = [`${HEADER}things,Brazill,Brazil\n`, `${HEADER}things,Brazill,Brasil\n`]

  test('stops --resume, and a mere change of layout does not', async () => {
    const {cwd, run} = await runWith(before)
    writeFiles(cwd, {'job/overrides.csv': 'note;type;value;replacement\n;things;Other;\nsure;things;Brazill;Brazil'})
    expect((await run('--out', 'out', '--resume')).status).toBe(0)
    writeFiles(cwd, {'job/overrides.csv': after})
    expect((await run('--out', 'out', '--resume')).stderr).toContain('the overrides for the pack things have changed')
  })

  test('keeps shards apart', async () => {
    const {cwd, run, inFolder} = await runWith(before, {args: ['--shard', '1/2']})
    writeFiles(cwd, {'job/overrides.csv': after})
    await run('--out', 'second', '--shard', '2/2')
    expect((await inFolder(['analyze', 'out', 'second'])).stderr).toContain('the overrides for the pack things')
  })

  test('gives review new versions of just the rules that it bears on', async () => {
    const {cwd, run} = await runWith(HEADER, {args: ['--type', 'things,pets,colors']})
    writeFiles(cwd, {'job/overrides.csv': `${before}pets,Cat,Kitten`})
    await run('--out', 'second', '--type', 'things,pets,colors')
    const [was, is] = await Promise.all(
      ['out', 'second'].map((name) => findProposals(join(cwd, name)).then(ruleVersions)),
    )
    expect([...is].filter(([id, version]) => was.get(id) !== version).map(([id]) => id)).toEqual([
      'pets/cat',
      'things/any',
    ])
  })
})

describe('what was stored in format 1.2', () => {
  const stored = join(ROOT, 'test/fixtures/formats/1.2/overrides')
  const expected = [{proposals: {people: ['Jorge Amado (1912-2001)'], places: ['Brazil', 'Paranã']}}]

  test('a config with two tables runs', async () => {
    const cwd = scratchFolder()
    cpSync(stored, cwd, {recursive: true})
    expect((await tagsBot(['run', '--config', 'run.toml'], {cwd})).status).toBe(0)
    expect(proposalsIn(cwd, 'out')).toMatchObject(expected)
  })

  test('a run with overrides opens whole', async () => {
    const set = await findProposals(join(stored, 'run'))
    expect((await collect(readProposals(set))).map(({proposal}) => proposal)).toMatchObject(expected)
    expect(set.runs[0].manifest.packs[1].overrides).toHaveLength(2)
  })
})
