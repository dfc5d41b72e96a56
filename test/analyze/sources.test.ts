import {cpSync, existsSync, readFileSync, writeFileSync} from 'node:fs'
import {join} from 'node:path'
import {gzipSync} from 'node:zlib'

import {beforeAll, expect, test} from '@jest/globals'

import {tagsBot} from '../support/cli.js'
import {jsonLines, proposalsIn, readJsonFile, scratchFile, scratchFolder, writeFiles} from '../support/files.js'
import {analyze, FORMATS, makeRun, runFile, WORKS} from './fixture.js'

const FILE = 'proposals-00000.jsonl.gz'
const TABLES = ['map.csv', 'unmapped.csv', 'samples.csv']
let run, whole, proposals
beforeAll(async () => {
  run = await makeRun(WORKS, ['--run-id', 'one'])
  whole = await analyze([run])
  proposals = proposalsIn(run)
})

function runWith(files: Record<string, unknown>) {
  const copy = scratchFolder()
  cpSync(run, copy, {recursive: true})
  writeFiles(copy, files)
  return copy
}

test('shards give the figures of the whole run, and a missing or repeated one is noticed', async () => {
  const file = scratchFile(jsonLines(WORKS))
  const [a, b] = await Promise.all(['1/2', '2/2'].map((shard) => runFile(file, ['--shard', shard, '--run-id', 'one'])))
  const together = await analyze([b!, a!])
  expect(together.summary).toEqual(whole.summary)
  expect(TABLES.map(together.text)).toEqual(TABLES.map(whole.text))

  const alone = await analyze([a!])
  expect(alone.summary.complete).toBe(false)
  for (const text of [alone.stderr, alone.text('report.md')]) expect(text).toContain('Shard 2/2 is missing')

  const twin = scratchFolder()
  cpSync(a!, twin, {recursive: true})
  expect(await analyze([a!, b!, twin])).toMatchObject({status: 1, stderr: expect.stringContaining('1/2 is repeated')})
})

test('a loose folder of files in any layout and encoding gives the same tables', async () => {
  const reordered = proposals.slice(40, 60).map(({run: header, ...rest}) => ({...rest, run: header}))
  const loose = await analyze([
    scratchFolder({
      'one.json': JSON.stringify(proposals[70], null, 2),
      'list.json': proposals.slice(71),
      "it's [1]*/windows.jsonl": Buffer.from(
        `\uFEFF${jsonLines(proposals.slice(0, 40)).replaceAll('\n', '\r\n\r\n')}`,
        'utf16le',
      ),
      'reordered.ndjson.gz': gzipSync(jsonLines(reordered)),
      'unended.jsonl': jsonLines(proposals.slice(60, 70)).trimEnd(),
    }),
  ])
  for (const name of ['map.csv', 'unmapped.csv']) expect(loose.text(name)).toBe(whole.text(name))
  // The rules' versions in run.json seed the draw, so loose files are compared with a loose file.
  expect(loose.text('samples.csv')).toBe(
    (await analyze([scratchFile(jsonLines(proposals), 'all.jsonl')])).text('samples.csv'),
  )
})

test('takes the bare format 1.0 record as a lone file, and writes beside it', async () => {
  const file = scratchFile(readFileSync(join(FORMATS, 'lone-proposal.json')), 'one.json')
  const {out, ...summary} = JSON.parse((await tagsBot(['analyze', file, '--json'])).stdout)
  expect(out).toBe(join(file, '../analysis/one.json'))
  expect(summary.rules).toMatchObject([{rule_id: 'literary_form/literary_form:Fiction', works: 1}])
  expect(summary.types.map(({type, works}) => [type, works])).toEqual([
    ['literary_form', 1],
    ['content_formats', 0],
  ])
  expect(readFileSync(join(out, 'map.csv'), 'utf8')).toContain('"Love stories",subjects,1,1,untouched')
})

test('warns of a work that is there twice, and samples it once', async () => {
  const {summary, rows} = await analyze([scratchFile(jsonLines([proposals[0], proposals[0]]), 'twice.jsonl')])
  expect(summary.warnings).toEqual([expect.stringContaining('repeated')])
  expect(rows('samples.csv')).toHaveLength(1)
})

test('takes a subject of several megabytes', async () => {
  const long = 'é'.repeat(1_500_000)
  const line = JSON.stringify(proposals[0]).replaceAll('Tree frogs', long)
  const {summary} = await analyze([scratchFile(line, 'long.jsonl')])
  expect(summary.unmapped.map(({subject}) => subject.length)).toEqual([long.length])
})

test('reports on a run that wrote no proposal', async () => {
  const {summary, rows} = await analyze([await makeRun([WORKS.at(-1)!])])
  expect(summary.coverage).toMatchObject({works: 1, proposals: 0, share: 0})
  expect(rows('map.csv')).toEqual([])
})

test.each([
  ['broken JSON', (line: string) => line.slice(0, -9), /line 7: not valid JSON/],
  ['a number for a subject', (line: string) => line.replace('["Green",', '[5,'), /line 7 at .*subjects/],
  ['no reason', (line: string) => line.replace('"reason"', '"cause"'), /line 7 .*reason/],
  ['a newer major', (line: string) => line.replace('"1.0"', '"2.0"'), /line 7: its schema_version 2.0 is newer/],
  ['a lost line', () => '', / holds 73 proposals, and run.json counts 74/],
])('names the file and the place of %s, and writes nothing', async (_name, damage, message) => {
  const lines = proposals.map((proposal) => JSON.stringify(proposal))
  const {status, stderr, out} = await analyze([runWith({[FILE]: gzipSync(lines.with(6, damage(lines[6])).join('\n'))})])
  expect(stderr).toContain(FILE)
  expect(stderr).toMatch(message)
  expect([status, existsSync(out)]).toEqual([1, false])
})

test('refuses a cut file in a finished run, but reads an unfinished run as far as it goes', async () => {
  const torn = Buffer.concat([readFileSync(join(run, FILE)), gzipSync(jsonLines(proposals)).subarray(0, 40)])
  const folder = runWith({[FILE]: torn})
  expect(await analyze([folder])).toMatchObject({status: 1, stderr: expect.stringContaining('cut short')})

  writeFileSync(join(folder, 'run.json'), JSON.stringify({...readJsonFile(run, 'run.json'), complete: false}))
  const {summary, stderr, text} = await analyze([folder])
  expect(summary).toMatchObject({complete: false, coverage: {proposals: 74}})
  for (const said of [stderr, text('report.md'), text('report.html')]) expect(said).toContain('is unfinished')
})
