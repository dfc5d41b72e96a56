import {join} from 'node:path'
import {pathToFileURL} from 'node:url'

import {afterAll, beforeAll, expect, test} from '@jest/globals'

import {describeWithBrowser, launchBrowser} from '../support/browser.js'
import {jsonLines, readJsonFile, scratchFolder} from '../support/files.js'
import {analyze, FORMATS} from './fixture.js'

const lone = readJsonFile(FORMATS, 'lone-proposal.json')
const LONG_RULE = 'a_pack_with_a_long_name/a-tag-with-a-long-name.from-a-heading-that-has-a-long-name'
const HUGE = 'x'.repeat(40_000)

function proposal(number: number, tags: [type: string, value: string][], unmapped: string[], withheld: object[] = []) {
  const subjects = ['Cited', ...unmapped]
  const cite = ([type, value]) => ({
    raw: 'Cited',
    normalized: 'cited',
    rule_pack: 'a_pack_with_a_long_name',
    rule_id: `${LONG_RULE}-${type}`,
    output_type: type,
    value,
    reason: 'given',
  })
  return {
    ...lone,
    work: {
      work_id: `OL${number}W`,
      work_key: `/works/OL${number}W`,
      title: number === 1 ? HUGE : `Work ${number}`,
      source_snapshot: {...lone.work.source_snapshot, subjects},
    },
    proposals: Object.fromEntries(tags.map(([type, value]) => [type, [value]])),
    evidence: {matched_subjects: tags.map(cite)},
    diagnostics: {
      ...lone.diagnostics,
      unmapped_subjects: unmapped,
      withheld: withheld.map((each) => ({...cite(['names', 'Nobody']), ...each})),
    },
  }
}

/** It has more of everything than a report shows. */
let result
beforeAll(async () => {
  const numbers = Array.from({length: 510}, (_, at) => at + 1)
  const spellings = ['a b c', 'a c b', 'b a c', 'b c a', 'c a b', 'c b a', 'A B C']
  const after = numbers.map((n) =>
    proposal(
      n,
      [
        ['names', n === 1 ? HUGE : `Name ${n}`],
        [`type_${n % 22}`, 'One'],
      ],
      [n === 1 ? HUGE : `Subject ${n}`, ...spellings],
      [{reason: `reason ${n}`}, {reason: 'common', value: `Lost ${n}`, rule_id: `${LONG_RULE}-${n % 3}`}],
    ),
  )
  const before = numbers.map((n) => proposal(n, [], []))
  const [run, other] = [after, before].map((proposals) => scratchFolder({'all.jsonl': jsonLines(proposals)}))
  result = await analyze([run, '--against', other])
})

test('the terminal says how many rows of how many it shows', () => {
  expect(result.stdout.match(/\d+ of \d+ rows.*/g)).toEqual([
    '20 of 23 rows. The rest are in report.html.',
    '5 of 511 rows. The rest are in unmapped.csv.',
    '10 of 23 rows. The rest are in report.html.',
  ])
})

test.each([
  'This table has 20 of 23 rows. The rest are in report.html.',
  'This table has 20 of 532 rows. report.html has 122, and the rest are in map.csv.',
  'This table has 20 of 511 rows. report.html has 500, and the rest are in map.csv',
  'This table has 20 of 511 rows. report.html has 100, and the rest are in unmapped.csv, as is the rest of a cell',
  'Where a cell lists only some, the rest are in changes.csv.',
  'names: Lost 1 · names: Lost 10 · names: Lost 100 (3 of 510)',
  '(and 2 other rules) |',
  '(4 of 6) |',
  '(5 of 517) |',
  '… (200 of 40,000 characters; all in report.html)',
])('report.md says: %s', (words) => {
  expect(result.text('report.md')).toContain(words)
})

test.each(['map.csv', 'unmapped.csv', 'changes.csv'])('every cell of %s fits Excel', (name) => {
  const cells: string[] = result.rows(name).flatMap(Object.values)
  expect(cells.filter((cell) => cell.length > 32_767).length).toBe(0)
  expect(cells.some((cell) => cell.endsWith('x… (cut: 32,706 of 40,000 characters)'))).toBe(true)
})

describeWithBrowser('report.html, in Chromium', () => {
  let browser, page
  beforeAll(async () => {
    browser = await launchBrowser()
    page = await browser.newPage()
    await page.goto(pathToFileURL(join(result.out, 'report.html')).href)
  })
  afterAll(() => browser?.close())
  const notes = (id: string) => page.locator(`#${id} .cut:visible`).allTextContents()
  const tooWide = () =>
    page.$$eval('.frame', (frames) =>
      frames.filter((frame) => frame.scrollWidth > frame.clientWidth).map((frame) => frame.parentElement.id),
    )

  test('says once beneath a table what is folded, and what is in another file', async () => {
    const rest = 'The rest are in unmapped.csv, as is the rest of a cell that lists only some.'
    expect(await notes('clusters')).toEqual([`Showing 15 of 511 rows. Show 85 more ${rest}`])
    await page.click('#clusters .more')
    expect(await notes('clusters')).toEqual([`Showing 100 of 511 rows. Show fewer ${rest}`])
    expect(await notes('pack-rates')).toEqual([])
  })

  test('does not fold away one row of 16', async () => {
    const subjects = Array.from({length: 16}, (_, at) => `Subject ${at}`)
    const {out} = await analyze([scratchFolder({'all.jsonl': jsonLines([proposal(2, [['names', 'One']], subjects)])})])
    const small = await browser.newPage()
    await small.goto(pathToFileURL(join(out, 'report.html')).href)
    expect(await small.locator('#clusters tbody:visible').count()).toBe(16)
    expect(await small.locator('#clusters .more').isVisible()).toBe(false)
  })

  test("says how many of a rule's tags and of a work's subjects a sample shows", async () => {
    await page.locator('.opener').first().click()
    const samples = await page.locator('.samples:visible').textContent()
    expect(samples).toContain('10 of 510 tags that it proposes, drawn at random. samples.csv has 59.')
    expect(samples).toContain('6 of 8 other subjects')
  })

  test.each([
    [1280, 600],
    [1024, 768],
    [768, 1024],
  ])('shows every column at %i by %i', async (width, height) => {
    await page.setViewportSize({width, height})
    expect(await tooWide()).toEqual([])
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(width)
  })

  test('on a phone, says that a table scrolls', async () => {
    await page.setViewportSize({width: 375, height: 667})
    expect(await tooWide()).toContain('pack-rates')
    await page.locator('#pack-rates .cut:visible', {hasText: 'Scroll the table sideways'}).waitFor()
  })
})
