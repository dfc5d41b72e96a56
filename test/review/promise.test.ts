// Ordinary ways of working that must not approve a tag which nobody vouched for.
import {join} from 'node:path'

import {beforeAll, describe, expect, test} from '@jest/globals'

import {verifyApproval} from '../../src/proposals/approval.js'
import {tagsBot} from '../support/cli.js'
import {jsonLines, proposalsIn, readJsonFile, scratchFile, scratchFolder, writeFiles} from '../support/files.js'
import {colorsPack} from '../support/packs.js'
import {runColors} from '../support/run.js'
import {Desk, numberOf, readRows, RULES, runOf, WORKS} from './desk.js'
import {copyOf} from './fixture.js'

let original
beforeAll(async () => {
  original = await runOf(WORKS, RULES, '--run-id', 'paint')
})

const allRight = () => 'right'
const manualsWrong = (row) => (numberOf(row) % 5 === 0 ? 'wrong' : 'right')
const keysOf = (rows) => rows.map((row) => row.work_key).sort()
const judgedRight = (desk) => keysOf(desk.judged.filter(({verdict}) => verdict === 'right'))
const BY_RULE = {sample: {size: 59}}

async function screenedDesk() {
  const desk = new Desk(copyOf(original))
  await desk.judge(allRight, {until: 'audit'})
  return desk
}

async function failedDesk() {
  const desk = await screenedDesk()
  expect((await desk.judge(manualsWrong)).stage).toBe('failed')
  return desk
}

describe('a trial on a copy', () => {
  test('has other samples than the real review, with the same seed too', async () => {
    const sheetOf = async () => {
      const sheet = join(scratchFolder(), 'sheet.csv')
      await tagsBot(['review', copyOf(original), '--seed', '1', '--sheet', sheet], {
        env: {TAGS_BOT_REVIEW_SALT: undefined},
      })
      return keysOf(readRows(sheet))
    }
    expect(await sheetOf()).not.toEqual(await sheetOf())
  })

  test('does not foresee the audit, even if the logbook was copied too', async () => {
    const real = new Desk(copyOf(original))
    real.pinnedSalt = undefined
    await real.judge(allRight, {until: 'audit'})
    const trial = Object.assign(new Desk(copyOf(real.run)), {pinnedSalt: undefined})
    const [foreseen, drawn] = [keysOf(await trial.nextRows()), keysOf(await real.nextRows())]
    // Two draws of 100 from 5,088 share 2 on average, and 20 less than once in a trillion times.
    expect(drawn.filter((key) => foreseen.includes(key)).length).toBeLessThan(20)
    expect(keysOf(await real.nextRows())).toEqual(drawn)
    expect((await real.review()).type.attempts[0].pinned_salt).toBeUndefined()
  })

  test('can be foreseen only with a pinned salt, which the approval shows', async () => {
    const desk = await screenedDesk()
    await desk.judge(allRight)
    expect((await desk.approve()).audits[0].attempts).toMatchObject([{pinned_salt: true}])
  })
})

