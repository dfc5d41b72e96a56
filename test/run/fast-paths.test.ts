import {readdirSync} from 'node:fs'
import {join} from 'node:path'

import {describe, expect, test} from '@jest/globals'
import fc from 'fast-check'

import {loadClassifier, parseWork} from '../../src/index.js'
import {demandsOf} from '../../src/kit/clues.js'
import {ByteSink} from '../../src/proposals/byte-sink.js'
import {ProposalEncoder} from '../../src/proposals/encoding.js'
import {ClueFilter} from '../../src/run/clue-filter.js'
import {readDumpRow} from '../../src/run/dump-rows.js'
import {performDump} from '../../src/run/perform-task.js'
import {RowScanner} from '../../src/run/row-scanner.js'
import {ProposalSerializer} from '../../src/run/serializer.js'
import {Tally} from '../../src/run/tally.js'
import {anyText, BUNDLED_PACKS, SEEDED, workRecord} from '../support/arbitraries.js'
import {RUN} from '../support/classify.js'
import {readJsonFile, ROOT} from '../support/files.js'

const GENRES = join(ROOT, 'plugins/pack-genres')
const genreRules = readdirSync(join(GENRES, 'rules')).map((name) => readJsonFile(GENRES, 'rules', name))

const asciiOnly = (json) =>
  json.replace(/[^ -~]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`)
const spaced = (value) => JSON.stringify(value, null, 1).replace(/,\n */g, ', ').replace(/\n */g, '')
const spelling = fc.constantFrom(JSON.stringify, spaced, (value) => asciiOnly(spaced(value)))

const oddField = fc.record(
  {
    subjects: fc.oneof(anyText, fc.constant(null), fc.array(fc.record({value: anyText}), {maxLength: 2})),
    subject: fc.array(anyText, {maxLength: 2}),
    type: fc.constantFrom({key: '/type/redirect'}, '/type/work'),
    key: fc.constantFrom('/works/OL5W', '/books/OL5M'),
    title: fc.jsonValue({maxDepth: 1}),
  },
  {requiredKeys: []},
)

const soundRow = fc
  .tuple(workRecord, fc.oneof({arbitrary: fc.constant({}), weight: 6}, oddField), fc.jsonValue(), spelling)
  .map(([record, odd, notes, spell]) => {
    const json = spell({notes, type: {key: '/type/work'}, ...record, ...odd, revision: 3})
    return `/type/work\t${record.key}\t3\t2026-01-02T03:04:05\t${json}`
  })

/** One character put in, replaced or taken out. */
const damagedRow = fc
  .tuple(soundRow, fc.nat(), fc.constantFrom(...'"\\,:{}[] \t0', ''), fc.nat(1))
  .map(([row, place, letter, cut]) => row.slice(0, place % row.length) + letter + row.slice((place % row.length) + cut))

const row = fc.oneof({arbitrary: soundRow, weight: 3}, damagedRow).map((text) => text.toWellFormed())

test('the scanner reads a row as the JSON parser does, or declines it', () => {
  const further = ['dewey_number']
  const scanner = new RowScanner(further)
  let accepted = 0
  fc.assert(
    fc.property(row, (text) => {
      if (!scanner.scan(text, 0, text.length)) return
      accepted++
      const {number, revision} = scanner
      expect({number, revision, work: scanner.work()}).toEqual(readDumpRow(text, further))
    }),
    {...SEEDED, numRuns: 3000},
  )
  expect(accepted).toBeGreaterThan(300)
})

test('the serializer writes the bytes that JSON.stringify does', async () => {
  const classifier = await loadClassifier(BUNDLED_PACKS, RUN)
  const [serializer, sink] = [new ProposalSerializer(classifier), new ByteSink()]
  await fc.assert(
    fc.asyncProperty(workRecord, async (record) => {
      const {work} = parseWork(record, classifier.furtherFields)
      serializer.write(sink, work, await classifier.find(work))
      expect(sink.take().toString()).toBe(`${JSON.stringify(await classifier.classify(work))}\n`)
    }),
    SEEDED,
  )
})

test('the clue filter lets through every subject that a rule matches, however it is spelled', async () => {
  const classifier = await loadClassifier([GENRES], RUN)
  const filter = new ClueFilter(demandsOf([genreRules]))
  const matching = readJsonFile(GENRES, 'cases.json').cases.flatMap(({work}) => work.subjects ?? [])
  const respelled = fc
    .tuple(
      fc.constantFrom(...matching),
      fc.nat(),
      fc.constantFrom('', ' ', '-', '.', "'", '\u0301', '\u00ad', '\t', ' & '),
    )
    .chain(([text, place, extra]) => {
      const changed = text.slice(0, place % text.length) + extra + text.slice(place % text.length)
      return fc.constantFrom(changed, changed.toUpperCase(), changed.normalize('NFD'), `${changed}, etc.`)
    })
  const seen = {tagged: 0, stopped: 0}
  await fc.assert(
    fc.asyncProperty(fc.array(respelled, {minLength: 1, maxLength: 2}), spelling, async (subjects, spell) => {
      const {evidence} = await classifier.classify(parseWork({key: '/works/OL1W', subjects}).work)
      const json = spell(subjects)
      const passes = filter.mayMatch(json, 0, json.length)
      if (!passes) expect(evidence.matched_subjects).toEqual([])
      seen.tagged += evidence.matched_subjects.length
      seen.stopped += Number(!passes)
    }),
    {...SEEDED, numRuns: 3000},
  )
  expect(Math.min(seen.tagged, seen.stopped)).toBeGreaterThan(100)
})

describe.each([
  ['every pack, every proposal', BUNDLED_PACKS, false],
  ['one pack, matched works only', [GENRES], true],
])('all fast paths together, with %s', (_name, packs, matchedOnly) => {
  test('give the proposals, rejects and counts of the plain core', async () => {
    const warm = await loadClassifier(packs, RUN)
    const fast = {
      classifier: warm,
      serializer: new ProposalSerializer(warm),
      clues: matchedOnly ? new ClueFilter(demandsOf([genreRules])) : undefined,
    }
    const perform = async (rows, bench, scanner) => {
      const block = {bytes: Buffer.from(rows.join('\n')), firstLine: 1, lastLine: rows.length}
      const tally = new Tally({...bench, matchedOnly, encoder: new ProposalEncoder('jsonl')})
      const {proposals, rejects, counts} = await performDump({block, after: 0}, tally, undefined, scanner)
      return {proposals: Buffer.from(proposals.bytes ?? []).toString(), rejects, counts}
    }

    await fc.assert(
      fc.asyncProperty(fc.array(row, {minLength: 150, maxLength: 150}), async (rows) => {
        // A new classifier has nothing in its caches.
        const plain = await perform(rows, {classifier: await loadClassifier(packs, RUN)})
        expect(await perform(rows, fast, new RowScanner(warm.furtherFields))).toEqual(plain)
        expect(plain.counts.tagged).toBeGreaterThan(0)
      }),
      {...SEEDED, numRuns: 4, endOnFailure: true},
    )
  })
})
