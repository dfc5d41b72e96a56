import {existsSync, readdirSync, readFileSync} from 'node:fs'
import {join} from 'node:path'

import {describe, expect, test} from '@jest/globals'
import {Ajv} from 'ajv'

import {tagsBot} from '../support/cli.js'
import {
  describeWithSampleData,
  jsonLines,
  proposalsIn,
  readJsonFile,
  readJsonLines,
  ROOT,
  SAMPLE_DATA,
  scratchFile,
  scratchFolder,
} from '../support/files.js'
import {codePack, colorsPack, homeWithPacks} from '../support/packs.js'
import {colorWorks, FIXED_TIME, runColors, withoutRun} from '../support/run.js'
import {dumpOf, dumpRow, work} from '../support/works.js'

const works = colorWorks(8)
const worksFile = scratchFile(jsonLines(works))
const keysIn = (out: string) => proposalsIn(out).map(({work}) => work.work_id)
const validator = (name: string) => new Ajv().compile(readJsonFile(ROOT, `schemas/${name}.schema.json`))

test('a run writes a proposal for each work with subjects, counts the rest, and names the next command', async () => {
  const {status, stdout, out} = await runColors(['--file', worksFile])
  expect(status).toBe(0)
  expect(stdout).toContain(`Next: tags-bot analyze ${out}`)
  expect(
    proposalsIn(out)
      .map(({proposals}) => proposals.colors)
      .slice(0, 3),
  ).toEqual([['Red'], ['Green', 'Blue'], []])
  const manifest = readJsonFile(out, 'run.json')
  expect(manifest).toMatchObject({complete: true, counts: {records: 8, works: 8, proposals: 6, tagged: 4, empty: 2}})
  expect(validator('run')(manifest)).toBe(true)
  expect(readJsonLines(out, 'run.log').map(({message}) => message)).toContain('Run finished')
})

test('a dump, standard input and every output format give the same proposals', async () => {
  const expected = withoutRun(proposalsIn((await runColors(['--file', worksFile])).out))
  const dump = await runColors(['--dump', scratchFile(dumpOf(works)), '--format', 'jsonl'])
  expect(withoutRun(readJsonLines(dump.out, 'proposals-00000.jsonl'))).toEqual(expected)
  const piped = await runColors(['--file', '-', '--format', 'json'], {stdin: JSON.stringify(works)})
  expect(withoutRun(expected.map(({work}) => readJsonFile(piped.out, `${work.work_id}.json`)))).toEqual(expected)
})

test('--matched-only and --limit narrow the output, and --dry-run writes nothing', async () => {
  expect(keysIn((await runColors(['--file', worksFile, '--matched-only', '--limit', '5'])).out)).toEqual([
    'OL1W',
    'OL2W',
    'OL5W',
  ])
  const {stdout, out} = await runColors(['--file', worksFile, '--dry-run', '--json'])
  expect(JSON.parse(stdout)).toMatchObject({out: null, counts: {proposals: 6}})
  expect(existsSync(out)).toBe(false)
})

test('any number of workers writes the same bytes, and stops at the same work', async () => {
  const dump = scratchFile(dumpOf(colorWorks(6000, {description: 'x'.repeat(900)})))
  const bytes = async (workers: string) => {
    const {out} = await runColors(['--dump', dump, '--workers', workers, '--limit', '5001'])
    expect(keysIn(out).at(-1)).toBe('OL5001W')
    return readFileSync(join(out, 'proposals-00000.jsonl.gz'))
  }
  expect((await bytes('1')).equals(await bytes('3'))).toBe(true)
})

test('an earlier run is never overwritten', async () => {
  const {out} = await runColors(['--file', worksFile])
  const before = keysIn(out)
  const {status, stderr} = await runColors(['--file', scratchFile(work(99, ['Red']))], {out})
  expect([status, keysIn(out)]).toEqual([1, before])
  expect(stderr).toContain('already holds a run')
})

describe('bad records', () => {
  test('go to rejects.jsonl with their line, and the run goes on', async () => {
    const lines = [work(1, ['Red']), {title: 'No key'}, work(3, [7]), {key: '/books/OL4M'}, work(1, ['Blue'])]
    const text = `{"key": "/works/OL9W", "sub\n${jsonLines([...lines, work(6, [{type: '/type/text', value: 'Green'}])])}`
    const {status, out} = await runColors(['--file', scratchFile(text)])
    expect(status).toBe(3)
    expect(proposalsIn(out).map(({proposals}) => proposals.colors)).toEqual([['Red'], ['Green']])
    const rejects = readJsonLines(out, 'rejects.jsonl')
    expect(rejects.every((reject) => validator('reject')(reject))).toBe(true)
    expect(rejects.map(({line, reason}) => `${line} ${reason}`)).toEqual(
      [/^1 not valid JSON/, /^3 .*no "key"/, /^4 subjects holds 7/, /^5 .*an edition/, /^6 .*came earlier/].map(
        (pattern) => expect.stringMatching(pattern),
      ),
    )
  })

  test('in a dump are reported even where the row has no subjects', async () => {
    const cut = `${dumpRow({key: '/works/OL2W'}).split(',"revision"')[0]}\n`
    const {status, out} = await runColors([
      '--dump',
      scratchFile(`${dumpOf([works[0]])}${cut}\nnot a row\n${dumpOf([works[0]])}`),
    ])
    expect([status, keysIn(out)]).toEqual([3, ['OL1W']])
    expect(readJsonLines(out, 'rejects.jsonl').map(({line}) => line)).toEqual([2, 4, 5])
  })

  test("a work that a pack fails on is set aside with the pack's name, and its logging stays off stdout", async () => {
    const pack = codePack(
      `console.log('hello'); if (work.subjects[0] === 'Cats') throw new Error('allergic'); return Promise.resolve(rules.apply(work))`,
    )
    const {status, stdout, out} = await runColors(['--file', worksFile, '--json'], {pack})
    expect([status, JSON.parse(stdout).counts.proposals]).toEqual([3, 4])
    expect(readJsonLines(out, 'rejects.jsonl')[0]).toMatchObject({
      line: 3,
      key: '/works/OL3W',
      pack: 'colors',
      reason: 'the pack colors threw: allergic',
    })
  })
})

