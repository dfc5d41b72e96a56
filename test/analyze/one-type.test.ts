import {readFileSync, writeFileSync} from 'node:fs'
import {join} from 'node:path'

import {beforeAll, expect, test} from '@jest/globals'

import {tagsBot} from '../support/cli.js'
import {jsonLines, readJsonFile, scratchFolder} from '../support/files.js'
import {homeWithPacks, openPack} from '../support/packs.js'
import {FIXED_TIME} from '../support/run.js'
import {work} from '../support/works.js'
import {packWith, RULES, WORKS} from './fixture.js'

const home = homeWithPacks({colors: packWith(RULES), things: openPack()})
const cwd = scratchFolder({'works.jsonl': jsonLines([...WORKS, work(6, ['Scarlet', 'Two\nlines, "quoted"'])])})
const inFolder = (...args: string[]) => tagsBot(args, {cwd, home, env: FIXED_TIME})
const text = (path: string) => readFileSync(join(cwd, path), 'utf8')
let narrowed, alone

beforeAll(async () => {
  await inFolder('run', '--file', 'works.jsonl', '--type', 'colors,things', '--out', 'both')
  await inFolder('run', '--file', 'works.jsonl', '--type', 'colors', '--out', 'alone')
  narrowed = await inFolder('analyze', 'both', '--type', 'colors', '--details', '--against', 'both', '--out', 'one')
  alone = await inFolder('analyze', 'alone', '--details', '--against', 'alone')
})

test('--type reports what a run of that type alone would, though another type claims every subject', () => {
  for (const name of ['unmapped.csv', 'map.csv', 'samples.csv'])
    expect(text(`one/${name}`)).toBe(text(`alone/analysis/${name}`))
  expect(text('one/unmapped.csv')).toContain('"Tree frogs",35')
  expect(readJsonFile(cwd, 'one/summary.json')).toEqual({
    ...readJsonFile(cwd, 'alone/analysis/summary.json'),
    only_types: ['colors'],
  })
  expect(narrowed.stdout.split('\nRun ')[0]).toBe(alone.stdout.split('\nRun ')[0])
  expect(narrowed.stdout).toContain('packs create DIR --type colors --from one/unmapped.csv')
})

test('a list with tags filled in is kept by the next analysis, and makes a pack', async () => {
  const analyze = () => inFolder('analyze', 'both', '--type', 'colors')
  await analyze()
  expect((await analyze()).stderr).toBe('')
  const path = 'both/analysis/unmapped.csv'
  const filled = text(path).replace('scarlet,\n', 'scarlet,red\n')
  writeFileSync(join(cwd, path), filled)
  expect((await analyze()).stderr).toContain('The new list is unmapped-2.csv')
  expect(text(path)).toBe(filled)
  expect((await inFolder('packs', 'create', 'more', '--type', 'colors', '--from', path)).status).toBe(0)
  expect(text('more/mappings.csv')).toMatch(/Scarlet.*red/)
})

test.each(['both', 'both/proposals-00000.jsonl.gz'])('a type that %s lacks is refused', async (run) => {
  expect(await inFolder('analyze', run, '--type', 'color', '--out', scratchFolder())).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Did you mean "colors"?'),
  })
})
