import {readFileSync} from 'node:fs'
import {join} from 'node:path'

import {RegExpParser} from '@eslint-community/regexpp'
import {expect, test} from '@jest/globals'

import {BUILT_IN_DEFINITIONS} from '../../../src/kit/contexts/built-in/index.js'
import {checkFolder} from '../../../src/packs/check/check-pack.js'
import {slowSubject} from '../../../src/packs/check/slow-patterns/slow-patterns.js'
import {StepCounter} from '../../../src/packs/check/slow-patterns/step-counter.js'
import {patternsIn} from '../../../src/packs/hangs/patterns.js'
import {readJsonFile} from '../../support/files.js'
import {BUNDLED_PACKS} from '../../support/arbitraries.js'
import {firstRule, soundPack} from '../edits.js'

const lines = (text: string) => text.trim().split(/\n\s*/)

test.each([
  ['^ab', 'abc', 2],
  ['^a*b', 'aaa', 4 + 4 + 4],
  ['^(a|a)*b', 'a'.repeat(40), 2 ** 41 - 1 + 2 * (2 ** 41 - 1) + 41],
])('%s on %s takes %d steps', (source, subject, steps) => {
  expect(new StepCounter(new RegExpParser().parsePattern(source)).stepsOn(subject)).toBe(steps)
})

test.each(
  lines(String.raw`
    ^(\w+ ?)+ stories$
    (a+)+$
    (a*)*b
    ^(ab|a|bc|c)*$
    ^history of (\d+|\w+| )+ war$
    ^(\w+ |\w+ \w+ )+x
    ^(.+, )+fiction
    ^(1|, 1?\d)*x
    ^([а-я]+ ?)+x
    ^(\w{1,8} ?){1,20}x
    ^(?=(\w+ ?)+$)x
    (?<=^(\w+ ?)+)\(
    ^(\w+ ?)+\1$
  `),
)('%s is slow on a short subject', (source) => {
  expect(slowSubject(source)?.length).toBeLessThanOrEqual(160)
})

test.each(
  lines(String.raw`
    .*foo.*bar
    \w+\w+x
    ^\d+\d+ [a-z]+[a-z]+0
    \bwar\b.*\bin\b.*\bart\b
  `),
)('%s is slow on a long subject', (source) => {
  expect(slowSubject(source)?.length).toBeGreaterThan(160)
})

// Among them: only quadratic; cannot fail; slow only on text that parsing never leaves; too large to write out.
test.each(
  lines(String.raw`
    ^(\w+ )+stories$
    ^[a-z]+(, [a-z]+)*$
    a.{0,40}b.{0,40}c
    \w+ stories$
    ^.*foo.*bar
    ^(\w+ ?)+
    ^(.+)+$
    \s*\s*\s*x
    ((((((((a{9}){9}){9}){9}){9}){9}){9}){9}){9}b
    (?:){999999999}a
    []+x
  `),
)('%s is not slow', (source) => {
  expect(slowSubject(source)).toBeUndefined()
})

test('no bundled or built-in pattern is slow', () => {
  const files = BUNDLED_PACKS.flatMap((pack) =>
    readJsonFile(pack, 'package.json').tagsBot.rules.map((path) => readJsonFile(pack, path)),
  )
  const sources = [...BUILT_IN_DEFINITIONS, ...files].flatMap(patternsIn).map(({source}) => source)
  expect(sources.length).toBeGreaterThan(10)
  expect(sources.filter(slowSubject)).toEqual([])
})

test('the check names each slow pattern, wherever it stands', async () => {
  const slow = {pattern: ['^quick', String.raw`^(\w+ ?)+ stories$`]}
  const pack = soundPack(firstRule({match: {part: ['red'], with: {words: ['red'], except: slow}}}), {
    'rules.json': (file) => (file.signals = {wordy: {match: {pattern: ['.*foo.*bar']}}}),
  })
  const {ok, problems} = await checkFolder(pack, [], {isUnpacked: true})
  expect([ok, problems]).toMatchObject([
    false,
    [
      {file: 'rules.json', place: '/signals/wordy/match/pattern/0', cure: expect.stringContaining('Drop any .*')},
      {place: '/rules/0/match/with/except/pattern/1', cause: expect.stringMatching(/backtracks.*"aaaa/)},
    ],
  ])
  expect(readFileSync(join(pack, 'rules.json'), 'utf8').split('\n')[problems[1].line - 1]).toContain('stories')
})