describe('wrong usage', () => {
  test.each([
    [['--file', 'x'], /No pack was chosen[^]*Types: .*content_formats/],
    [['--all'], /No source was named/],
    [['--file', 'x', '--type', 'genre'], /Did you mean "genres"/],
    [['--file', 'x', '--dump', 'y', '--all'], /cannot also be provided/],
    [['--file', 'x', '--all', '--shard', '3/2'], /not a shard/],
  ])('%j gives status 2', async (args, message) => {
    expect(await tagsBot(['run', ...args])).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    })
  })

  test('with --json the error is JSON too', async () => {
    const {status, stdout} = await tagsBot(['run', '--nonsense', '--json'])
    expect([status, JSON.parse(stdout).error.code]).toEqual([2, 'USAGE'])
  })
})

describe('run.toml', () => {
  const home = homeWithPacks({colors: colorsPack()})
  const withConfig = async (toml: string, args: string[] = [], env = {}) => {
    const folder = scratchFolder({'run.toml': toml, 'in/works.jsonl': jsonLines(works)})
    return {folder, ...(await tagsBot(['run', '--config', join(folder, 'run.toml'), ...args], {home, env}))}
  }
  const base = 'file = "in/works.jsonl"\npacks = ["colors"]\nout = "out"\n'

  test('has paths relative to itself, switches rules and tags off, and yields to flags and the environment', async () => {
    const toml = `${base}limit = 1\nworkers = 3\n[pack.colors]\nversion = "^1"\ndisabled_rules = ["colors/red"]\ndisabled_tags = ["blue"]`
    const {folder} = await withConfig(toml, ['--limit', '2'], {TAGS_BOT_WORKERS: '2'})
    expect(proposalsIn(folder, 'out').map(({proposals}) => proposals.colors)).toEqual([[], ['Green']])
    expect(readJsonLines(folder, 'out/run.log')[0].workers).toBe(2)
    expect((await tagsBot(['replay', join(folder, 'out')], {home})).status).toBe(0)
  })

  test.each([
    ['file = ', /line 1, column \d+ is not valid TOML/],
    [`${base}workrs = 2`, /"workrs" is not known here. Did you mean "workers"/],
    [`${base}limit = "ten"`, /at \/limit: found "ten", but it must be integer/],
    [`${base}dump = "d"`, /names file and dump/],
    [`schema_version = "2.0"\n${base}`, /newer than this tags-bot/],
    [`${base}[pack.colors]\nversion = "^2"`, /pinned to \^2, and 1.0.0 is installed/],
    [`${base}[pack.colors]\ndisabled_rules = ["rde"]`, /no rule "rde". Did you mean "red"/],
    [`${base}[pack.colors]\noptions = {a = 1}`, /takes no options/],
  ])('%j gets one message and no stack', async (toml, message) => {
    const {status, stderr, folder} = await withConfig(toml)
    expect([status, stderr.trim().split('\n').length]).toEqual([1, 1])
    expect(stderr).toMatch(message)
    expect(readdirSync(folder)).not.toContain('out')
  })

  test("passes options to a pack, checked and completed by the pack's schema", async () => {
    const options = {type: 'object', properties: {color: {enum: ['red', 'blue']}, reason: {default: 'by default'}}}
    const body = `return {tags: [{type: 'colors', value: options.color, subject: work.subjects[0], rule: 'red', reason: options.reason}]}`
    const pack = codePack(body, {files: {'schema.json': {definitions: {options}}}})
    const run = (color: string) =>
      runColors(['--file', worksFile, '--config', scratchFile(`[pack.colors.options]\ncolor = "${color}"`)], {pack})
    expect(proposalsIn((await run('blue')).out)[0].evidence.matched_subjects).toMatchObject([
      {value: 'Blue', reason: 'by default'},
    ])
    expect(await run('pink')).toMatchObject({status: 1, stderr: expect.stringContaining('/pack/colors/options/color')})
  })

  test('the example works', async () => {
    const out = join(scratchFolder(), 'out')
    expect((await tagsBot(['run', '--config', join(ROOT, 'examples/run.toml'), '--out', out])).status).toBe(0)
    expect(Object.keys(proposalsIn(out)[0].proposals)).toEqual(['content_formats', 'genres'])
  })
})

describeWithSampleData('the sample dump', () => {
  test('is read whole, validates, is the same for one worker and two, and replays', async () => {
    const [one, two] = [scratchFolder(), scratchFolder()]
    const args = ['run', '--dump', join(SAMPLE_DATA, 'dump-sample.txt.gz'), '--type', 'content_formats']
    await tagsBot([...args, '--workers', '1', '--out', one], {env: FIXED_TIME})
    await tagsBot([...args, '--workers', '2', '--out', two], {env: FIXED_TIME})
    expect(readJsonFile(one, 'run.json').counts).toMatchObject({works: 20_506, rejected: 0})
    const [proposals, isValid] = [proposalsIn(one), validator('proposal')]
    expect(proposals.filter((proposal) => !isValid(proposal))).toEqual([])
    expect(JSON.stringify(proposalsIn(two)) === JSON.stringify(proposals)).toBe(true)
    expect(await tagsBot(['replay', one])).toMatchObject({status: 0, stdout: expect.stringContaining('no difference')})
  })
})
