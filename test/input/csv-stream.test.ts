import {expect, test} from '@jest/globals'
import {stringify} from 'csv-stringify/sync'
import fc from 'fast-check'

import {parseCsv} from '../../src/input/csv.js'
import {streamCsv, streamCsvText} from '../../src/input/csv-stream.js'
import {scratchFile} from '../support/files.js'
import {collect} from '../support/input.js'

const rowsOf = async (blocks) => (await collect(blocks)).flatMap(({rows}) => rows)

test('it gives the rows and lines that the whole-file parser gives', async () => {
  const cell = fc.string({unit: fc.constantFrom('a', 'é', ' ', ',', ';', '"', '\n')})
  const table = fc.array(fc.array(cell, {minLength: 1}))
  await fc.assert(
    fc.asyncProperty(table, fc.constantFrom(',', ';', '\t'), async (rows, delimiter) => {
      const text = stringify([['work', 'tag', 'title'], ...rows, ['the', 'end']], {delimiter})
      expect(await rowsOf(streamCsvText({name: '', text, isGuessed: false}))).toEqual(parseCsv(text, ''))
    }),
  )
  const stray = 'work,tag,title\na,"b" c,5" disk\n'
  expect(await rowsOf(streamCsv(scratchFile(stray)))).toEqual(parseCsv(stray, ''))
})

test.each([
  ['UTF-8', (text) => text],
  ['Windows-1252 with CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'), 'latin1')],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['lone carriage returns', (text) => text.replaceAll('\n', '\r')],
])('a long file in %s loses nothing between blocks', async (_, save) => {
  const text = stringify(Array.from({length: 20_000}, (_row, at) => [`OL${at}W`, 'été', 'two\nlines']))
  expect(await rowsOf(streamCsv(scratchFile(save(text))))).toEqual(parseCsv(text, ''))
})

test('a quote that is never closed is refused with its line', async () => {
  await expect(rowsOf(streamCsv(scratchFile('a,b,c\nd,"e\nf,g')))).rejects.toThrow('line 2')
})
