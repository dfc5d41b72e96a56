import {appendFileSync, readFileSync, rmSync} from 'node:fs'
import {join} from 'node:path'

import {beforeAll, describe, expect, test} from '@jest/globals'

import {verifyApproval} from '../../src/proposals/approval.js'
import {tagsBot} from '../support/cli.js'
import {
  jsonLines,
  proposalsIn,
  readJsonFile,
  readJsonLines,
  ROOT,
  scratchFile,
  scratchFolder,
  writeFiles,
} from '../support/files.js'
import {csvOf, Desk, numberOf, readRows, RULES, runOf, WORKS} from './desk.js'
import {copyOf} from './fixture.js'

let original
beforeAll(async () => {
  original = await runOf(WORKS, RULES, '--run-id', 'paint')
})

const newDesk = () => new Desk(copyOf(original))
const allRight = () => 'right'
const wrongIf = (isWrong) => (row) => (isWrong(row) ? 'wrong' : 'right')
const manualsWrong = wrongIf((row) => numberOf(row) % 5 === 0)
const keysOf = (rows) => rows.map((row) => row.work_key)

/** Passes the screen, and then finds every manual wrong. */
async function failedDesk() {
  const desk = newDesk()
  await desk.judge(allRight, {until: 'audit'})
  return {desk, failed: await desk.judge(manualsWrong)}
}

test('through the command: sheets until there are no rows, and approve keeps the type', async () => {
  const [run, sheet, out] = [copyOf(original), join(scratchFolder(), 'next.csv'), join(scratchFolder(), 'approved')]
  const review = async (...args) =>
    JSON.parse((await tagsBot(['review', run, '--sheet', sheet, '--rows', '300', '--json', ...args])).stdout)
  let result = await review()
  expect(result).toMatchObject({
    done: false,
    sheet: {rows: 12},
    types: [{type: 'colors', stage: 'screen', verdicts: 0, bound: 0}],
  })
  expect(readFileSync(sheet, 'utf8')).toMatch(/^\uFEFFrule_id,work_key,title,type,value,evidence,subjects,verdict,/)
  while (result.sheet.rows > 0) {
    writeFiles('/', {[sheet]: csvOf(readRows(sheet).map((row) => ({...row, verdict: 'VRAI'})))})
    result = await review('--verdicts', sheet)
  }
  expect(result).toMatchObject({done: true, types: [{stage: 'passed', left: 0}]})
  expect(result.types[0].bound).toBeGreaterThanOrEqual(0.95)

  const {stdout} = await tagsBot(['approve', run, '--out', out])
  expect(stdout).toMatch(/colors +passed[^]*Approved 5,100 tags/)
  const {audits, rules} = await verifyApproval(out)
  expect(audits).toEqual(result.types)
  expect(rules[2]).toMatchObject({rule_id: 'colors/blue', status: 'passed', screen: 'cleared', seen: {wrong: 0}})
})

describe('the screen', () => {
  test('leaves out a small poor rule, which the average would hide', async () => {
    const desk = newDesk()
    expect(await desk.judge(wrongIf(({value}) => value === 'Blue'))).toMatchObject({stage: 'passed', tags: 5000})
    const {left_out: leftOut, counts} = await desk.approve()
    expect(leftOut).toMatchObject([{rule_id: 'colors/blue', screen: 'poor', reason: '0 of 4 right in its screen'}])
    expect(counts.tags).toBe(5000)
  })

  test('asks for more of a rule where one is unsure, and that tag is not approved', async () => {
    const desk = newDesk()
    const [first, ...rest] = await desk.nextRows()
    await desk.record([{...first, verdict: 'unsure'}, ...rest.map((row) => ({...row, verdict: 'right'}))])
    expect((await desk.nextRows()).map((row) => row.rule_id)).toEqual(Array(8).fill(first.rule_id))
    await desk.judge(allRight)
    const {works, counts} = await desk.approve()
    expect(works).not.toContain(first.work_key)
    expect(counts).toMatchObject({tags: 5099, left_out: {marked_unsure: 1}})
  })

  test('counts nothing toward the bound', async () => {
    expect(await newDesk().judge(allRight, {until: 'audit'})).toMatchObject({verdicts: 12, bound: 0})
  })
})

