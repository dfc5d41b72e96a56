// What a review says of how it stands.
import {join} from 'node:path'

import {beforeAll, describe, expect, test} from '@jest/globals'

import {describeTypes} from '../../src/review/terminal.js'
import {tagsBot} from '../support/cli.js'
import {scratchFolder} from '../support/files.js'
import {work} from '../support/works.js'
import {Desk, numberOf, RULES, runOf, WORKS} from './desk.js'
import {copyOf} from './fixture.js'

const allRight = () => 'right'
const said = (type) => describeTypes([type]).join('\n')

let original
beforeAll(async () => {
  original = await runOf(WORKS)
})

async function screenedDesk(run = copyOf(original)) {
  const desk = new Desk(run)
  await desk.judge(allRight, {until: 'audit'})
  return desk
}

test('a pass of the one tag that the screen left says how few are approved, in review and in approve', async () => {
  const desk = new Desk(await runOf([...WORKS.slice(0, 3000), WORKS.at(-1)]))
  const type = await desk.judge(({value}) => (value === 'Blue' ? 'right' : 'wrong'))
  expect(type).toMatchObject({stage: 'passed', proposed: 3001, kept: 1, left_out: {poor_rules: 3000}})
  for (const args of [
    ['review', desk.run, '--status'],
    ['approve', desk.run, '--out', join(scratchFolder(), 'out')],
  ]) {
    const {stdout} = await tagsBot(args)
    expect(stdout).toMatch(
      /colors +passed +1 of 3,001 [^]*Left out: 3,000 from rules that the screen found poor[^]*colors\/red/,
    )
    expect(stdout).not.toContain('100%')
  }
})

test('at every stage, kept is what approve keeps, and the causes account for the rest', async () => {
  const desk = new Desk(copyOf(original))
  const verdictOf = (row) =>
    row.value === 'Blue' && numberOf(row) % 4 ? 'wrong' : numberOf(row) % 70 ? 'right' : 'unsure'
  const stages = new Set()
  for (let rows, turn = 0; (rows = await desk.nextRows()).length > 0; turn++) {
    const drop = turn === 2 ? {dropTags: ['colors:green']} : {}
    const {type} = await desk.record(
      rows.map((row) => ({...row, verdict: verdictOf(row)})),
      drop,
    )
    expect((await desk.approve()).works).toHaveLength(type.kept)
    expect(Object.values(type.left_out).reduce((sum, count) => sum + count, type.kept)).toBe(5100)
    stages.add(type.stage)
  }
  expect([...stages]).toEqual(expect.arrayContaining(['audit', 'passed']))
})

describe('where errors cluster', () => {
  // Green is a tenth of the tags, and all its works have many subjects.
  const filler = Array.from({length: 20}, (_, at) => `Subject ${at}`)
  const works = Array.from({length: 6000}, (_, at) => work(at + 1, at % 10 === 0 ? ['Green', ...filler] : ['Red']))
  const verdictOf = (row) => (row.value === 'Green' && numberOf(row) % 30 === 1 ? 'wrong' : 'right')

  test('it says early what to drop and what that costs, and the rest then passes soon', async () => {
    const desk = await screenedDesk(await runOf(works))
    let type
    while (!type?.shortcut && (type?.stage ?? 'audit') === 'audit')
      ({type} = await desk.record((await desk.nextRows({rows: 40})).map((row) => ({...row, verdict: verdictOf(row)}))))
    expect(type).toMatchObject({stage: 'audit', shortcut: {drop: [{kind: 'tag', name: 'colors:Green'}], cost: 600}})
    expect(type.verdicts).toBeLessThan(250)
    const [green, red] = type.by_tag
    expect([green.name, green.wrong > 2, red]).toMatchObject(['Green', true, {name: 'Red', wrong: 0}])
    expect(type.by_work).toEqual([
      {...red, name: 'fewer than 15 subjects'},
      {...green, name: '15 or more subjects'},
    ])
    expect(said(type)).toMatch(/be long: about \d+ more verdicts.*costs 600 of 6,000 tags[^]*--drop-tag colors:Green/)

    await desk.review({dropTags: ['colors:Green']})
    const passed = await desk.judge(verdictOf)
    expect(passed).toMatchObject({stage: 'passed', kept: 5400, attempt: 2, shortcut: undefined})
    expect(passed.verdicts - type.verdicts).toBeLessThan(2 * type.shortcut.left)
    expect(said(passed)).toMatch(/Right, by tag: Red \d+ of \d+/)
  })

  test('a failure names the same drop', async () => {
    const desk = await screenedDesk(await runOf(works))
    const {stage, findings} = await desk.judge(({value}) => (value === 'Green' ? 'wrong' : 'right'))
    expect([stage, findings.advice[1]]).toEqual(['failed', expect.stringContaining('--drop-tag colors:Green')])
  })

  test('and where they do not, it says that the audit is long, and names nothing', async () => {
    const desk = await screenedDesk(await runOf(WORKS.slice(0, 3000)))
    const {type} = await desk.record(
      (await desk.nextRows()).map((row, at) => ({...row, verdict: at % 20 ? 'right' : 'wrong'})),
    )
    expect(type).toMatchObject({stage: 'audit', is_long: true, shortcut: undefined})
    expect(type.left_at_most).toBeGreaterThan(type.left)
    expect(said(type)).toContain('No tag or rule stands out')
  })
})

test('a sheet that has not come back is named, and can be cancelled', async () => {
  const desk = await screenedDesk()
  const lost = await desk.nextRows({sheet: join(scratchFolder(), 'lost.csv'), rows: 20})
  const {type} = await desk.record((await desk.nextRows({rows: 30})).map((row) => ({...row, verdict: 'right'})))
  expect(type).toMatchObject({bound: 0, held_up: {verdicts: 30, skipped: 20, sheets: [{name: 'lost.csv', rows: 20}]}})
  expect(said(type)).toMatch(/30 verdicts do not count.*lost\.csv.*has not come back[^]*--cancel-sheet lost\.csv/)
  expect((await desk.review()).sheets_out).toEqual([{name: 'lost.csv', rows: 20}])
  await expect(desk.review({cancelSheets: ['last.csv']})).rejects.toThrow('These are: lost.csv')
  const again = await desk.nextRows({cancelSheets: ['lost.csv'], rows: 20})
  expect(again.map((row) => row.work_key)).toEqual(lost.map((row) => row.work_key))
})

test("a new month's audit, after a pass, is a first attempt", async () => {
  const desk = new Desk(copyOf(original))
  await desk.judge(allRight)
  desk.run = await runOf([...WORKS, work(9000, ['Red'])], RULES)
  const type = await desk.judge(allRight)
  expect([type.attempts.length, type.attempt]).toEqual([2, 1])
  expect(said(type)).not.toContain('attempt')
})
