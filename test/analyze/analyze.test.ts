import {cpSync, existsSync, readdirSync, readFileSync, writeFileSync} from 'node:fs'
import {join} from 'node:path'

import {beforeAll, describe, expect, test} from '@jest/globals'

import {markdownReport} from '../../src/analyze/report/markdown.js'
import {Format} from '../../src/schemas/format.js'
import type {Summary} from '../../src/schemas/generated/summary.js'
import {sampleRows} from '../review/fixture.js'
import {tagsBot} from '../support/cli.js'
import {readJsonFile, scratchFolder} from '../support/files.js'
import {analyze, FORMATS, makeRun} from './fixture.js'

const summaryFormat = new Format<Summary>('summary')
let run, first
beforeAll(async () => {
  run = await makeRun()
  first = await analyze([run, '--details'])
})

function copyOfFirst() {
  const out = scratchFolder()
  cpSync(first.out, out, {recursive: true})
  return out
}

test('counts coverage, and hits by pack, type, tag and rule', () => {
  expect(summaryFormat.check(first.summary, 'summary.json')).toMatchObject({
    complete: true,
    warnings: [],
    coverage: {works: 75, classified: 74, empty: 1, tagged: 72, tags: 72},
    packs: [{pack: 'colors', works: 72, tags: 72, rules_fired: 3, rules_never_fired: 1}],
    types: [{type: 'colors', works: 72, distinct_tags: 2}],
    tags: [
      {value: 'Green', slug: 'green', works: 70},
      {value: 'Red', works: 2},
    ],
    rules: [
      {rule_id: 'colors/green', works: 70},
      {rule_id: 'colors/red', works: 2, withheld: 1},
      {rule_id: 'colors/crimson', works: 1},
    ],
    never_fired: [{rule_id: 'colors/blue'}],
    withheld: {matches: 1, works: 1, reasons: [{rules: ['colors/red'], example: 'Red'}]},
  })
  expect(first.stdout).toContain('proposes 72 tags for 72 of 74 works (97.3%)')
})

test('maps every subject, with a row for each branch of one that splits by context', () => {
  const rows = first.rows('map.csv')
  expect(rows.filter(({subject}) => subject === 'Red')).toMatchObject([
    {subject_works: '3', works: '2', outcome: 'tagged', tags: 'colors:Red', rules: 'colors/red', withheld: ''},
    {works: '1', outcome: 'withheld', tags: '', withheld: 'colors:Red', reasons: expect.stringContaining('wine')},
  ])
  expect(Object.fromEntries(rows.map(({subject, outcome}) => [subject, outcome]))).toMatchObject({
    'Accessible book': 'dropped',
    '823/.8': 'classification_code',
    'Reading Level-Grade 7': 'reading_level',
    Wine: 'unmapped',
    Paris: 'untouched',
  })
})

test('clusters unmapped spellings, and suggests the tag that a cluster comes with', () => {
  expect(first.rows('unmapped.csv').map(Object.values)).toEqual([
    ['Frogs, tree', '35', 'frogs tree', ''],
    ['Tree frogs', '35', 'frogs tree', ''],
    ['C', '1', 'c', ''],
    ['C++', '1', 'c++', ''],
    ['Cafés', '1', 'cafes', ''],
    ['Wine', '1', 'wine', ''],
    ['cafes', '1', 'cafes', ''],
  ])
  expect(first.summary.suggestions).toEqual([
    {subject: 'Frogs, tree', works: 70, type: 'colors', value: 'Green', with_tag: 70},
  ])
})

test('prints the dry run work by work', () => {
  expect(first.stdout).toContain(
    'OL1W  Work 1\n  + colors: Red\n      from "Red" by colors/red\n      from "Crimson" by colors/crimson\n',
  )
  expect(first.stdout).toMatch(
    /OL2W {2}Work 2\n {2}no tags\n {2}withheld colors: Red because the work has a heading about wine/,
  )
})

describe('samples.csv', () => {
  test('holds the sample that review draws, and a small rule whole', async () => {
    const rows = first.rows('samples.csv')
    const drawn = await sampleRows(run)
    expect(drawn).toHaveLength(59 + 2 + 1)
    expect(rows.map((row) => row.work_key)).toEqual(drawn.map((row) => row.work_key))
    expect(rows.at(-1)).toEqual({
      description: '',
      definition: '',
      author: '',
      year: '',
      most_read: '',
      row_id: 'gpmmqbgq',
      rule_id: 'colors/crimson',
      work_key: '/works/OL1W',
      title: 'Work 1',
      type: 'colors',
      value: 'Red',
      evidence: 'Crimson',
      subjects: 'Red | Crimson | Red | Accessible book',
      verdict: '',
      run_id: first.summary.run_ids[0],
      mapping_version: first.summary.packs[0].mapping_versions[0],
    })
  })

  test('gives each work about the same chance over many seeds', async () => {
    const times = new Map<string, number>()
    for (let seed = 0; seed < 100; seed++) {
      const green = (await sampleRows(run, {size: 35, seed})).filter((row) => row.rule_id === 'colors/green')
      for (const {work_key: key} of green) times.set(key, (times.get(key) ?? 0) + 1)
    }
    expect(times.size).toBe(70)
    expect([...times.values()].filter((count) => Math.abs(count - 50) > 20)).toEqual([])
  })

  test('is kept once it has a verdict', async () => {
    const out = copyOfFirst()
    const judged = first.text('samples.csv').replace(',,', ',right,')
    writeFileSync(join(out, 'samples.csv'), judged)
    const again = await analyze([run], {out})
    expect(again.stderr).toContain('so it is kept')
    expect([again.text('samples.csv'), again.text('samples-2.csv')]).toEqual([judged, first.text('samples.csv')])
  })

  test('is replaced while it has none', async () => {
    const again = await analyze([run, '--sample-size', '2', '--seed', '7'], {out: copyOfFirst()})
    expect(again.rows('samples.csv')).toHaveLength(5)
    expect(again.summary.sample).toEqual({size: 2, seed: 7})
  })
})

test('writes to RUN/analysis, prints the summary with --json, and leaves no temporary file', async () => {
  const temporary = scratchFolder()
  const {stdout} = await tagsBot(['analyze', run, '--json'], {env: {TMPDIR: temporary}})
  const {out, files, ...summary} = JSON.parse(stdout)
  expect([out, summary]).toEqual([join(run, 'analysis'), first.summary])
  expect(readdirSync(out).sort()).toEqual(files.sort())
  expect(files).toEqual(['map.csv', 'report.html', 'report.md', 'samples.csv', 'summary.json', 'unmapped.csv'])
  expect(readdirSync(temporary)).toEqual([])
})

test("does not overwrite somebody's own report", async () => {
  const out = scratchFolder({'report.md': 'Mine'})
  const {status, stderr} = await analyze([run], {out})
  expect([status, readFileSync(join(out, 'report.md'), 'utf8')]).toEqual([1, 'Mine'])
  expect(stderr).toContain('not from an earlier analysis')
  expect(existsSync(join(out, 'summary.json'))).toBe(false)
})

test('a summary.json of format 1.0 is still valid, and its report is cut to fit a pull request', () => {
  const summary = summaryFormat.check(readJsonFile(FORMATS, 'summary.json'), 'summary.json')
  const long = '<'.repeat(5000)
  const cluster = {subject: long, works: 1, spellings: 5, other_spellings: [long, long, long, long]}
  const report = markdownReport({...summary, unmapped: Array(100).fill(cluster)})
  expect(report.length).toBeLessThan(65_536)
  expect(report).toContain('| colors/green | colors: Green | 70 |')
})
