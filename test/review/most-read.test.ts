import {readFileSync, writeFileSync} from 'node:fs'
import {join} from 'node:path'

import {beforeAll, beforeEach, describe, expect, test} from '@jest/globals'

import {verifyApproval} from '../../src/proposals/approval.js'
import {readProposals} from '../../src/proposals/read/reader.js'
import {FANTASY, HORROR, serve} from '../apply/scene.js'
import {tagsBot} from '../support/cli.js'
import {jsonLines, proposalsIn, ROOT, scratchFile, scratchFolder} from '../support/files.js'
import {colorsPack, homeWithPacks, openPack} from '../support/packs.js'
import {runColors} from '../support/run.js'
import {work} from '../support/works.js'
import {csvOf, Desk, numberOf, runOf, WORKS} from './desk.js'
import {copyOf, startPage} from './fixture.js'

const key = (number) => `/works/OL${number}W`
const filled = (rows, verdict = 'right') => rows.map((row) => ({...row, verdict}))

/** 7000 has two tags, 7001 none, and the run lacks 8000. Of 100 entries, the first four that it has hold 50. */
const ENTRIES = {8000: 40, 7000: 20, 3001: 15, 7001: 10, 5: 5, 6: 4, 7: 3, 8: 2, 9: 1}
const ALL = [...WORKS, work(7000, ['Red', 'Blue']), work(7001, ['Cats'])]
const readers = scratchFile(
  Object.entries(ENTRIES)
    .flatMap(([number, count]) => Array(count).fill(`${key(number)}\t\\N\tWant to Read\t2026-01-05\n`))
    .join(''),
  'reading-log.txt',
)
const CHOICE = {readers, mostRead: 4}
const isMostRead = (row) => [7000, 3001, 5].includes(numberOf(row))

let original, desk
beforeAll(async () => {
  original = await runOf(ALL)
})
beforeEach(() => {
  desk = new Desk(copyOf(original))
})

const tagsOf = ({out}, number) => proposalsIn(out).find((one) => one.work.work_key === key(number))?.proposals.colors