describe('a failed audit', () => {
  test('approves the tags that were judged right, and no other', async () => {
    const desk = await failedDesk()
    const {works, audits} = await desk.approve()
    expect(works.sort()).toEqual(judgedRight(desk))
    const wrong = desk.judged.length - works.length
    expect(audits).toMatchObject([
      {
        stage: 'failed',
        proposed: 5100,
        kept: works.length,
        left_out: {marked_wrong: wrong, failed_audit: 5100 - desk.judged.length},
      },
    ])
  })

  test('stands against a review by rule, until it is overruled by name', async () => {
    const desk = await failedDesk()
    await desk.judge(allRight, {...BY_RULE, minPrecision: 0.8})
    const {by_rule: rules, standing_audits: standing} = await desk.review({minPrecision: 0.8})
    expect(rules).toMatchObject(
      Array(3).fill({status: 'failed', reason: expect.stringContaining('the audit of colors failed')}),
    )
    expect(desk.warnings.join()).toContain('--overrule-audit colors')

    const kept = await desk.approve({minPrecision: 0.8})
    expect(kept.works.sort()).toEqual(judgedRight(desk))
    expect(kept.standing_audits).toEqual(standing)
    const overruled = await desk.approve({minPrecision: 0.8, overruleAudits: ['colors']})
    expect(overruled.works.length).toBeGreaterThan(5000)
    expect((await verifyApproval(overruled.out)).standing_audits).toMatchObject([
      {type: 'colors', overruled_by: 'cataloguer', audit: {run: 'paint', stage: 'failed'}},
    ])
  })

  test('stands against --all: in the next run, after a retry was begun, and after a pass at a lower target', async () => {
    const desk = await failedDesk()
    expect((await desk.review({minPrecision: 0.5})).type.stage).toBe('passed')
    await desk.nextRows({retry: ['colors']})
    desk.run = await runOf(WORKS.slice(1))
    expect((await desk.approve({all: true})).works.sort()).toEqual(
      judgedRight(desk).filter((key) => key !== WORKS[0].key),
    )
    expect(desk.warnings.join()).toContain('the audit of colors failed')
  })

  test('is overruled by --all with the flag, or by naming a rule, and approval.json says so', async () => {
    const desk = await failedDesk()
    const out = join(scratchFolder(), 'approved')
    const {stderr} = await tagsBot([
      'approve',
      desk.run,
      '--all',
      '--overrule-audit',
      'colors',
      '--by',
      'librarian',
      '--out',
      out,
    ])
    expect(stderr).toContain('You have overruled an audit')
    expect(readJsonFile(out, 'approval.json').standing_audits).toMatchObject([{overruled_by: 'librarian'}])
    expect((await desk.approve({rules: ['colors/blue']})).standing_audits).toMatchObject([{overruled_by: 'cataloguer'}])
    await expect(desk.approve({all: true, overruleAudits: ['color']})).rejects.toThrow('One does against: colors')
    await expect(desk.approve({overruleAudits: ['colors']})).rejects.toThrow('needs another ground')
  })

  test('is not ended by a pass of a few tags, or of what was left after a drop that is then restored', async () => {
    const desk = await failedDesk()
    const failed = desk.run
    desk.run = await runOf(WORKS.slice(0, 20))
    expect((await desk.judge(allRight)).stage).toBe('passed')
    desk.run = failed
    await desk.review({dropTags: ['colors:green']})
    await desk.judge(allRight)
    await desk.review({restore: ['colors:green']})
    expect((await desk.approve({all: true})).standing_audits).toMatchObject([{audit: {stage: 'failed'}}])
  })

  test('does not come of looking at an audit under a higher target', async () => {
    const desk = await screenedDesk()
    await desk.review({minPrecision: 0.9999})
    await desk.record((await desk.nextRows({rows: 40})).map((row) => ({...row, verdict: 'right'})))
    expect((await desk.review({minPrecision: 0.9999})).type.stage).toBe('failed')
    expect((await desk.approve({all: true})).counts.tags).toBe(5100)
  })

  test('ends with a later pass', async () => {
    const desk = await failedDesk()
    await desk.review({retry: ['colors']})
    await desk.judge(allRight)
    expect(await desk.approve({all: true})).toMatchObject({standing_audits: undefined})
  })
})

test('a type that failed in its screen stands too, at no cost to its first audit', async () => {
  const desk = new Desk(copyOf(original))
  expect(await desk.judge(() => 'wrong')).toMatchObject({stage: 'failed', attempts: []})
  expect(await desk.approve({all: true})).toMatchObject({
    out: null,
    standing_audits: [{audit: {stage: 'failed', wrong: 12}}],
  })
  await desk.review({restore: ['colors/red']})
  expect(await desk.judge(allRight)).toMatchObject({stage: 'passed', attempt: 1})
  expect((await desk.approve({all: true})).standing_audits).toBeUndefined()
})

test('an audit that was left after its first errors stands against a review by rule too', async () => {
  const desk = await screenedDesk()
  await desk.record(
    (await desk.nextRows({rows: 10})).map((row, at) => ({...row, verdict: at === 3 ? 'wrong' : 'right'})),
  )
  await desk.judge(allRight, BY_RULE)
  const {rules, left_out: leftOut} = await desk.approve()
  expect([rules, leftOut[0].reason]).toEqual([[], expect.stringContaining('found errors and was not finished')])
})

test('a type whose tags were all judged keeps the right ones, however many were wrong', async () => {
  const desk = new Desk(await runOf(WORKS.slice(0, 930)))
  await desk.judge(allRight, {until: 'audit'})
  await desk.nextRows()
  const rows = WORKS.slice(0, 930).map(({key}) => ({
    work_key: key,
    value: 'Red',
    verdict: manualsWrong({work_key: key}),
  }))
  const {type} = await desk.record(rows, {}, scratchFile('', 'all.csv'))
  expect(type).toMatchObject({stage: 'passed', whole: true, proposed: 930, kept: 744, left_out: {marked_wrong: 186}})
  expect((await desk.approve()).works.sort()).toEqual(keysOf(rows.filter(({verdict}) => verdict === 'right')))
})

