import {readFileSync, writeFileSync} from 'node:fs'
import {join} from 'node:path'

import {beforeAll, beforeEach, describe, expect, test} from '@jest/globals'

import {Vocabulary} from '../../src/kit/vocabulary.js'
import {startSandbox} from '../../src/sandbox/server.js'
import {tagsBot} from '../support/cli.js'
import {jsonLines, proposalsIn, scratchFile, scratchFolder} from '../support/files.js'
import {work} from '../support/works.js'
import {csvOf, Desk, readRows, RULES, runOf, WORKS} from './desk.js'
import {copyOf} from './fixture.js'

const filled = (rows, verdict = 'right') => rows.map((row) => ({...row, verdict}))
const otherPath = () => join(scratchFolder(), 'other.csv')

describe('a spreadsheet', () => {
  const TAGS = {times: ['May 1968', 'June 1968', '1914-18'], places: ['São Paulo', 'Sõo Paulo', '=Zürich\u001b[0m']}
  let original
  beforeAll(() => {
    const cite = ([type, values]) =>
      values.map((value) => ({
        raw: value,
        normalized: value,
        rule_pack: 'p',
        rule_id: `p/${type}`,
        output_type: type,
        value,
        reason: '',
      }))
    const proposal = {
      schema_version: '1.0',
      run: {
        run_id: '2026-05',
        created_at: '',
        source_mode: 'file',
        input_ref: '',
        enabled_rule_packs: [{name: 'p', version: '1.10'}],
      },
      work: {
        work_id: 'OL1W',
        work_key: '/works/OL1W',
        title: 'Été\u0000',
        source_snapshot: {subjects: [], subject_people: [], subject_places: [], subject_times: []},
      },
      proposals: TAGS,
      evidence: {matched_subjects: Object.entries(TAGS).flatMap(cite)},
      diagnostics: {unmapped_subjects: [], dropped_subjects: [], reading_levels: [], classification_codes: []},
    }
    original = jsonLines([proposal])
  })

  const asDates = (text) =>
    text.replaceAll('May 1968', 'mai-68').replaceAll('June 1968', '01/06/1968').replaceAll('2026-05', 'mai-26')
  test.each([
    [
      'saves Windows-1252, with semicolons',
      (rows) => Buffer.from(csvOf(rows, {delimiter: ';', record_delimiter: '\r\n'}), 'latin1'),
    ],
    ['garbles the accents and the byte-order mark', (rows) => Buffer.from(csvOf(rows, {bom: true})).toString('latin1')],
    ['loses the accents', (rows) => csvOf(rows).replace(/[^\n -~]/g, '?')],
    ['turns texts into dates', (rows) => asDates(csvOf(rows))],
    [
      'sorts, and keeps three columns',
      (rows) => csvOf(rows.toReversed(), {columns: ['row_id', 'verdict', 'work_key']}).toUpperCase(),
    ],
  ])('that %s loses no verdict', async (_, save) => {
    const desk = new Desk(scratchFile(original, 'mine.jsonl'))
    const rows = await desk.nextRows()
    expect(readFileSync(desk.sheet, 'utf8')).toContain("Été ,places,'=Zürich [0m,")
    writeFileSync(
      desk.sheet,
      save(rows.map((row) => ({...row, verdict: /June|Sõo/.test(row.value) ? 'FALSCH' : 'WAHR'}))),
    )
    expect(await desk.review({verdicts: [desk.sheet]})).toMatchObject({recorded: 6, done: true})
    const {out} = await desk.approve()
    expect(proposalsIn(out)[0].proposals).toEqual({
      times: ['May 1968', '1914-18'],
      places: [TAGS.places[0], TAGS.places[2]],
    })
  })
})