describe('the most-read works', () => {
  test('come first, each with all its tags, and the choice is on record', async () => {
    await desk.review(CHOICE)
    const rows = await desk.nextRows({rows: 5})
    expect(rows.map((row) => [row.most_read, numberOf(row), row.value]).slice(0, 4)).toEqual([
      ['1', 7000, 'Red'],
      ['1', 7000, 'Blue'],
      ['2', 3001, 'Green'],
      ['4', 5, 'Red'],
    ])
    expect(rows[4].most_read).toBe('')
  })

  test('keep only their right tags, and their errors do not count against the audit of the rest', async () => {
    const verdictOf = (row) => ({3001: 'wrong', 5: 'unsure'})[numberOf(row)] ?? 'right'
    const type = await desk.judge(verdictOf, CHOICE)
    expect(type).toMatchObject({stage: 'passed', kept: 5100, attempts: [{wrong: 0, unsure: 0}]})
    expect(type.by_work.at(-1)).toEqual({name: 'most-read', right: 2, wrong: 1, unsure: 1})
    for (const request of [{}, {all: true}]) {
      const approved = await desk.approve(request)
      expect([7000, 3001, 5].map((number) => tagsOf(approved, number))).toEqual([['Red', 'Blue'], undefined, undefined])
    }
  })

  test('have no tag approved unseen, by any way of approving', async () => {
    await desk.judge(() => 'right')
    const seen = desk.judged.filter(isMostRead).length
    const {type, done} = await desk.review(CHOICE)
    expect([seen, done, type]).toMatchObject([
      0,
      false,
      {stage: 'passed', left: 4, kept: 5098, left_out: {most_read: 4}},
    ])
    for (const request of [{}, {all: true}, {rules: ['colors/red', 'colors/green', 'colors/blue']}]) {
      const {counts, works} = await desk.approve(request)
      expect([counts.left_out.most_read, works.filter((one) => isMostRead({work_key: one}))]).toEqual([4, []])
    }
    const [audit] = (await desk.approve()).audits
    expect(audit.bound).toBeLessThan(audit.audited_bound)
    expect(type.bound).toBe(audit.bound)
  })

  test('are judged in a review by rule too', async () => {
    await desk.judge((row) => (numberOf(row) === 7000 ? 'unsure' : 'right'), {...CHOICE, sample: {size: 59}})
    expect(desk.judged.slice(0, 4).every(isMostRead)).toBe(true)
    expect(await desk.approve()).toMatchObject({counts: {tags: 5100}, most_read: {judged: 3}})
  })

  test("give their share of the readers' entries, and the right tags that the packs missed", async () => {
    const rows = await desk.nextRows({...CHOICE, rows: 3})
    const {most_read: outcome} = await desk.record([
      ...filled(rows),
      {work_key: 'OL3001W', value: 'blue', verdict: 'right'},
    ])
    expect(outcome).toMatchObject({
      works: 4,
      judged: 2,
      untagged: [key(7001)],
      left: 1,
      missed: 1,
      entries: 100,
      share: 0.35,
    })
    const {stdout} = await tagsBot(['review', desk.run, '--status'])
    expect(stdout).toMatch(
      /2 of 4 are judged in full. Those have 35% of the 100 readers' entries[^]*missed 1 right tag/,
    )
  })

  test('stay chosen in the next run, until fewer are asked for', async () => {
    await desk.review(CHOICE)
    desk.run = await runOf([...ALL, work(8000, ['Green'])])
    expect((await desk.approve({all: true})).counts.left_out.most_read).toBe(5)
    await expect(desk.review({mostRead: 9})).rejects.toThrow('Add --readers FILE')
    expect((await desk.review({mostRead: 1})).most_read).toMatchObject({works: 1, tags: 1})
    expect((await desk.review({mostRead: 0})).most_read).toBeUndefined()
  })

  test("that a run has taken over are not changed by another run's choice", async () => {
    await desk.review(CHOICE)
    const [first, second] = [desk.run, await runOf(ALL.slice(1))]
    await desk.review({paths: [second]})
    await desk.review({paths: [first], mostRead: 0})
    expect((await desk.approve({paths: [second], all: true})).counts.left_out.most_read).toBe(4)
  })

  test('that an audit passed over are not let through by choosing fewer', async () => {
    await desk.judge((row) => (isMostRead(row) ? '' : 'right'), {...CHOICE, until: 'audit'})
    const rows = await desk.nextRows({rows: 300})
    expect((await desk.record(filled(rows.filter((row) => !isMostRead(row))))).type.stage).toBe('passed')
    expect((await desk.review({mostRead: 0})).type).toMatchObject({stage: 'audit', kept: 0})
  })

  test('decide a type that has no other tags', async () => {
    desk.run = await runOf(ALL.slice(-2))
    expect((await desk.review(CHOICE)).type).toMatchObject({stage: 'screen', left: 2})
    expect(await desk.judge(({value}) => (value === 'Red' ? 'right' : 'wrong'))).toMatchObject({
      stage: 'passed',
      kept: 1,
    })
  })
})