describe('the audit', () => {
  test('counts only the verdicts before the first empty row', async () => {
    const desk = newDesk()
    await desk.judge(allRight, {until: 'audit'})
    const rows = await desk.nextRows({rows: 200})
    const {type} = await desk.record(rows.map((row, at) => ({...row, verdict: at === 5 ? '' : 'right'})).reverse())
    expect(type).toMatchObject({stage: 'audit', left: 1})
    expect(type.bound).toBeLessThan(0.5)
    expect((await desk.nextRows())[0].work_key).toBe(rows[5].work_key)
    expect((await desk.approve()).out).toBeNull()
  })

  test('that fails names the rules, tags and kinds of work with the errors, and what to do', async () => {
    const {failed} = await failedDesk()
    expect(failed).toMatchObject({stage: 'failed', attempts: [{stage: 'failed', current: true}]})
    const {rules, tags, kinds_of_work: kinds, advice} = failed.findings
    expect([rules[0].name, tags[0].name]).toEqual(['colors/red', 'colors:Red'])
    expect(kinds.map(({name}) => name)).toEqual(['with the subject "manuals"', 'with the subject "painting"'])
    expect(advice.join()).toContain('No drop of a few rules or tags is likely to give a pass')
  })

  test('stays failed under another seed or review folder, and when the review folder is deleted', async () => {
    const {desk} = await failedDesk()
    expect(await desk.nextRows({sample: {seed: 2}})).toEqual([])
    expect(desk.warnings.join()).toContain('began with --seed 1')
    expect((await desk.review({reviewDir: scratchFolder(), dataFolder: scratchFolder()})).type.stage).toBe('failed')
    rmSync(join(desk.run, 'review'), {recursive: true})
    expect((await desk.review()).type.stage).toBe('failed')
  })

  test('is tried again on other tags, with the first attempt on record and a lower bound for the same verdicts', async () => {
    const bounds = []
    for (const desk of [newDesk(), (await failedDesk()).desk]) {
      if (desk.judged.length > 0) await desk.review({retry: ['colors']})
      else await desk.judge(allRight, {until: 'audit'})
      const rows = await desk.nextRows({rows: 80})
      expect(keysOf(rows).filter((key) => keysOf(desk.judged).includes(key))).toEqual([])
      const {type} = await desk.record(rows.map((row) => ({...row, verdict: 'right'})))
      bounds.push([type.attempts.map(({stage}) => stage), type.attempt, type.bound.toFixed(2)])
    }
    expect(bounds).toEqual([
      [['audit'], 1, '0.94'],
      [['failed', 'audit'], 2, '0.92'],
    ])
  })

  test('uses up its share of the risk if its pass was taken back', async () => {
    const bounds = []
    for (const hasSlipped of [false, true]) {
      const desk = newDesk()
      await desk.judge(allRight, {until: 'audit'})
      const rows = await desk.nextRows({rows: 200})
      const filled = (verdictOf) => rows.map((row) => ({...row, verdict: verdictOf(row)}))
      if (hasSlipped) expect((await desk.record(filled(allRight))).type.stage).toBe('passed')
      expect((await desk.record(filled(manualsWrong))).type.stage).toBe('failed')
      const next = await desk.nextRows({retry: ['colors'], rows: 80})
      bounds.push((await desk.record(next.map((row) => ({...row, verdict: 'right'})))).type.bound)
    }
    expect(bounds[1]).toBe(bounds[0])
  })

  test.each(['places', 'times'])('of %s approves no other type that the same rule gives', async (type) => {
    const tags = {places: ['Paris'], times: ['1968']}
    const cited = {raw: 'Red', normalized: 'red', rule_pack: 'model', rule_id: 'model/guess', reason: ''}
    const evidence = Object.entries(tags).map(([name, [value]]) => ({...cited, output_type: name, value}))
    const proposals = proposalsIn(original)
      .slice(0, 10)
      .map((proposal) => ({...proposal, proposals: tags, evidence: {matched_subjects: evidence}}))
    const desk = new Desk(scratchFile(jsonLines(proposals), 'model.jsonl'))
    await desk.judge(allRight, {types: [type]})
    const {out, counts} = await desk.approve()
    expect(counts).toMatchObject({tags: 10, left_out: {rule_not_approved: 10}})
    expect(proposalsIn(out)[0].proposals).toEqual({places: [], times: [], [type]: tags[type]})
    expect((await desk.review()).types.map(({stage}) => stage).sort()).toEqual(['passed', 'screen'])
  })

  test.each([
    [{dropRules: ['colors/green']}, {restore: ['colors/green']}],
    [{dropTags: ['colors:green']}, {restore: ['colors:green']}],
  ])('that passed does not hold for what remains after %j', async (drop, restore) => {
    const desk = newDesk()
    await desk.judge(allRight)
    expect((await desk.review(drop)).type).toMatchObject({stage: 'audit', bound: 0, tags: 3100})
    expect((await desk.approve()).out).toBeNull()
    expect((await desk.approve({all: true})).counts.tags).toBe(3100)
    await desk.judge(allRight)
    expect((await desk.approve()).counts.tags).toBe(3100)
    expect(new Set(keysOf(desk.judged)).size).toBe(desk.judged.length)
    expect((await desk.review(restore)).type).toMatchObject({stage: 'passed', tags: 5100})
  })

  test('gives a part that --tag keeps only the bound that it can prove', async () => {
    const desk = newDesk()
    const {bound} = await desk.judge(allRight)
    const {audits} = await desk.approve({tags: ['colors:green']})
    expect(audits[0].audited_bound).toBe(bound)
    expect(audits[0].bound).toBeCloseTo(1 - ((1 - bound) * 5100) / 2000)
    expect(desk.warnings.join()).toContain('For the part that --tag keeps')
  })

  test('goes on where it was under a higher target', async () => {
    const desk = newDesk()
    expect((await desk.judge(allRight, {minPrecision: 0.8})).stage).toBe('passed')
    expect((await desk.approve()).out).toBeNull()
    expect(await desk.judge(allRight)).toMatchObject({stage: 'passed', attempts: [{current: true}]})
  })

  test('judges a small type whole, and approves just its right tags', async () => {
    const desk = new Desk(await runOf(WORKS.slice(0, 40)))
    await desk.judge(allRight, {until: 'audit'})
    expect(await desk.judge(manualsWrong)).toMatchObject({stage: 'passed', whole: true, verdicts: 40, bound: 1})
    const right = desk.judged.filter(({verdict}) => verdict === 'right')
    expect((await desk.approve()).works.sort()).toEqual(keysOf(right).sort())
    expect(right.length).toBeLessThan(38)
  })

  test.each([
    [{dropRules: ['colors/gren']}, 'Did you mean "colors/green"?'],
    [{dropTags: ['colors:gren']}, 'Did you mean "colors:green"?'],
    [{restore: ['colors/red']}, 'is not left out'],
    [{retry: ['colors']}, 'Only a type that failed'],
    [{types: ['color']}, 'Did you mean "colors"?'],
  ])('refuses %j', async (request, message) => {
    await expect(newDesk().review(request)).rejects.toThrow(message)
  })
})