describe('a sheet', () => {
  let original, desk
  beforeAll(async () => {
    original = await runOf(
      WORKS.map((one) => ({...one, title: 'Red, green and blue'})),
      RULES,
      '--run-id',
      'paint',
    )
  })
  beforeEach(() => {
    desk = new Desk(copyOf(original))
  })

  test.each([
    ['after a row', (text) => text.split('\n').slice(0, 6).join('\n')],
    ['in a quoted cell', (text) => `${text.split('\n').slice(0, 6).join('\n')}\ncolors/green,/works/OL3001W,"Red, gr`],
    [
      'in a verdict',
      (text) =>
        text
          .split('\n')
          .slice(0, 7)
          .join('\n')
          .replace(/ight,paint.*$/, ''),
    ],
  ])('that is cut short %s is named so, and its other rows are asked for again', async (_, cut) => {
    const rows = await desk.nextRows()
    writeFileSync(desk.sheet, cut(csvOf(filled(rows))))
    expect((await desk.review({verdicts: [desk.sheet]})).recorded).toBe(5)
    expect(desk.warnings).toEqual([expect.stringContaining('is cut short: it lacks 7 of its 12 rows')])
    expect((await desk.nextRows({sheet: otherPath()})).map((row) => row.work_key)).toEqual(
      rows.slice(5).map((row) => row.work_key),
    )
  })

  test('that is cut short after a wrong verdict keeps it, and is not taken for one of another run', async () => {
    const rows = filled((await desk.nextRows()).slice(0, 3), 'wrong')
    writeFileSync(desk.sheet, csvOf(rows).replace(/nt,.*\n$/, ''))
    expect(readFileSync(desk.sheet, 'utf8')).toMatch(/,wrong,pai$/)
    expect((await desk.review({verdicts: [desk.sheet]})).recorded).toBe(3)
    expect(desk.warnings).toEqual([expect.stringContaining('is cut short')])
  })

  test('with no rows left may be given to approve, which still goes by the audit', async () => {
    await desk.judge(() => 'right')
    expect(await desk.approve({verdictsFile: desk.sheet})).toMatchObject({
      counts: {tags: 5100},
      audits: [{stage: 'passed'}],
    })
  })

  test('that is corrected back to wrong keeps the tag out', async () => {
    const [row] = await desk.nextRows()
    for (const verdict of ['wrong', 'right', 'wrong']) await desk.record([{...row, verdict}])
    expect((await desk.approve({all: true})).works).not.toContain(row.work_key)
  })

  test('from another run is refused, and nothing of it is recorded', async () => {
    const rows = filled(await desk.nextRows())
    desk.run = await runOf(WORKS, RULES, '--run-id', 'ink')
    await expect(desk.record(rows)).rejects.toThrow(/line 2: the sheet is from another run, paint, not ink/)
    await expect(desk.record(rows, {dataFolder: scratchFolder()})).rejects.toThrow(/from another run/)
    expect((await desk.review()).type.verdicts).toBe(0)
  })

  test('whose audit has been replaced is stale: its verdicts are kept, and raise no bound', async () => {
    await desk.judge(() => 'right', {until: 'audit'})
    const rows = await desk.nextRows()
    await desk.review({dropRules: ['colors/blue']})
    expect((await desk.record(filled(rows))).type).toMatchObject({stage: 'audit', verdicts: 112, bound: 0})
    expect(desk.warnings.join()).toContain('is stale: the review has moved on')
  })

  test('can be corrected by its author, but neither an old copy nor a second opinion clears a tag', async () => {
    const [row] = await desk.nextRows()
    const wrongAfter = async (verdict, request = {}, path = desk.sheet) => {
      await desk.record([{...row, verdict}], request, path)
      const warnings = desk.warnings.join()
      return [(await desk.approve({all: true})).counts.left_out.marked_wrong, warnings]
    }
    expect(await wrongAfter('right')).toEqual([0, expect.any(String)])
    expect(await wrongAfter('wrong')).toEqual([1, expect.stringContaining('changed from right to wrong')])
    expect(await wrongAfter('right')).toEqual([1, expect.stringContaining('The row is stale')])
    expect(await wrongAfter('right', {by: 'another'}, otherPath())).toEqual([
      1,
      expect.stringContaining('The worse stands'),
    ])
    expect((await wrongAfter('right', {overrule: true}))[0]).toBe(0)
  })

  test('goes to each of several people with rows of its own, and they may return them in any order', async () => {
    await desk.judge(() => 'right', {until: 'audit'})
    const paths = [otherPath(), otherPath(), otherPath(), otherPath()]
    const sheets = []
    for (const sheet of paths) sheets.push(await desk.nextRows({sheet, rows: 80}))
    expect(new Set(sheets.flat().map((row) => row.work_key)).size).toBe(sheets.flat().length)
    for (const at of [3, 2, 1]) expect((await desk.record(filled(sheets[at]), {}, paths[at])).type.bound).toBe(0)
    expect((await desk.nextRows()).slice(0, 80).map((row) => row.work_key)).toEqual(
      sheets[0].map((row) => row.work_key),
    )
    expect(desk.warnings.join()).toContain('The review is waiting for other.csv')
    expect((await desk.record(filled(sheets[0]), {}, paths[0])).type.stage).toBe('passed')
  })

  test('is not written over verdicts that were never recorded, or over another file', async () => {
    writeFileSync(desk.sheet, csvOf(filled(await desk.nextRows())))
    await expect(desk.nextRows()).rejects.toThrow(/line 2: this verdict is not recorded/)
    await expect(desk.nextRows({sheet: scratchFile('my notes\n')})).rejects.toThrow('is no sheet')
    expect(readRows(desk.sheet)[0].verdict).toBe('right')
  })

  test('in which only some columns were sorted is refused', async () => {
    const rows = await desk.nextRows()
    const mixed = rows.map((row, at) => ({...row, verdict: 'right', row_id: rows.at(-1 - at).row_id}))
    await expect(desk.record(mixed)).rejects.toThrow('Perhaps only some columns were sorted')
  })

  test("may have a row added for a wrong tag, and may be analyze's samples.csv", async () => {
    const rows = await desk.nextRows()
    await desk.record([...rows, {work_key: 'OL77W', value: 'red', verdict: 'wrong'}])
    expect((await desk.approve({all: true})).works).not.toContain('/works/OL77W')
    await tagsBot(['analyze', desk.run, '--sample-size', '2'])
    const samples = readRows(join(desk.run, 'analysis/samples.csv'))
    expect(Object.keys(samples[0])).toEqual(Object.keys(rows[0]))
    expect((await desk.record(filled(samples))).recorded).toBe(6)
  })
})