describe('a tag that a reviewer adds', () => {
  async function add(...added) {
    const rows = await desk.nextRows({...CHOICE, rows: 4})
    return desk.record([
      ...filled(rows),
      ...added.map((row) => ({verdict: 'right', ...(typeof row === 'function' ? row(rows) : row)})),
    ])
  }

  test('is approved with the reviewer as its evidence, in later runs too, and raises no bound', async () => {
    const {type} = await add({work_key: key(7001), type: 'colors', value: 'Green'})
    expect(type).toMatchObject({added: 1, verdicts: 4, bound: 0})
    desk.run = await runOf(ALL.slice(1))
    const {out, counts} = await desk.approve()
    expect(counts).toMatchObject({tags: 5, added: 1})
    const proposals = []
    for await (const {proposal} of readProposals(out)) proposals.push(proposal)
    expect(proposals.at(-1)).toMatchObject({
      schema_version: '1.2',
      proposals: {colors: ['Green']},
      evidence: {matched_subjects: [{raw: 'cataloguer', field: 'reviewer', rule_id: 'reviewer/added', value: 'Green'}]},
    })
  })

  test.each([
    ['a slug', {work_key: 'OL3001W', value: 'blue'}],
    ['its type before it', {work_key: key(3001), value: 'Colors: BLUE'}],
    ['a copy of another row', (rows) => ({...rows[2], value: 'Blue', verdict: 'right'})],
    ['a copy without the id', (rows) => ({...rows[2], value: 'Blue', verdict: 'right', row_id: ''})],
  ])('may be written as %s, in a last line without its end', async (_, row) => {
    const rows = await desk.nextRows({...CHOICE, rows: 4})
    const added = typeof row === 'function' ? row(rows) : {...row, verdict: 'right'}
    writeFileSync(desk.sheet, csvOf([...filled(rows), added]).trimEnd())
    await desk.review({verdicts: [desk.sheet]})
    expect([desk.warnings, tagsOf(await desk.approve(), 3001)]).toEqual([[], ['Green', 'Blue']])
  })

  test.each([
    [{work_key: key(3001), value: 'Bleu'}, /line 6: colors has no tag "Bleu". Did you mean "blue"/],
    [{work_key: key(3001), type: 'colours', value: 'Blue'}, /line 6: "colours" is no type.*Did you mean "colors"/],
    [{work_key: key(8000), value: 'Blue'}, /line 6: the run has no proposal for \/works\/OL8000W/],
  ])('as %j is refused, and nothing of the sheet is recorded', async (row, message) => {
    await expect(add(row)).rejects.toThrow(message)
    expect((await desk.review()).type.verdicts).toBe(0)
  })

  test('is applied beside what the packs gave, and rolled back by its rule', async () => {
    const book = work(1, ['Horror tales'])
    const [home, folder] = [scratchFolder(), scratchFolder({'works.jsonl': jsonLines([book]), 'ids.txt': 'OL1W\n'})]
    const env = {OL_ACCESS_KEY: 'any', OL_SECRET_KEY: 'keys'}
    const run = async (...args) => expect(await tagsBot(args, {home, cwd: folder, env})).toMatchObject({status: 0})
    await run('run', '--file', 'works.jsonl', '--pack', 'genres', '--out', 'run')
    writeFileSync(join(folder, 'sheet.csv'), 'work_key,value,verdict\nOL1W,Horror,right\nOL1W,fantasy,right\n')
    await run('review', 'run', '--readers', 'ids.txt', '--verdicts', 'sheet.csv')
    await run('approve', 'run', '--out', 'approved')
    await run('stage', 'approved')
    const {sandbox} = await serve([book])
    const server = ['--base-url', sandbox.url, '--rate', '1000', '--write']
    await run('apply', 'approved', ...server)
    expect(sandbox.store.get(book.key).genres).toEqual([HORROR, FANTASY])
    await run('rollback', 'approved', '--rule', 'reviewer/added', ...server)
    expect(sandbox.store.get(book.key).genres).toEqual([HORROR])
  })

  test('does not keep its sheet from being written over, once it is recorded', async () => {
    await add({work_key: 'OL3001W', value: 'blue'})
    expect((await desk.nextRows())[0].most_read).toBe('')
  })

  test('is taken off by a verdict of wrong', async () => {
    const row = {work_key: key(7001), type: 'colors', value: 'Green'}
    await add(row)
    for (let time = 0; time < 2; time++)
      await desk.record([{...row, verdict: 'wrong'}], {}, scratchFile('', 'later.csv'))
    expect(tagsOf(await desk.approve({all: true}), 7001)).toBeUndefined()
  })

  test('needs its verdict', async () => {
    await add({work_key: key(7001), value: 'Green', verdict: ''})
    expect(desk.warnings).toEqual([expect.stringContaining('line 6: this added row has no verdict')])
  })

  test('stays when its tag is dropped, like a right tag on a most-read work, and the review says so', async () => {
    await add({work_key: key(7001), value: 'Green'})
    const {type} = await desk.review({dropTags: ['colors:green']})
    expect(type).toMatchObject({spared: 2, verdicts: 4, left_out: {dropped_tags: 1999}})
    expect((await tagsBot(['review', desk.run, '--status'])).stdout).toContain('2 tags stay in spite of a drop')
    const approved = await desk.approve()
    expect([tagsOf(approved, 3001), tagsOf(approved, 7001)]).toEqual([['Green'], ['Green']])
  })

  test('is found under Judged, whatever the accents', async () => {
    await add({work_key: key(7001), value: 'Green'})
    const page = await startPage([desk.run])
    const {samples} = await page.post('judged', {queue: 'colors', search: 'wörk 7001 GREEN', offset: 0, limit: 10})
    expect(samples).toMatchObject([{work_key: key(7001), verdict: 'right', evidence: []}])
  })

  test('is not a right tag that the packs have ceased to propose', async () => {
    await add()
    desk.run = await runOf(ALL.with(-2, work(7000, ['Red'])))
    expect(tagsOf(await desk.approve(), 7000)).toEqual(['Red'])
  })

  test('replaces the other value where a type takes one, and is refused beside a right one', async () => {
    const vocabulary = JSON.parse(readFileSync(join(colorsPack(), 'vocabulary.json'), 'utf8'))
    vocabulary.types.colors.single = true
    const input = scratchFile(jsonLines([work(1, ['Red']), work(2, ['Red'])]), 'works.jsonl')
    desk.run = (await runColors(['--file', input], {pack: colorsPack({files: {'vocabulary.json': vocabulary}})})).out
    const row = (number, value) => ({work_key: key(number), type: 'colors', value, verdict: 'right'})
    await expect(desk.record([row(1, 'Red'), row(1, 'Blue')])).rejects.toThrow('a work has only one colors')
    await desk.record([row(1, 'Blue')])
    expect(tagsOf(await desk.approve({all: true}), 1)).toEqual(['Blue'])
  })
})

