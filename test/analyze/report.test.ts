import {join} from 'node:path'
import {pathToFileURL} from 'node:url'

import {afterAll, beforeAll, expect, test} from '@jest/globals'

import {unguardCell} from '../../src/storage/csv-cell.js'
import {describeWithBrowser, launchBrowser} from '../support/browser.js'
import {work} from '../support/works.js'
import {analyze, makeRun} from './fixture.js'

const AWKWARD = [
  '<img src=x onerror="document.title=1"></script>',
  '=SUM(A1:A2)',
  '\t+1',
  "'@quoted",
  'a | b [link](https://example.org) @someone #12',
  "O'Brien'); DROP TABLE works; --",
  'two\nlines, "quoted" \\ \\N }',
  'red \u001B[31malert\0 日本語 😀',
  'sum;=1+1',
]

let result
beforeAll(async () => {
  const awkward = AWKWARD.map((text, at) => work(at + 1, ['Red', text], {title: text}))
  const plain = Array.from({length: 20}, (_, at) => work(100 + at, ['Green', `Plain subject ${at}`]))
  result = await analyze([await makeRun([...awkward, ...plain]), '--details'])
})

test.each([
  ['map.csv', 'subject'],
  ['unmapped.csv', 'subject'],
  ['samples.csv', 'title'],
])('%s keeps every text but for its control characters, and starts no formula', (name, column) => {
  const rows = result.rows(name)
  expect(rows.map((row) => unguardCell(row[column]))).toEqual(
    expect.arrayContaining(AWKWARD.with(7, 'red  [31malert  日本語 😀')),
  )
  expect(result.text(name)).not.toMatch(/[^\P{Cc}\t\n]/u)
  expect(rows.flatMap(Object.values).filter((cell) => /^\s*[-=+@]/.test(cell))).toEqual([])
})

test.each(['map.csv', 'unmapped.csv', 'samples.csv'])(
  '%s quotes a semicolon, at which spreadsheets may split',
  (name) => {
    expect(result.text(name)).toContain('"sum;=1+1"')
  },
)

test('text stays text in the terminal and in Markdown', () => {
  expect(result.stdout).toContain('red \\u001b[31malert')
  expect(result.stdout.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u)
  const markdown = result.text('report.md')
  expect(markdown).toContain('&lt;img src=x')
  expect(markdown).not.toMatch(/<img|@quoted/)
})

describeWithBrowser('report.html, in Chromium', () => {
  let browser, page
  const events: string[] = []
  beforeAll(async () => {
    browser = await launchBrowser()
    page = await browser.newPage({viewport: {width: 1366, height: 768}, offline: true})
    page.on('request', (request) => request.url().startsWith('file:') || events.push(request.url()))
    page.on('console', (message) => events.push(message.text()))
    page.on('pageerror', (error) => events.push(error.message))
    await page.goto(pathToFileURL(join(result.out, 'report.html')).href)
  })
  afterAll(() => browser?.close())
  const firstCells = (id: string) =>
    page.locator(`#${id} tbody:visible > tr:first-child > td:first-child`).allTextContents()

  test('works offline, fits a laptop, and shows markup as text', async () => {
    expect(events).toEqual([])
    expect(await page.locator('img').count()).toBe(0)
    expect(await firstCells('clusters')).toContain(AWKWARD[0])
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(1366)
  })

  test("sorts by keyboard, and a rule's samples stay with it", async () => {
    expect(await firstCells('rule-rates')).toEqual(['colors/green', 'colors/red'])
    const works = page.locator('#rule-rates th button', {hasText: /^Works$/})
    await works.press('Enter')
    await works.press('Enter')
    expect(await firstCells('rule-rates')).toEqual(['colors/red', 'colors/green'])
    await page.locator('.opener').first().press('Enter')
    const link = page.locator('.samples:visible a', {hasText: AWKWARD[1]})
    expect(await link.getAttribute('href')).toBe('https://openlibrary.org/works/OL2W')
  })

  test('folds a long table, and filters it', async () => {
    expect(await firstCells('clusters')).toHaveLength(15)
    await page.click('#clusters .more')
    expect(await firstCells('clusters')).toHaveLength(20 + AWKWARD.length)
    await page.fill('#clusters input', 'brien')
    expect(await firstCells('clusters')).toEqual([AWKWARD[5]])
  })
})