describe('in the next run', () => {
  test('only the rule that changed is screened, the audit is on other works, and a wrong tag stays out', async () => {
    const {desk} = await failedDesk()
    const before = desk.judged.splice(0)
    desk.run = await runOf(WORKS, RULES.with(0, {...RULES[0], match: {part: ['red', 'scarlet']}}).slice(0, 2))
    expect((await desk.nextRows()).map((row) => row.rule_id)).toEqual(Array(4).fill('colors/red'))
    expect(await desk.judge(allRight)).toMatchObject({
      stage: 'passed',
      attempts: [{run: 'paint', stage: 'failed'}, {current: true}],
    })
    expect(keysOf(desk.judged).filter((key) => keysOf(before).includes(key))).toEqual([])
    const wrong = keysOf(before.filter((row) => row.verdict === 'wrong' && row.value !== 'Blue'))
    for (const request of [{}, {all: true}]) {
      const {works} = await desk.approve(request)
      expect([works.length, works.filter((key) => wrong.includes(key))]).toEqual([5000 - wrong.length, []])
    }
  })

  test('an audit still holds where the tags are the same, and not where one is added', async () => {
    const desk = newDesk()
    await desk.judge(allRight)
    desk.run = await runOf(WORKS.toReversed(), [...RULES, {id: 'teal', tag: 'blue', match: {part: ['teal']}}])
    expect((await desk.review()).type.stage).toBe('passed')
    desk.run = await runOf([...WORKS, {...WORKS[0], key: '/works/OL9000W'}])
    expect((await desk.review()).type).toMatchObject({stage: 'audit', bound: 0})
  })
})

