import {existsSync} from 'node:fs'
import {join} from 'node:path'

import {beforeAll, describe, expect, test} from '@jest/globals'

import {readLabels} from '../../src/analyze/label-file.js'
import {jsonLines, scratchFile} from '../support/files.js'
import {colorsPack, homeWithPacks} from '../support/packs.js'
import {work} from '../support/works.js'
import {analyze, makeRun, packWith, RULES, runFile, WORKS} from './fixture.js'

let run
beforeAll(async () => {
  run = await makeRun()
})

describe('--against', () => {
  test('shows gains and losses by rule, but not a tag that only changed its rule', async () => {
    const file = scratchFile(jsonLines(WORKS))
    const changed = packWith([
      RULES[1]!,
      {...RULES[2], id: 'renamed'},
      {id: 'wine', tag: 'blue', match: {part: ['wine']}},
    ])
    const [before, after] = await Promise.all([
      runFile(file, ['--matched-only']),
      runFile(file, ['--matched-only'], changed),
    ])
    const {summary, rows, stdout, out} = await analyze([after, '--against', before])
    expect(summary.against).toMatchObject({
      gained: 1,
      lost: 1,
      works_changed: 2,
      rules: [
        {rule_id: 'colors/red', gained: 0, lost: 1, lost_examples: [{work_key: '/works/OL3W', tag: 'colors:Red'}]},
        {rule_id: 'colors/wine', gained: 1, lost: 0, gained_examples: [{title: 'Work 2'}]},
      ],
    })
    expect(rows('changes.csv').map(({change}) => change)).toEqual(['lost', 'gained'])
    expect(stdout).toContain('1 tag gained and 1 lost')

    await analyze([after], {out})
    expect(existsSync(join(out, 'changes.csv'))).toBe(false)
  })

  test('compares only the shared works of runs on different inputs', async () => {
    const {summary} = await analyze([await makeRun([work(1, ['Blue']), work(9, ['Blue'])]), '--against', run])
    expect(summary.against).toMatchObject({works_in_both: 1, works_only_here: 1, gained: 1, lost: 1})
    expect(summary.warnings).toEqual([expect.stringContaining('only the 1 work in both')])
  })
})

describe('--labels', () => {
  test('gives precision and recall, and says what it could not match', async () => {
    const labels = [
      {key: 'OL1W', sure: ['colors:Red', 'colors:blue']},
      {key: 'OL3W', sure: []},
      {key: 'OL100W', sure: [], defensible: ['colors:green', 'colors:gren']},
      {key: 'OL999W', sure: ['colors:red']},
    ]
    const {summary} = await analyze([run, '--labels', scratchFile(jsonLines(labels))])
    expect(summary.labels).toMatchObject({
      without_proposal: 1,
      types: [{type: 'colors', proposed: 3, wrong: 1, precision: 0.666667, sure: 3, found: 1, recall: 0.333333}],
    })
    expect(summary.labels.rules[0]).toEqual({rule_id: 'colors/red', proposed: 2, wrong: 1, precision: 0.5})
    expect(summary.labels.mistakes[0]).toEqual({work_key: '/works/OL1W', wrong: [], missed: ['colors:blue']})
    expect(summary.warnings).toEqual([
      expect.stringContaining('colors:gren (line 3)'),
      expect.stringContaining('1 of the 4'),
    ])
  })

  test.each([
    ['a spreadsheet', '\uFEFFMy labels;\r\nTags;Work ID\r\ncolors:red, people:Eyre, Jane;ol1w\r\n;\r\n'],
    ['a JSON array', [{work_key: '/works/OL1W', tags: {colors: ['red'], people: 'Eyre, Jane'}}]],
  ])('reads %s', async (_name, content) => {
    expect(await readLabels(scratchFile(content))).toMatchObject([
      {key: '/works/OL1W', sure: ['colors:red', 'people:Eyre, Jane'], defensible: []},
    ])
  })

  test.each([
    ['work_key,sure\nOL1W,red\n', /line 2: red is not a tag/],
    ['{"key": "OL1M", "sure": []}', /line 1: OL1M is an edition/],
    ['{"key": "OL1W", "subjects": []}', /line 1: it has no "sure" list/],
    ['work_key,sure\n', /labels no work/],
  ])('refuses %j', async (content, message) => {
    await expect(readLabels(scratchFile(content))).rejects.toThrow(message)
  })
})

describe('deprecated tags', () => {
  const deprecated = {date: '2026-01-01', reason: 'Too vague.', successors: ['colors:blue']}
  const vocabulary = (retired: string) => {
    const tags = ['Red', 'Green', 'Blue', 'Dark'].map((label, at) => ({
      slug: label.toLowerCase(),
      label,
      key: `/tags/OL90000${at}T`,
      ...(label === retired && {deprecated}),
    }))
    return {'vocabulary.json': {schema_version: '1.0', types: {colors: {tags}}}}
  }

  test('lists the works that neither have nor get a successor', async () => {
    const rule = {
      id: 'split',
      tag: 'blue',
      field: 'colors',
      match: {tag: ['colors:dark']},
      needs: ['sea'],
    }
    const [dark, blue] = [{key: '/tags/OL900003T'}, {key: '/tags/OL900002T'}]
    const works = [
      work(1, ['Sea'], {colors: [dark]}),
      work(2, ['Caves'], {colors: [dark]}),
      work(3, ['Caves'], {colors: [dark, blue]}),
      work(4, ['Caves']),
    ]
    const {summary, rows, stderr} = await analyze([await makeRun(works, [], packWith([rule], vocabulary('Dark')))])
    expect(summary.deprecated).toMatchObject([{tag: 'colors:dark', works: 3, without_successor: 1}])
    expect(rows('stranded.csv')).toEqual([
      {tag: 'colors:dark', work_key: '/works/OL2W', title: 'Work 2', subjects: 'Caves'},
    ])
    expect(stderr).toContain('1 work with the deprecated tag colors:dark')
  })

  test("cuts a cell that Excel could not hold, and says how many works the report's table leaves out", async () => {
    const subjects = (letter: string) => Array.from({length: 8}, (_, at) => `${at}${letter.repeat(4000)}`)
    const works = [
      subjects('é'),
      subjects('😀'),
      [...subjects('a'), ...subjects('b')],
      ...Array(20).fill(['Caves']),
    ].map((each, at) => work(at + 1, each, {colors: [{key: '/tags/OL900003T'}]}))
    const {rows, text} = await analyze([await makeRun(works, [], packWith(RULES, vocabulary('Dark')))])
    const [fits, wide, long] = rows('stranded.csv').map((row) => row.subjects)
    expect(fits).toBe(subjects('é').join(' | '))
    expect(wide).toMatch(/^0😀.*😀… \(cut: 16,353 of 32,029 characters\)$/u)
    expect(long).toMatch(/^0a.*b… \(cut: 32,706 of 64,061 characters\)$/)
    expect(Math.max(wide.length, long.length)).toBeLessThanOrEqual(32_767)
    expect(text('report.md')).toContain('This table has 20 of 23 rows. The rest are in stranded.csv.')
  })

  test('a tag that was deprecated after the run still resolves', async () => {
    const pack = colorsPack({files: {...vocabulary('Red'), 'rules.json': {schema_version: '1.0', rules: [RULES[3]]}}})
    const {summary, text} = await analyze([run], {home: homeWithPacks({colors: pack})})
    expect(summary.tags[1]).toMatchObject({value: 'Red', slug: 'red', works: 2, deprecated: true})
    expect(text('report.md')).toContain('| Red (deprecated) |')
  })
})
