import {expect, test} from '@jest/globals'

import {tagsBot} from '../support/cli.js'
import {scratchFolder} from '../support/files.js'
import {colorsPack, homeWithPacks} from '../support/packs.js'

const TABLE = {apiVersion: '^1.1.0', table: {path: 'mappings.csv', schema_version: '1.0'}}
const tags = ['Red', 'Green'].map((label) => ({slug: label.toLowerCase(), label}))
const vocabularyWith = (guard) => ({schema_version: '1.1', types: {colors: {usual_guards: {unless: [guard]}, tags}}})

/** A home with the pack `colors`, and a table that extends its type. */
async function withExtension(base) {
  const home = homeWithPacks({colors: base})
  const cwd = scratchFolder({'rows.csv': 'subject,tag\nCrimson,red\n'})
  await tagsBot(['packs', 'create', 'more', '--type', 'colors', '--from', 'rows.csv'], {home, cwd})
  await tagsBot(['plugins:link', 'more'], {home, cwd})
  return (...args) => tagsBot(args, {home, cwd})
}

test("a guard may count the rows of its own pack's table", async () => {
  const contexts = {leafy: {description: 'it is leafy', when: 'tag:green'}}
  const files = {
    'vocabulary.json': vocabularyWith('leafy'),
    'rules.json': {schema_version: '1.1', contexts, rules: []},
    'mappings.csv': 'subject,tag,guards\nEmerald,green,none\n',
  }
  const run = await withExtension(colorsPack({manifest: TABLE, files}))
  const colorsOf = async (...subjects) =>
    JSON.parse((await run('explain', '--pack', 'more', '--json', ...subjects)).stdout).proposals.colors
  expect([await colorsOf('Crimson'), await colorsOf('Crimson', 'Emerald')]).toEqual([['Red'], []])
})

test('a slow pattern in a borrowed guard is blamed on its pack', async () => {
  const signals = {wordy: {match: {pattern: [String.raw`^(\w+ ?)+ stories$`]}}}
  const rules = {schema_version: '1.1', signals, rules: [{id: 'red', tag: 'red', match: {part: ['red']}}]}
  const files = {'vocabulary.json': vocabularyWith('wordy'), 'rules.json': rules}
  const run = await withExtension(colorsPack({manifest: {apiVersion: '^1.1.0'}, files}))
  expect(await run('packs', 'check', 'more')).toMatchObject({
    stdout: expect.stringContaining('it takes guards from the pack colors, where the pattern can hang'),
  })
  const subject = 'Antidisestablishmentarianism in nineteenth century Northumberland and elsewhere'
  expect(await run('explain', '--pack', 'more', '--pack-timeout', '2', 'Crimson', subject)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('the signal wordy (colors)'),
  })
})
