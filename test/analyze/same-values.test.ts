import {readFileSync, writeFileSync} from 'node:fs'
import {join} from 'node:path'

import {beforeAll, describe, expect, test} from '@jest/globals'
import {parse} from 'csv-parse/sync'

import {Format} from '../../src/schemas/format.js'
import {tagsBot} from '../support/cli.js'
import {jsonLines, proposalsIn, readJsonFile, ROOT, scratchFolder, writeFiles} from '../support/files.js'
import {homeWithPacks, openPack} from '../support/packs.js'
import {work} from '../support/works.js'

const OFTEN = 220
/** The value, what it should become, why, and on how many works the replacement is. */
const ONE: [string, string, string, number][] = [
  ['Jorge Amado (1912-)', 'Jorge Amado (1912-2001)', 'open dates', 1],
  ['Chico Mendes (d. 1988)', 'Chico Mendes (1944-1988)', 'open dates', 1],
  ['Arafat, Yasir, 1929-', 'Arafat, Yasir, 1929-2004', 'open dates', 1],
  ['Julius Caesar', 'Julius Caesar (100-44 B.C.)', 'missing dates', 1],
  ['João Pais (ca. 1544-1617)', 'João Pais (1544-1617)', 'style of dates', 2],
  ['Sao Paulo', 'São Paulo', 'accents', 1],
  ['Antônio Vieira (1608-1697)', 'António Vieira (1608-1697)', 'accents', 2],
  ['atlantic coast', 'Atlantic Coast', 'case', 1],
  ['Santos Dumont', 'Santos-Dumont', 'punctuation', 2],
  ['1889 – 1930', '1889-1930', 'punctuation', 2],
  ['Internet  fraud', 'Internet fraud', 'spacing or encoding', 1],
  ['Lispector, Clarice', 'Clarice Lispector', 'word order', 1],
  ['Mishima Yukio (1925-)', 'Yukio Mishima (1925-1970)', 'open dates, word order', 1],
  ['=sum; "A"', '=Sum; "A"', 'case', 2],
  ['Brazill', 'Brazil', 'misspelling', 20],
  ['Rio de Janiero', 'Rio de Janeiro', 'misspelling', 20],
  ['Portgal', 'Portugal', 'misspelling', OFTEN],
  ['Luiz Gama (1830-1882)', 'Luís Gama (1830-1882)', 'misspelling', 2],
  ['Luiz Gama', 'Luís Gama (1830-1882)', 'missing dates, misspelling', 0],
  ['john smith', 'John Smith', 'case', 2],
]
/** The first of each is on very many works, and the others on one. */
const APART = [
  ['John Smith (1580-1631)', 'John Smith (1938-1994)', 'John Smith (1580-1632)'],
  ['Ana Lima (1912-2001)', 'Ana Lima (1912-1980)', 'Ana Lima (1912-)'],
  ['Rui Melo (1900-)', 'Rui Melo (d. 1950)', 'Rui Melo'],
  ['Ivo Reis (1900-1950)', 'Ivo Reis (fl. 1700)', 'Ivo Reis'],
  ['Harry Potter', 'Harry Potter (1941-)'],
  ['Pedro (1320-1367)', 'Pedro'],
  ['Pedro II', 'Pedro I', 'Pedro III'],
  ['Louis XXXVIII', 'Louis XXXVII'],
  ['Paulo Costa (1900-1980)', 'Paula Costa (1900-1980)'],
  ['19th century', '18th century'],
  ['1930-1945', '1930-1954', '1930-', '1930', '-1930', '1945-1930', '1930, 1945'],
  ['Revolution, 1959-1961', 'Revolution, 1959-', 'Revolution'],
  ['Civil War (1861-1865)', 'Civil War'],
  ['Peru, History, 1822-1889', 'Peru, History'],
  ['Blade Runner (1982)', 'Blade Runner'],
  ['Iran', 'Iraq'],
  ['Australia', 'Austria'],
  ['Nigeria', 'Niger', 'Nigerian'],
  ['Paraná', 'Pará', 'Paranã'],
  ['Ireland', 'Iceland'],
  ['Russia', 'Prussia'],
  ['Colombia', 'Columbia'],
  ['Americas', 'America'],
  ['Paraíba', 'Parnaíba', 'Parnaíba River'],
  ['França', 'Franca'],
  ['Münster', 'Munster'],
  ['Rose', 'Rosé'],
  ['Trials', 'Trails', 'Nature trails', ...Array.from({length: 12}, (_, at) => `Trails of zone ${at}`)],
  ['Henry James', 'James Henry'],
  ['Paul, Simon', 'Paul Simon'],
  ['Dog shows', 'Show dogs'],
  ['C', 'C++', 'C#'],
  ['はし', 'ばし'],
  ['???', '!!!'],
]

