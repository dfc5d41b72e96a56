import {beforeAll, expect, test} from '@jest/globals'

import {jsonLines, proposalsIn, scratchFolder} from '../support/files.js'
import {work} from '../support/works.js'
import {analyze, makeRun, packWith} from './fixture.js'

const RULES = [
  {id: 'red', tag: 'red', match: {part: ['red', 'rouge']}, needs: ['fiction']},
  {id: 'crimson', tag: 'red', match: {part: ['crimson']}},
  {id: 'green', tag: 'green', match: {part: ['green']}, needs: ['fiction']},
  {id: 'blue', tag: 'blue', match: {part: ['blue']}, unless: ['wine']},
  {id: 'navy', tag: 'blue', match: {part: ['navy']}},
]
const WORKS = [
  work(100, ['Red']),
  work(1, ['Green']),
  work(2, ['Red', 'Crimson']),
  work(30, ['Rouge', 'Red--Études'], {title: 'Le "rouge" <b>'}),
  work(4, ['Blue', 'Navy', 'Wine']),
]

let run, result
beforeAll(async () => {
  run = await makeRun(WORKS, [], packWith(RULES))
  result = await analyze([run, '--details'])
})

test('a row names the tags, what happened, and a book that lost the tag', () => {
  expect(result.text('report.md')).toContain(
    '| colors: Red · colors: Green | nothing shows that the work is fiction | 5 | ' +
      'Le "rouge" &lt;b&gt; ([OL30W](https://openlibrary.org/works/OL30W)): "Red--Études" did not give colors: Red | colors/red (and 1 other rule) |',
  )
  expect(result.text('report.html')).toContain(
    '<bdi>Le &#34;rouge&#34; &#60;b&#62;</bdi> <a href="https://openlibrary.org/works/OL30W"',
  )
})

test('an example that gets the tag all the same says so', () => {
  expect(result.text('report.md')).toContain('"Blue" did not give colors: Blue, which the work gets from another match')
})

test('people read the new words, and programs the stored ones', () => {
  expect(result.stdout + result.text('report.md') + result.text('report.html')).not.toMatch(/needs context|ruled out/)
  const reason = 'needs context: the work is fiction'
  expect(result.summary.withheld.reasons[0]).toMatchObject({reason, example: 'Red'})
  expect(result.rows('map.csv').find(({subject}) => subject === 'Green')).toMatchObject({
    reasons: reason,
    withheld_because: 'nothing shows that the work is fiction',
  })
})

test('the examples do not depend on the order of the proposals, or on how they are split', async () => {
  const backwards = proposalsIn(run).toReversed()
  const folders = [
    scratchFolder({'all.jsonl': jsonLines(backwards)}),
    scratchFolder(Object.fromEntries(backwards.map((proposal, at) => [`${at}.jsonl`, jsonLines([proposal])]))),
  ]
  for (const folder of folders) expect((await analyze([folder])).summary.withheld).toEqual(result.summary.withheld)
})
