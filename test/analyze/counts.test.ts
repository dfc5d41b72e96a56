import {join} from 'node:path'

import {expect, test} from '@jest/globals'

import {withoutFigures} from '../../src/kit/rules/weighing-wording.js'
import {unguardCell} from '../../src/storage/csv-cell.js'
import {tagsBot} from '../support/cli.js'
import {
  describeWithSampleData,
  jsonLines,
  proposalsIn,
  readJsonFile,
  SAMPLE_DATA,
  scratchFolder,
} from '../support/files.js'
import {work} from '../support/works.js'
import {analyze, FORMATS, makeRun, packWith} from './fixture.js'

/** On how many of the proposals each name is. */
function plainCount(proposals, namesOf: (proposal) => string[]) {
  const counts = new Map<string, number>()
  for (const proposal of proposals)
    for (const name of new Set(namesOf(proposal))) counts.set(name, (counts.get(name) ?? 0) + 1)
  return counts
}

function summed(rows, nameOf: (row) => string, column = 'works') {
  const sums = new Map<string, number>()
  for (const row of rows) sums.set(nameOf(row), (sums.get(nameOf(row)) ?? 0) + Number(row[column]))
  return sums
}

/** jest takes minutes to compare large maps. */
function expectSame(found: Map<string, number>, wanted: Map<string, number>) {
  expect(wanted.size).toBeGreaterThan(0)
  expect([...found.keys(), ...wanted.keys()].filter((name) => found.get(name) !== wanted.get(name))).toEqual([])
}

function expectPlainCounts({summary, rows}, proposals) {
  const count = (namesOf) => plainCount(proposals, namesOf)
  const matched = (proposal) => proposal.evidence.matched_subjects
  const tagsOf = (proposal) =>
    Object.entries<string[]>(proposal.proposals).flatMap(([type, values]) => values.map((value) => `${type}:${value}`))
  const hit = (list) => list.filter(({works}) => works > 0)
  const subjectOf = (row) => unguardCell(row.subject)

  expect(summary.coverage).toMatchObject({
    proposals: proposals.length,
    tagged: proposals.filter((proposal) => tagsOf(proposal).length > 0).length,
    tags: proposals.flatMap(tagsOf).length,
  })
  expectSame(
    summed(summary.rules, (row) => row.rule_id),
    count((each) => matched(each).map((piece) => piece.rule_id)),
  )
  expectSame(
    summed(hit(summary.packs), (row) => row.pack),
    count((each) => matched(each).map((piece) => piece.rule_pack)),
  )
  expectSame(
    summed(hit(summary.types), (row) => row.type),
    count((each) => tagsOf(each).map((tag) => tag.split(':')[0])),
  )
  const tags = count(tagsOf)
  expect(summary.tags.filter(({type, value, works}) => tags.get(`${type}:${value}`) !== works)).toEqual([])
  expect(summary.types.reduce((sum, type) => sum + type.distinct_tags, 0)).toBe(tags.size)
  expectSame(
    summed(summary.withheld.reasons, (row) => row.reason, 'matches'),
    plainCount(
      proposals.flatMap((each) => each.diagnostics.withheld),
      (piece) => [withoutFigures(piece.reason)],
    ),
  )
  expectSame(
    summed(rows('unmapped.csv'), subjectOf),
    count((each) => each.diagnostics.unmapped_subjects),
  )

  const map = rows('map.csv').filter(({field}) => field === 'subjects')
  expectSame(
    summed(map, subjectOf),
    count((each) => each.work.source_snapshot.subjects),
  )
  expectSame(
    summed(
      map.flatMap((row) => (row.rules ? row.rules.split(' | ').map((rule) => ({...row, rule})) : [])),
      (row) => `${subjectOf(row)} ${row.rule}`,
    ),
    count((each) =>
      matched(each)
        .filter(({field}) => !field)
        .map((piece) => `${piece.raw} ${piece.rule_id}`),
    ),
  )
}

test('Diagnostics repeats the uses of Coverage, and counts the others apart', async () => {
  const pack = packWith([
    {id: 'graded', tag: 'red', field: 'reading_levels', match: {subject: ['reading level grade 7']}},
  ])
  const works = [
    work(1, ['Reading Level-Grade 7', 'Reading Level-Grade 8', 'Frogs']),
    work(2, ['Reading Level-Grade 8', '/subjects/frogs', 'Frogs'], {subject_places: ['/subjects/place:paris']}),
  ]
  const report = (await analyze([await makeRun(works, [], pack)])).text('report.md')
  const figuresOf = (outcome: string) => report.match(new RegExp(`(?<=^\\| ${outcome})( \\| \\d+(?= ))+`, 'gm'))
  expect(figuresOf('Reading level')).toEqual([' | 2', ' | 2 | 1 | 0 | 2 | 2'])
  expect(figuresOf('Reference')).toEqual([' | 1', ' | 1 | 0 | 1 | 1 | 2'])
  expect(figuresOf('Unmapped')).toEqual([' | 2', ' | 2 | 0 | 0 | 2 | 1'])
  expect(report).toContain('The works have 6 uses of 4 distinct subjects')
  expect(report).toContain('matched 1 distinct subject, with 2 uses on 2 works')
})

describeWithSampleData('on the sample dump', () => {
  test('counts equal a plain count', async () => {
    const out = join(scratchFolder(), 'run')
    await tagsBot(['run', '--dump', join(SAMPLE_DATA, 'dump-sample.txt.gz'), '--all', '--out', out])
    expectPlainCounts(await analyze([out]), proposalsIn(out))
  }, 300_000)
})

test('counts stay exact across threads, and with more values than a thread keeps in memory', async () => {
  const lone = readJsonFile(FORMATS, 'lone-proposal.json')
  const cite = (raw: string, rule: string) => ({
    raw,
    normalized: '',
    rule_pack: 'p',
    rule_id: `p/${rule}`,
    output_type: 'names',
    value: raw,
    reason: rule,
  })
  const proposals = Array.from({length: 8000}, (_, at) => {
    const names = ['Everyone', ...Array.from({length: 14}, (_name, each) => `N${(at * 14 + each) % 100_000}`)]
    const unmapped = [`U${at % 7}`]
    return {
      ...lone,
      work: {
        work_id: `OL${at + 1}W`,
        work_key: `/works/OL${at + 1}W`,
        title: '',
        source_snapshot: {...lone.work.source_snapshot, subjects: [...names, ...unmapped, 'Nobody']},
      },
      proposals: {names},
      evidence: {matched_subjects: names.map((name) => cite(name, `r${at % 3}`))},
      diagnostics: {...lone.diagnostics, unmapped_subjects: unmapped, withheld: [cite('Nobody', 'w')]},
    }
  })
  const folder = scratchFolder({
    'a.jsonl': jsonLines(proposals.slice(0, 7000)),
    'b.jsonl': jsonLines(proposals.slice(7000)),
  })
  const result = await analyze([folder])
  expectPlainCounts(result, proposals)
  expect(result.summary.withheld.reasons).toMatchObject([{example_match: {work_key: '/works/OL1W'}}])
}, 300_000)
