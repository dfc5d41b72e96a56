import {readdirSync, readFileSync} from 'node:fs'
import {join} from 'node:path'

import {expect, test} from '@jest/globals'

import {explainWithheld} from '../../src/core/withheld-wording.js'
import {ROOT} from '../support/files.js'

test.each([
  ['needs context: the work is fiction', 'nothing shows that the work is fiction'],
  ['needs context: the work is fiction, drama or verse', 'nothing shows that the work is fiction, drama or verse'],
  ['needs context: another subject names a crime', 'no other subject names a crime'],
  ['needs context: a heading names a past period', 'no heading names a past period'],
  ['needs context: nothing suggests that the life is invented', 'something suggests that the life is invented'],
  ['needs context: it is not so that the work is a study', 'the work is a study'],
  ['needs context: the work has tag:horror', 'nothing shows that the work has a match for the tag horror'],
  [
    'needs context: it is well supported (1 subject says Red, and 2 say Blue)',
    'nothing shows that it is well supported (1 subject says Red, and 2 say Blue)',
  ],
  ['ruled out: the work is fiction', 'the work is fiction'],
  ['ruled out: the work has rule:atlas.heading', 'the work has a match for the rule atlas.heading'],
  [
    'conflict: the subjects give more than one form',
    'the subjects give more than one form, and a work can have only one',
  ],
  ['not approved: marked wrong on this work', 'it was not approved (marked wrong on this work)'],
])('"%s" reads as "%s"', (stored, read) => {
  expect(explainWithheld(stored)).toBe(read)
})

test.each([
  'the work is a story, or is for young readers',
  'it is not so that the work is a study, and the work has a person',
  'the count of a war heading is at most 2',
  'the work has no author',
])('an unmet condition that a denial would garble is quoted: %s', (condition) => {
  expect(explainWithheld(`needs context: ${condition}`)).toBe(`the work does not meet the condition "${condition}"`)
})

test.each(['the rule is switched off', 'the work says which one: Acre (Brazil)', 'constructor: x', ''])(
  'a reason without a known lead stays as it is: %s',
  (reason) => {
    expect(explainWithheld(reason)).toBe(reason)
  },
)

test('every lead that the kit, the core or approve puts before a reason is reworded', () => {
  const source = ['kit', 'core', 'approve']
    .map((folder) => join(ROOT, 'src', folder))
    .flatMap((folder) => readdirSync(folder, {recursive: true, encoding: 'utf8'}).map((name) => join(folder, name)))
    .filter((path) => path.endsWith('.ts'))
    .map((path) => readFileSync(path, 'utf8'))
    .join('\n')
  const waysToWriteOne = [
    /\blead\s*[:=]\s*['"`]([^'"`]+)/g,
    /\breason\s*[:=]\s*(?:interned\()?['"`]([a-z ]+): /g,
    /^ {2}[a-z_]+: '([a-z ]+): /gm,
  ]
  const leads = new Set(waysToWriteOne.flatMap((pattern) => [...source.matchAll(pattern)].map(([, lead]) => lead)))
  expect([...leads]).toEqual(expect.arrayContaining(['needs context', 'ruled out', 'conflict', 'not approved']))
  expect([...leads].filter((lead) => explainWithheld(`${lead}: it is so`).startsWith(lead))).toEqual([])
})