describe('what a sheet tells of a row', () => {
  const subjects = ['Horror tales', ...Array.from({length: 5}, (_, at) => `${at}${'😀'.repeat(4500)}`)]
  const author = {key: '/authors/OL1A', type: {key: '/type/author'}, name: '=Anonymous'}
  const book = work(1, subjects, {authors: [{author: {key: author.key}}], first_publish_date: 'May 1897'})
  let run
  beforeAll(async () => {
    run = join(scratchFolder(), 'run')
    await tagsBot(['run', '--file', scratchFile(jsonLines([book]), 'works.jsonl'), '--pack', 'genres', '--out', run])
  })

  async function rowWith(...args) {
    const sheet = otherPath()
    const {status, stderr} = await tagsBot(['review', copyOf(run), '--sheet', sheet, ...args])
    return {status, stderr, ...readRows(sheet)[0]}
  }

  test('is the definition, where the pack is not installed too, and no cell is too long for Excel', async () => {
    const [row] = await new Desk(copyOf(run)).nextRows()
    expect(row).toMatchObject({definition: expect.stringContaining('frighten'), author: '', year: ''})
    await tagsBot(['analyze', run])
    for (const {subjects: cell} of [row, ...readRows(join(run, 'analysis/samples.csv'))]) {
      expect(cell).toMatch(/^Horror tales \| .*😀 … \(cut short\)$/u)
      expect(cell.length).toBeLessThanOrEqual(32_767)
    }
  })

  test('is the author and the year with --base-url, and a server that is down does not stop it', async () => {
    const sandbox = await startSandbox({records: [author, book], vocabulary: new Vocabulary([])})
    const found = await rowWith('--base-url', sandbox.url).finally(() => sandbox.close())
    expect(found).toMatchObject({author: "'=Anonymous", year: '1897'})
    expect(await rowWith('--base-url', sandbox.url)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('goes without authors'),
      value: 'Horror',
    })
  })
})

describe('a review by rule', () => {
  const BY_RULE = {sample: {size: 59}}
  const works = Array.from({length: 3000}, (_, at) => work(at + 1, ['Red']))
  let original
  beforeAll(async () => {
    original = await runOf(works)
  })

  async function approveSamples(desk, verdictOf, ...flags) {
    const report = scratchFolder()
    await tagsBot(['analyze', desk.run, '--out', report, ...flags])
    const path = join(report, 'samples.csv')
    const rows = readRows(path)
    writeFileSync(path, csvOf(rows.map((row, at) => ({...row, verdict: verdictOf(at)}))))
    return {keys: rows.map((row) => row.work_key), ...(await desk.approve({verdictsFile: path}))}
  }

  test('takes sheets too, and goes on by rule once it has begun so', async () => {
    const desk = new Desk(copyOf(original))
    await desk.record(filled(await desk.nextRows({...BY_RULE, rows: 30})))
    expect(await desk.record(filled(await desk.nextRows()))).toMatchObject({
      recorded: 29,
      done: true,
      by_rule: [{status: 'passed'}],
    })
    expect((await desk.approve()).rules).toMatchObject([{kept: 3000, estimate: {right: 59}}])
  })

  test('gives a failed rule no second sample until it is mended, and then draws other works', async () => {
    const desk = new Desk(copyOf(original))
    const first = await approveSamples(desk, (at) => (at < 9 ? 'wrong' : 'right'))
    const retried = await approveSamples(desk, () => 'right', '--seed', '2')
    expect(retried).toMatchObject({
      out: null,
      left_out: [{reason: expect.stringContaining('did not pass an earlier sample')}],
    })

    desk.run = await runOf(works.filter(({key}) => !first.keys.slice(0, 9).includes(key)))
    expect((await approveSamples(desk, () => 'right')).out).toBeNull()

    desk.run = await runOf(works, [{...RULES[0], match: {part: ['red', 'scarlet']}}])
    const mended = await approveSamples(desk, () => 'right')
    expect(mended.keys.filter((key) => first.keys.includes(key)).length).toBeLessThan(6)
    expect(mended.rules).toMatchObject([{status: 'passed', kept: 2991}])
    expect(mended.rules[0].earlier_samples[0]).toMatchObject({not_right: 9, plan: {size: 59, seed: 1}})
  })
})