test('the right tags of a poor rule are approved, and those of a dropped or unfinished one with --keep-right', async () => {
  const desk = new Desk(copyOf(original))
  const rows = await desk.nextRows()
  const spared = rows.find(({value}) => value === 'Blue')
  await desk.record(rows.map((row) => ({...row, verdict: row.value !== 'Blue' || row === spared ? 'right' : 'wrong'})))
  expect(await desk.approve()).toMatchObject({out: null, counts: {right_left_out: 9}})
  expect((await desk.approve({keepRight: true})).works).toHaveLength(9)

  await desk.review({dropRules: ['colors/green']})
  expect(await desk.judge(allRight)).toMatchObject({
    kept: 3001,
    right_left_out: 4,
    left_out: {poor_rules: 99, dropped_rules: 2000},
  })
  const {out, works} = await desk.approve()
  expect([works.length, works.includes(spared.work_key)]).toEqual([3001, true])
  expect(proposalsIn(out).at(-1).evidence.matched_subjects).toMatchObject([{rule_id: 'colors/blue'}])
  expect(await desk.approve({keepRight: true})).toMatchObject({counts: {tags: 3005}, audits: [{kept: 3005}]})
})

describe('what was dropped', () => {
  const few = [...WORKS.slice(0, 5), ...WORKS.slice(3000, 3005)]
  const tags = (green) => ['Red', green, 'Blue'].map((label, at) => ({slug: RULES[at].tag, label}))

  async function run({green = 'Green', rules = RULES, args = []} = {}) {
    const files = {
      'vocabulary.json': {schema_version: '1.0', types: {colors: {tags: tags(green)}}},
      'rules.json': {schema_version: '1.0', rules},
    }
    const pack = colorsPack({files, manifest: {apiVersion: '^1.1.0', reads: ['subjects', 'edition_genres']}})
    const {out, status, stderr} = await runColors(['--file', scratchFile(jsonLines(few), 'works.jsonl'), ...args], {
      pack,
    })
    expect([status, stderr]).toEqual([0, expect.any(String)])
    return out
  }

  async function approvedAfter(drop, next) {
    const desk = new Desk(await run())
    await desk.review(drop)
    desk.run = await next()
    return {desk, tags: (await desk.approve({all: true})).counts.tags}
  }

  test('stays out when the label of the tag changes, and is restored by its slug', async () => {
    const {desk, tags} = await approvedAfter({dropTags: ['colors:green']}, () => run({green: 'Verdant'}))
    expect([tags, (await desk.review()).type.dropped_tags]).toEqual([5, ['colors:Verdant']])
    expect((await desk.review({restore: ['colors:green']})).type.tags).toBe(10)
  })

  test('stays out when editions are added, and in a review by rule', async () => {
    const editions = scratchFile(
      `/type/edition\t/books/OL1M\t1\t2026-01-01T00:00:00\t${JSON.stringify({key: '/books/OL1M', type: {key: '/type/edition'}, works: [{key: few[0].key}], genres: ['Poems']})}\n`,
    )
    const {desk, tags} = await approvedAfter({dropRules: ['colors/green']}, () => run({args: ['--editions', editions]}))
    expect([tags, (await desk.review()).type.rules_left_out]).toEqual([5, ['colors/green']])
    expect((await desk.review(BY_RULE)).by_rule).toMatchObject([
      {rule_id: 'colors/green', status: 'rejected'},
      {status: 'unjudged'},
    ])
  })

  test('stays out when an upgrade of the matcher changes the version of every rule', async () => {
    const {tags} = await approvedAfter({dropRules: ['colors/green']}, async () => {
      const folder = await run()
      const manifest = readJsonFile(folder, 'run.json')
      for (const rule of manifest.packs[0].rules) rule.version = 'another'
      writeFiles(folder, {'run.json': {...manifest, matcher_version: manifest.matcher_version + 1}})
      return folder
    })
    expect(tags).toBe(5)
  })

  test('comes back, with a warning, when the rule itself is changed', async () => {
    const rules = RULES.with(1, {...RULES[1], match: {part: ['green', 'jade']}})
    const {desk, tags} = await approvedAfter({dropRules: ['colors/green']}, () => run({rules}))
    expect([tags, desk.warnings.join()]).toEqual([10, expect.stringContaining('was dropped once')])
    await desk.review()
    expect(desk.warnings).toEqual([expect.stringContaining('1 dropped rule has changed since')])
  })

  test.each([
    {kind: 'tag', name: 'colors:Green'},
    {kind: 'rule', name: 'colors/green@0edd5a880fd32f88'},
  ])('in a logbook of format 1.0 stays out: %j', async (named) => {
    const desk = new Desk(await run({green: 'Verdant'}))
    const entry = {schema_version: '1.0', id: 'a', at: '2026-01-01T00:00:00.000Z', by: 'cataloguer', run: 'old@0'}
    writeFiles(desk.dataFolder, {
      'review/logbook.jsonl': jsonLines([{...entry, decision: {...named, choice: 'dropped', note: ''}}]),
    })
    expect((await desk.approve({all: true})).counts.tags).toBe(5)
  })
})
