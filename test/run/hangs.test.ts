import {expect, test} from '@jest/globals'

import {withCases} from '../packs/edits.js'
import {tagsBot} from '../support/cli.js'
import {jsonLines, scratchFile, scratchFolder, writeFiles} from '../support/files.js'
import {codePack, colorsPack, homeWithPacks} from '../support/packs.js'
import {runColors} from '../support/run.js'
import {dumpOf, work} from '../support/works.js'

const SLOW = {pattern: [String.raw`^(\w+ ?)+ stories$`]}
const SUBJECT = 'Antidisestablishmentarianism in nineteenth century Northumberland and elsewhere'
const RED = {id: 'red', tag: 'red', match: {part: ['red']}}
const TIMEOUT = ['--pack-timeout', '2']
const works = [work(1, ['Red']), work(2, ['Red', SUBJECT])]

const rules = (list: object[], more = {}) => ({'rules.json': {schema_version: '1.0', rules: list, ...more}})
const slowPack = () => colorsPack({files: rules([RED, {id: 'wordy', tag: 'blue', match: SLOW}])})
/** `animals` takes each work first, so it is in its turn that the subject is matched. */
const twoPacks = () => homeWithPacks({animals: colorsPack({name: 'animals', type: 'animals'}), colors: slowPack()})

function expectHang({status, stderr}, ...parts: string[]) {
  for (const part of parts) expect(stderr).toContain(part)
  expect(status).toBe(1)
}
const BLAME = ['hung in the pack colors', 'the rule colors/wordy (rules.json)', `the subject "${SUBJECT}"`]

test('a pack with a slow pattern still loads, and works on other subjects', async () => {
  const {stdout} = await tagsBot(['explain', '--pack', 'colors', 'Sea stories', '--json'], {home: twoPacks()})
  expect(JSON.parse(stdout).proposals).toEqual({colors: ['Blue']})
})

test('explain stops by itself, and blames the pack that has the pattern', async () => {
  expectHang(await tagsBot(['explain', '--pack', 'animals,colors', 'Red', SUBJECT], {home: twoPacks()}), ...BLAME)
})

test.each([
  ['--file', jsonLines(works)],
  ['--dump', dumpOf(works)],
])('a run over %s does the same', async (flag, content) => {
  const args = ['run', flag, scratchFile(content), '--pack', 'animals,colors', '--out', scratchFolder(), ...TIMEOUT]
  expectHang(await tagsBot(args, {home: twoPacks()}), ...BLAME)
})

test('replay also names the work', async () => {
  const pack = colorsPack()
  const {out, home} = await runColors(['--file', scratchFile(jsonLines(works))], {pack})
  writeFiles(pack, rules([RED, {id: 'wordy', tag: 'blue', match: SLOW}]))
  expectHang(await tagsBot(['replay', out, ...TIMEOUT], {home}), ...BLAME, 'on /works/OL2W')
})

test('packs test also names the case', async () => {
  const pack = withCases(slowPack(), [{name: 'long', work: {subjects: [SUBJECT]}, never: ['colors:blue']}])
  const {status, stdout} = await tagsBot(['packs', 'test', pack, '--timeout', '2'])
  expectHang({status, stderr: stdout}, 'on "long"', ...BLAME.slice(1))
})

test("packs test stops on a table's row too", async () => {
  const files = {...rules([{id: 'wordy', tag: 'blue', match: SLOW}]), 'mappings.csv': `subject,tag\n${SUBJECT},red\n`}
  const pack = colorsPack({
    manifest: {apiVersion: '^1.1.0', table: {path: 'mappings.csv', schema_version: '1.0'}},
    files,
  })
  const {status, stdout} = await tagsBot(['packs', 'test', pack, '--timeout', '2'])
  expectHang({status, stderr: stdout}, 'mappings.csv', ...BLAME.slice(1))
})

test("packs check does not try a slow pattern on the pack's own phrases", async () => {
  const pack = colorsPack({files: rules([{...RED, match: {subject: [SUBJECT], with: SLOW}}])})
  const {status, stdout} = await tagsBot(['packs', 'check', pack])
  expectHang({status, stderr: stdout}, 'at /rules/0/match/with/pattern/0: the pattern can hang a run')
})

test('a signal is named too, and a long subject is cut', async () => {
  const files = rules([{...RED, unless: ['wordy']}], {signals: {wordy: {match: {words: ['and'], except: SLOW}}}})
  const home = homeWithPacks({colors: colorsPack({files})})
  const result = await tagsBot(['explain', '--pack', 'colors', 'Red', SUBJECT.repeat(20), ...TIMEOUT], {home})
  expectHang(result, 'the signal wordy (rules.json)', '…" (1,580 characters)')
})

test.each([
  ['rules.apply(work); for (;;);', 'hung in the pack colors, which gave no answer'],
  ['return new Promise(() => {})', 'hung in the pack colors, which gave no answer'],
  ['process.exit(0)', 'crashed in the pack colors'],
])('explain outlives code that does: %s', async (body, message) => {
  const home = homeWithPacks({colors: codePack(body)})
  expectHang(await tagsBot(['explain', '--pack', 'colors', 'Red', ...TIMEOUT], {home}), message)
})