describe('a row that somebody typed vouches for no other tag', () => {
  const VALUES = ['Москва', 'Córdoba (Spain)', '19th Century']
  let things
  beforeAll(async () => {
    const works = scratchFile(jsonLines(VALUES.map((value, at) => work(at + 1, [value]))), 'works.jsonl')
    things = join(scratchFolder(), 'run')
    await tagsBot(['run', '--file', works, '--pack', 'things', '--out', things], {
      home: homeWithPacks({things: openPack()}),
    })
  })

  async function rowsOfThings() {
    desk.run = copyOf(things)
    return desk.nextRows({readers: scratchFile('OL1W\nOL2W\nOL3W\n')})
  }
  const OTHERS = ['Киев', 'Argentina', '20th century']
  const approvedValues = async () => proposalsIn((await desk.approve()).out).flatMap(({proposals}) => proposals.things)

  test.each([
    ['added', (row) => ({work_key: row.work_key})],
    ['copied', (row) => row],
  ])('when it is %s, also beside a row that was garbled', async (_, copy) => {
    const rows = await rowsOfThings()
    const garbled = rows.map((row) => ({...row, value: row.value.replace(/[^ -~]/g, '?')}))
    await desk.record([...garbled, ...rows.map((row, at) => ({...copy(row), value: OTHERS[at], verdict: 'right'}))])
    expect(await approvedValues()).toEqual(OTHERS)
  })

  test.each([0, 1, 2])('when it is row %i, typed over', async (at) => {
    const rows = await rowsOfThings()
    await expect(desk.record(rows.with(at, {...rows[at], value: OTHERS[at], verdict: 'right'}))).rejects.toThrow(
      'give it a row of its own',
    )
  })

  test.each([
    [{value: 'Argentina', verdict: 'wrong'}, 'proposes no such tag'],
    [{value: '', verdict: 'right'}, 'names no tag to add'],
  ])('when it is %j', async (row, message) => {
    await expect(desk.record([...(await rowsOfThings()), {work_key: 'OL2W', ...row}])).rejects.toThrow(message)
  })

  test('and is not written over before it is recorded', async () => {
    const rows = filled(await rowsOfThings())
    await desk.record(rows)
    writeFileSync(desk.sheet, csvOf([...rows, {...rows[1], value: 'Texas'}]))
    await expect(desk.nextRows()).rejects.toThrow('line 5: this verdict is not recorded')
  })
})

test("an undo on the page leaves a sheet's objection to the same tag", async () => {
  const [row] = await desk.nextRows({...CHOICE, rows: 1})
  const page = await startPage([desk.run])
  const {entry} = await page.post('verdicts', {verdicts: [{key: `${key(7000)} colors:Red`, verdict: 'wrong'}]})
  await desk.record([{...row, verdict: 'wrong'}])
  await desk.record([{...row, verdict: 'right'}])
  expect((await page.post('undo', {entry})).overview.most_read).toMatchObject({right: 0, wrong: 1})
})

test('a logbook of format 1.1 still approves its run, and the approval of format 1.2 holds', async () => {
  const formats = join(ROOT, 'test/fixtures/formats/1.2')
  const {out, counts, audits, most_read: mostRead} = await new Desk(join(formats, 'most-read')).approve()
  const stored = await verifyApproval(join(formats, 'most-read-and-approved'))
  expect({counts, audits, most_read: mostRead}).toMatchObject({
    counts: stored.counts,
    audits: stored.audits,
    most_read: stored.most_read,
  })
  expect(proposalsIn(out)).toEqual(proposalsIn(join(formats, 'most-read-and-approved')))
  expect(counts).toMatchObject({added: 1, left_out: {dropped: 4, marked_wrong: 1}})
})
