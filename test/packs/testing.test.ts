import {expect, test} from '@jest/globals'

import {testPack} from '../../dist/packs/testing/test-pack.js'
import {tagsBot} from '../support/cli.js'
import {codePack, colorsPack} from '../support/packs.js'
import {edited, firstRule, RED_CASE, withCases} from './edits.js'

test('must and never take slugs, labels, wildcards and diagnostics, and untested rules are listed', async () => {
  const pack = withCases(edited(colorsPack(), firstRule({unless: ['study']})), [
    {name: 'label', work: {subjects: ['Red', 'Dogs']}, must: ['colors:Red', 'unmapped_subjects:Dogs']},
    {name: 'study', work: {subjects: ['Red', 'History and criticism']}, must: ['withheld:Red'], never: ['colors:*']},
  ])
  expect(await testPack(pack, [])).toMatchObject({ok: true, passed: 2, untested_rules: ['green', 'blue']})
})

test('each unmet expectation is reported with what the pack gave', async () => {
  const wrong = {name: 'wrong', work: {subjects: ['Green']}, must: ['colors:red'], never: ['colors:green']}
  const {status, stdout} = await tagsBot(['packs', 'test', withCases(colorsPack(), [RED_CASE, wrong])])
  expect(status).toBe(1)
  expect(stdout).toMatch(/cases.json:\d+ at \/cases\/1\/must\/0: "wrong": must get colors:red, but the pack gave Green/)
  expect(stdout).toContain('must never get colors:green, but the pack gave Green from "Green" (colors/green')
  expect(stdout).toContain('1 case passed, 1 failed')
})

test('a tag that a case misses is reported with why it was withheld', async () => {
  const rules = [{id: 'red', tag: 'red', match: {part: ['red']}, needs: ['fiction']}]
  const pack = colorsPack({files: {'rules.json': {schema_version: '1.0', rules}}})
  const {stdout} = await tagsBot(['packs', 'test', withCases(pack, [RED_CASE])])
  expect(stdout).toContain('withheld Red from "Red" (colors/red) because nothing shows that the work is fiction')
})

test('a pack without cases does not pass', async () => {
  expect(await testPack(colorsPack(), [])).toMatchObject({ok: false, problems: [{cause: 'the pack has no cases'}]})
})

const saying = (reason: string) => `return {tags: rules.apply(work).tags.map((tag) => ({...tag, reason: ${reason}}))}`

test.each([
  ['uses random numbers', saying('String(Math.random())'), /not deterministic/],
  ['counts its calls', `this.calls = (this.calls ?? 0) + 1; ${saying('String(this.calls > 1)')}`, /not deterministic/],
  ['reads the date', saying('new Date().toISOString().slice(0, 10)'), /not deterministic/],
  ['changes its input', 'work.subjects.push("Blue"); return rules.apply(work)', /changes its input/],
  ['hides that it does', 'try { work.title = "x" } catch {} return rules.apply(work)', /changes its input.*title/],
  ['throws', 'throw new Error("no luck")', /threw: no luck/],
  ['hangs', 'for (;;);', /no answer in 3 s/],
  ['exits', 'process.exit(0)', /ended its thread/],
  ['does not load', '}}}', /failed to load/],
])('a pack that %s fails', async (_, body, cause) => {
  const {status, stdout} = await tagsBot(['packs', 'test', withCases(codePack(body)), '--json', '--timeout', '3'])
  expect(JSON.parse(stdout).problems).toMatchObject([{cause: expect.stringMatching(cause)}])
  expect(status).toBe(1)
})

test('a pack that prints, and times itself, passes with clean JSON', async () => {
  const pack = withCases(
    codePack('const start = Date.now(); console.log(new Date() - start); return rules.apply(work)'),
  )
  const {status, stdout} = await tagsBot(['packs', 'test', pack, '--json'])
  expect({status, ...JSON.parse(stdout)}).toMatchObject({status: 0, passed: 1})
})
