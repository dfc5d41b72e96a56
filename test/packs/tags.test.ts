import {expect, test} from '@jest/globals'

import {statusOf} from '../../src/packs/tags/deprecation.js'
import {tagsBot} from '../support/cli.js'
import {homeWithPacks} from '../support/packs.js'
import {deprecation, soundPack, tags} from './edits.js'

const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10)

const colors = soundPack(
  tags(([, green, blue]) => {
    green.deprecated = deprecation(['colors:red'], {date: daysAgo(10)})
    Object.assign(blue, {key: '/tags/OL900003T', deprecated: deprecation(['colors:green'], {date: daysAgo(100)})})
  }),
)
const home = homeWithPacks({colors})
const run = (...args: string[]) => tagsBot(args, {home})
const json = async (...args: string[]) => JSON.parse((await run(...args, '--json')).stdout)

test.each([
  [undefined, '2026-04-09T23:59:59Z', 'deprecated'],
  [undefined, '2026-04-10T00:00:00Z', 'archived'],
  [0, '2026-01-10T00:00:00Z', 'archived'],
  [1e15, '2999-01-01T00:00:00Z', 'deprecated'],
])('with a window of %s days from 10 January 2026, a tag on %s is %s', (days, now, status) => {
  const tag = {slug: 'a', label: 'A', deprecated: deprecation([], {window_days: days})}
  expect(statusOf(tag, new Date(now))).toBe(status)
})

test('an archived tag is listed only with --archived', async () => {
  const {stdout} = await run('tags', 'list', '--type', 'colors')
  expect(stdout).toMatch(/colors:green +Green +- +colors +deprecated, use colors:red\ncolors:red .* active\n/)
  expect(stdout).not.toContain('colors:blue')
  expect(stdout).toContain('1 archived tag')
  const all = await json('tags', 'list', '--type', 'colors', '--archived')
  expect(all.tags.map(({status}) => status)).toEqual(['archived', 'deprecated', 'active'])
})

test.each(['colors:blue', 'colors:Blue', '/tags/OL900003T'])('an archived tag resolves as %s', async (name) => {
  expect(await json('tags', 'show', name)).toMatchObject({
    id: 'colors:blue',
    status: 'archived',
    deprecated: {reason: 'Too vague', successors: ['colors:green'], archive_date: daysAgo(10)},
    use_instead: ['colors:red'],
  })
})

test('a successor shows what it replaces, and its rules', async () => {
  expect((await run('tags', 'show', 'colors:red')).stdout).toMatch(/Replaces +colors:green\n +Rules +colors\/red\n/)
})

test('a type shows its definition, alone and in the list', async () => {
  const {description} = await json('tags', 'show', 'places')
  expect(description).toMatch(/places/)
  expect((await run('tags', 'show', 'places')).stdout).toContain(description)
  expect((await run('tags', 'list', '--type', 'places,colors', '--definitions')).stdout).toBe(
    `places (open): ${description}

colors: It has no definition.
  Green (deprecated): About green things.
  Red: About red things.
`,
  )
})

test.each([
  [['show', 'colors:gren'], 1, 'Did you mean "green"?'],
  [['show', 'colours:red'], 2, 'Did you mean "colors"?'],
  [['show', 'people:Heathcliff'], 1, 'open type'],
  [['list', '--type', 'color'], 2, 'Did you mean "colors"?'],
])('tags %j is refused with a hint', async (args, status, hint) => {
  expect(await run('tags', ...args)).toMatchObject({status, stderr: expect.stringContaining(hint)})
})

test('a deprecated or archived tag is no longer proposed, and the proposal says why', async () => {
  const {proposals, diagnostics} = await json('explain', '--pack', 'colors', 'Red', 'Green', 'Blue')
  expect(proposals).toEqual({colors: ['Red']})
  expect(diagnostics.withheld).toMatchObject(
    ['Green', 'Blue'].map((value) => ({value, reason: 'the tag is deprecated'})),
  )
})