describe('the logbook', () => {
  test('survives a line that a crash cut short, and refuses a damaged one', async () => {
    const desk = newDesk()
    await desk.judge(allRight, {until: 'audit'})
    const path = join(desk.run, 'review/logbook.jsonl')
    appendFileSync(path, '{"schema_version":"1.0","id":"a')
    expect((await desk.judge(allRight)).stage).toBe('passed')
    expect((await desk.review({dataFolder: scratchFolder()})).type.stage).toBe('passed')
    appendFileSync(path, 'oops\n')
    await expect(desk.review()).rejects.toThrow(/logbook.jsonl, line \d+: it is not valid JSON/)
  })

  test('of format 1.0 still approves its run, and the approval of format 1.1 holds', async () => {
    const formats = join(ROOT, 'test/fixtures/formats/1.1')
    const {audits, counts} = await new Desk(join(formats, 'audited')).approve()
    const stored = await verifyApproval(join(formats, 'audited-and-approved'))
    expect(counts).toEqual(stored.counts)
    expect(audits).toMatchObject(stored.audits)
    expect(audits).toMatchObject([{stage: 'passed', whole: false}])
  })
})

describe('exports', () => {
  test('labels score only the tags that were judged', async () => {
    const desk = new Desk(await runOf(WORKS.slice(0, 30).map((one) => ({...one, subjects: ['Red', 'Green']}))))
    const rows = await desk.nextRows({rows: 4})
    await desk.record(rows.map((row, at) => ({...row, verdict: ['wrong', 'unsure', 'right', 'right'][at]})))
    const labels = scratchFile('', 'labels.jsonl')
    await desk.review({exportLabels: labels})
    expect(readJsonLines(labels)[0]).toEqual({work_key: rows[0].work_key, sure: [], wrong: [`colors:${rows[0].value}`]})
    const {stdout} = await tagsBot(['analyze', desk.run, '--labels', labels, '--json'])
    expect(JSON.parse(stdout).labels.types).toMatchObject([{proposed: 3, wrong: 1, sure: 2, found: 2}])
    await expect(desk.review({exportLabels: scratchFile('mine\n')})).rejects.toThrow('no export of labels')
  })

  test("the wrong tags are added to a pack's cases, once", async () => {
    const desk = newDesk()
    const [row] = await desk.nextRows()
    await desk.record([{...row, verdict: 'wrong'}])
    const own = {name: 'red', work: {subjects: ['Red']}, must: ['colors:Red']}
    const path = scratchFile({schema_version: '1.0', cases: [own]}, 'cases.json')
    for (let time = 0; time < 2; time++) await desk.review({exportCases: path})
    const {title, subjects} = WORKS[numberOf(row) - 1]
    expect(readJsonFile(path).cases).toEqual([
      own,
      {name: `OL${numberOf(row)}W is not Red`, work: {title, subjects}, never: ['colors:Red']},
    ])
  })
})
