import {gzipSync} from 'node:zlib'

import {describe, expect, test} from '@jest/globals'
import fc from 'fast-check'

import {rankByReaders} from '../../src/input/works/readers.js'
import {scratchFile} from '../support/files.js'
import {UNWATCHED} from '../support/monitor.js'

async function rank(content, {count = 2, isAskedAbout = (_) => true} = {}) {
  const warnings = []
  const log = {...UNWATCHED.log, warn: (message) => warnings.push(message)}
  const ranking = await rankByReaders(scratchFile(content), {count, isAskedAbout}, {...UNWATCHED, log})
  return {...ranking, works: ranking.works.map(({number, entries}) => [number, entries]), warnings}
}

const dumpOf = (numbers, shelf = 'Want to Read') =>
  numbers.map((number, at) => `/works/OL${number}W\t${at % 2 ? '\\N' : '/books/OL1M'}\t${shelf}\t2026-01-05\n`).join('')
const DUMP = dumpOf([1, 3, 2, 3, 2, 3])

describe('a dump', () => {
  test.each([
    ['of the reading log', DUMP],
    ['of ratings', dumpOf([1, 3, 2, 3, 2, 3], '4')],
    ['with dates as numbers', DUMP.replaceAll('2026-01-05', '46027')],
    ['zipped', gzipSync(DUMP)],
    ['with a header', `work\tedition\tshelf\tdate\n${DUMP}`],
    [
      'saved by a spreadsheet',
      `\uFEFF${DUMP.replaceAll('\t', ';').replaceAll('2026-01-05\n', '05.01.2026\r\n')};;;\r\n`,
    ],
    ['with quoted cells', DUMP.replace(/[^\t\n]+/g, '"$&"').replaceAll('\t', ',')],
    ['with empty editions', DUMP.replaceAll('\\N', '')],
  ])('%s ranks works by their entries', async (_, content) => {
    expect(await rank(content)).toEqual({
      works: [
        [3, 3],
        [2, 2],
      ],
      entries: 6,
      isList: false,
      warnings: [],
    })
  })

  test('names the first line that is no entry', async () => {
    expect((await rank(`${DUMP}oops\n/works/OL9`)).warnings).toEqual([
      expect.stringMatching(/2 lines of 8, first line 7, "oops"/),
    ])
  })

  test('is counted exactly, past what a byte holds, and for the works that are asked about too', async () => {
    const counts = fc.array(fc.tuple(fc.integer({min: 1, max: 900_000_020}), fc.integer({min: 1, max: 600})), {
      minLength: 1,
      maxLength: 30,
    })
    const property = fc.asyncProperty(counts, fc.integer({min: 1, max: 5}), async (pairs, count) => {
      const sorted = [...new Map(pairs)].sort((a, b) => b[1] - a[1] || a[0] - b[0])
      const isAskedAbout = (number) => number % 2 === 0
      const wanted = [...sorted.slice(0, count), ...sorted.filter(([number]) => isAskedAbout(number)).slice(0, count)]
      const content = dumpOf(sorted.toReversed().flatMap(([number, entries]) => Array(entries).fill(number)))
      expect((await rank(content, {count, isAskedAbout})).works).toEqual([...new Set(wanted)])
    })
    await fc.assert(property, {seed: 1, numRuns: 25})
  })
})

describe('a list', () => {
  test.each([
    ['of ids', 'OL9W\nol4w\nOL7W\n'],
    ['in Markdown', '1. [A](https://example.org/works/OL9W/A)\n2. OL4W\n3. OL7W\n'],
    ['in a table with editions', 'work,edition,title\nOL9W,OL1M,A\nOL4W,OL2M,B\nOL7W,,C\n'],
  ])('%s keeps its order', async (_, content) => {
    expect(await rank(content)).toEqual({
      works: [
        [9, 1],
        [4, 1],
      ],
      entries: 3,
      isList: true,
      warnings: [],
    })
  })

  test('that is long is streamed to its end, and its repeats and faults are told', async () => {
    const ids = Array.from({length: 30_000}, (_, at) => `OL${30_000 - at}W\n`).join('')
    expect(await rank(`id\n${ids}OL5W\nOL1M\n`, {count: 1, isAskedAbout: (number) => number < 3})).toMatchObject({
      works: [
        [30_000, 1],
        [2, 1],
      ],
      entries: 30_000,
      warnings: [expect.stringContaining('is an edition'), expect.stringContaining('1 repeat')],
    })
  })
})

test.each([
  ['', /no work id|empty/],
  ['Dracula\n', /no work id/],
  [gzipSync(DUMP).subarray(0, 30), /cut short/],
])('%j is refused', async (content, message) => {
  await expect(rank(content)).rejects.toThrow(message)
})