const home = homeWithPacks({things: openPack()})
const cwd = scratchFolder()
const inFolder = (...args: string[]) => tagsBot(args, {cwd, home})
const rowsOf = (...path: string[]): Record<string, string>[] =>
  parse(readFileSync(join(cwd, ...path)), {columns: true, bom: true})
let rows, analysis

beforeAll(async () => {
  const uses = [
    ...ONE.flatMap(([value, replacement, , works]) => [[value, 1] as const, [replacement, works] as const]),
    ...APART.flatMap((values) => values.map((value, at) => [value, at === 0 ? OFTEN : 1] as const)),
  ]
  const works = Array.from({length: OFTEN}, (_, at) =>
    work(
      at + 1,
      uses.filter(([, count]) => count > at).map(([value]) => value),
    ),
  )
  writeFiles(cwd, {'works.jsonl': jsonLines(works)})
  await inFolder('run', '--file', 'works.jsonl', '--type', 'things', '--out', 'first')
  analysis = await inFolder('analyze', 'first')
  rows = rowsOf('first/analysis/overrides.csv')
})

test.each(ONE)('%j becomes %j', (value, replacement, reason) => {
  const guarded = (text: string) => text.replace(/^=/, "'=")
  expect(rows.filter((row) => row.value === guarded(value))).toMatchObject([
    {type: 'things', replacement: guarded(replacement), works: '1', reason},
  ])
})

test('nothing else is suggested', () => {
  const expected = ONE.map(([value]) => value.replace(/^=/, "'="))
  expect(rows.filter(({value}) => !expected.includes(value))).toEqual([])
})

test('the terminal, the summary and the reports tell of the table', () => {
  expect(analysis.stdout).toContain(`${ONE.length} values look like others. Check first/analysis/overrides.csv`)
  const summary = new Format('summary').check(readJsonFile(cwd, 'first/analysis/summary.json'), 'summary.json')
  expect(summary).toMatchObject({overrides: {file: 'overrides.csv', rows: ONE.length}})
  expect(readFileSync(join(cwd, 'first/analysis/report.md'), 'utf8')).toContain('| Portgal | 1 | Portugal | 220 |')
})

describe('with the table in run.toml', () => {
  beforeAll(async () => {
    const table = join(cwd, 'first/analysis/overrides.csv')
    const edited = readFileSync(table, 'utf8')
      .replace('"Portugal"', '')
      .replace(/.*"Brazill".*\n/, '')
    writeFileSync(table, edited)
    writeFiles(cwd, {
      'run.toml': 'file = "works.jsonl"\ntypes = ["things"]\noverrides = "first/analysis/overrides.csv"',
    })
    await inFolder('run', '--config', 'run.toml', '--out', 'second')
  })

  test('every row that was left in takes effect', () => {
    const proposed = proposalsIn(cwd, 'second')[0].proposals.things
    expect(ONE.map(([value]) => value).filter((value) => proposed.includes(value))).toEqual(['Brazill', 'Portgal'])
  })

  test('a deleted row is suggested again, and a blank one is not', async () => {
    await inFolder('analyze', 'second')
    expect(rowsOf('second/analysis/overrides.csv').map(({value}) => value)).toEqual(['Brazill'])
  })

  test('a new analysis keeps the edited table', async () => {
    expect((await inFolder('analyze', 'first')).stderr).toContain('The new table is overrides-2.csv')
    expect(rowsOf('first/analysis/overrides.csv')).toHaveLength(ONE.length - 1)
    expect(rowsOf('first/analysis/overrides-2.csv')).toEqual(rows)
  })
})

test('a summary in format 1.1 opens', () => {
  const stored = readJsonFile(ROOT, 'test/fixtures/formats/1.2/summary.json')
  expect(new Format('summary').check(stored, 'summary.json')).toMatchObject({
    only_types: ['people'],
    overrides: {rows: 1},
  })
})

test('a summary in format 1.2 opens', () => {
  const stored = readJsonFile(ROOT, 'test/fixtures/formats/1.2/withheld-summary.json')
  expect(new Format('summary').check(stored, 'summary.json').schema_version).toBe('1.2')
})
