import {readFileSync} from 'node:fs'
import {join} from 'node:path'

import {expect, test} from '@jest/globals'

import {Ledger} from '../../src/apply/ledger.js'
import {readQueries} from '../../src/apply/queries.js'
import {ApplyState} from '../../src/apply/state.js'
import {serverName, statePaths} from '../../src/apply/state-folder.js'
import {knownTypes} from '../../src/apply/tag-check.js'
import {Format} from '../../src/schemas/format.js'
import {ROOT, scratchFile, scratchFolder, writeFiles} from '../support/files.js'
import {HORROR, key, setScene, vocabularyWith, works} from './scene.js'

const SERVER = 'http://127.0.0.1:8080'
const stored = (name: string) => readFileSync(join(ROOT, 'test/fixtures/formats/1.0/applied', name), 'utf8')
const newer = (text: string) => text.replaceAll('"1.0"', '"2.0"')
const types = knownTypes({types: {}}, vocabularyWith())

function stateWith(files) {
  const paths = statePaths(scratchFolder(), SERVER)
  writeFiles(paths.folder, files)
  return ApplyState.load(paths)
}

const ledgerWith = (text: string) =>
  new Ledger(scratchFolder({[`ledger/${serverName(SERVER)}/0/0.jsonl`]: text}), SERVER)

test("a server's folder keeps its name", () => {
  expect(serverName('https://openlibrary.org')).toBe('openlibrary.org-a676f803')
})

test('a stored checkpoint says what its journal says', async () => {
  const journal = {'journal.jsonl': stored('journal.jsonl')}
  const [rebuilt, resumed] = [
    await stateWith(journal),
    await stateWith({...journal, 'checkpoint.json': stored('checkpoint.json')}),
  ]
  expect(resumed.checkpoint).toEqual({...rebuilt.checkpoint, ledger_id: expect.any(String)})
  expect(Object.values(resumed.checkpoint.passes)).toMatchObject([{position: 3, set_aside: 1}])
})

test('a checkpoint that does not fit its journal is rebuilt', async () => {
  const files = {'journal.jsonl': ` ${stored('journal.jsonl')}`, 'checkpoint.json': stored('checkpoint.json')}
  expect(Object.values((await stateWith(files)).checkpoint.passes)).toMatchObject([{position: 3, set_aside: 1}])
})

test('a stored journal rolls back', async () => {
  const scene = await setScene(works(4))
  const [{work, save}] = stored('ledger.jsonl')
    .split('\n', 1)
    .map((line) => JSON.parse(line))
  scene.store.edit(work, (record) => ({...record, genres: [HORROR]}), {data: {save}})
  scene.edit(3, {genres: [HORROR]})
  writeFiles(scene.paths.folder, {'journal.jsonl': stored('journal.jsonl'), 'sent.jsonl': stored('sent.jsonl')})
  expect((await scene.rollback()).counts.works).toBe(2)
  expect([scene.get(1).genres, scene.get(3).genres]).toEqual([undefined, undefined])
})

test('a stored ledger, queries file and write shape open', async () => {
  const ledger = ledgerWith(`{"schema_version":"1.0","work":"${key(3)}","sa${stored('ledger.jsonl')}`)
  expect(ledger.entriesFor(key(3))).toMatchObject([{action: 'add', revision: 2, tags: [`genres:${HORROR.key}`]}])
  expect(ledger.entriesFor(key(2))).toEqual([])
  expect(await readQueries(scratchFile(stored('queries.json')), types)).toMatchObject([
    {subject: 'Horror tales', expect: [key(1)]},
  ])
  expect(new Format('write-shape').problemIn(JSON.parse(stored('write-shape.json')), '')).toBeUndefined()
})

test('a newer major is refused, and a damaged line is named', async () => {
  const journal = stored('journal.jsonl')
  await expect(stateWith({'journal.jsonl': newer(journal)})).rejects.toThrow('Upgrade tags-bot')
  await expect(
    stateWith({'journal.jsonl': journal, 'checkpoint.json': newer(stored('checkpoint.json'))}),
  ).rejects.toThrow('Upgrade tags-bot')
  await expect(readQueries(scratchFile(newer(stored('queries.json'))), types)).rejects.toThrow('Upgrade tags-bot')
  expect(() => ledgerWith(newer(stored('ledger.jsonl'))).entriesFor(key(1))).toThrow('Upgrade tags-bot')
  await expect(stateWith({'journal.jsonl': journal.replace('\n{', '\n')})).rejects.toThrow('journal.jsonl, line 2')
})
