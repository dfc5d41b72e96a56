import {join} from 'node:path'
import {gzipSync} from 'node:zlib'

import {expect, test} from '@jest/globals'

import {readProposals} from '../../src/index.js'
import {jsonLines, readJsonFile, ROOT, scratchFolder} from '../support/files.js'
import {collect} from '../support/input.js'

const FIXTURES = join(ROOT, 'test/fixtures/formats/1.0')
const lone = readJsonFile(FIXTURES, 'lone-proposal.json')
const manifest = readJsonFile(FIXTURES, 'run/run.json')
const proposal = (number: number) => ({
  ...lone,
  work: {...lone.work, work_id: `OL${number}W`, work_key: `/works/OL${number}W`},
})
const idsIn = async (files) =>
  (await collect(readProposals(scratchFolder(files)))).map((read) => read.proposal.work.work_id)

test('a folder that someone put together may mix single records, arrays and gzipped lines', async () => {
  const files = {
    'a.json': JSON.stringify(proposal(1), null, 2),
    'b.json': [proposal(2), proposal(3)],
    'more/c.jsonl.gz': gzipSync(jsonLines([proposal(4)])),
    'notes.txt': 'Not a proposal',
  }
  expect(await idsIn(files)).toEqual(['OL1W', 'OL2W', 'OL3W', 'OL4W'])
})

test('a later minor version is read, with the fields that it adds', async () => {
  expect(await idsIn({'a.json': {...proposal(1), schema_version: '1.7', added: true}})).toEqual(['OL1W'])
})

test.each([
  [{'a.jsonl': `${jsonLines([proposal(1)])}{"schema_version"\n`}, /a\.jsonl, line 2/],
  [{'a.jsonl': jsonLines([proposal(1), {...proposal(2), proposals: 7}])}, /a\.jsonl, line 2 at \/proposals/],
  [{'a.json': {...proposal(1), work: {...lone.work, work_id: 'OL2W'}}}, /work_id OL2W is not that of/],
  [{'a.json': {schema_version: '2.0'}}, /2\.0 is newer .* Upgrade tags-bot/],
  [{'notes.txt': 'Nothing'}, /holds no proposals/],
  [{'run.json': manifest}, /proposals-00000\.jsonl\.gz is missing/],
  [
    {'run.json': manifest, 'proposals-00000.jsonl.gz': gzipSync(jsonLines([lone]))},
    /holds 1 proposals, and run\.json counts 2/,
  ],
])('damage is named with its place (%#)', async (files, message) => {
  await expect(idsIn(files)).rejects.toThrow(message)
})
