import {expect, test} from '@jest/globals'
import fc from 'fast-check'

import {BLUE, keyOf, RED, sandboxWith, work} from './fixture.js'

const keysIn = (rows) => rows.map(({key}) => key)

test('gives 20 rows by default and 1,000 at most, and goes on after a key', async () => {
  const works = Array.from({length: 1005}, (_, at) => work(at + 1, {genres: [RED]}))
  const {get, query} = await sandboxWith(works)
  const path = `/query.json?type=/type/work&genres=${RED.key}&sort=key`
  expect(await get(path)).toHaveLength(20)
  expect(await query({key: keysIn(works.slice(0, 30)), '*': null})).toHaveLength(20)

  const first = keysIn(await get(`${path}&limit=5000`))
  const rest = keysIn(await get(`${path}&key>=${first.at(-1)}`))
  expect(rest).toHaveLength(5)
  expect([...first, ...rest]).toEqual(keysIn(works).sort())
  expect(keysIn(await get(`${path}&offset=1000`))).toEqual(rest)
})

test('tells strings from references in an undeclared property', async () => {
  const {get, query} = await sandboxWith([work(1, {colors: [RED.key]}), work(2, {colors: [RED]})])
  expect(await get(`/query.json?type=/type/work&colors=${RED.key}`)).toEqual([{key: keyOf(1)}])
  expect(await query({type: '/type/work', colors: RED})).toEqual([{key: keyOf(2)}])
})

test('joins conditions, looks inside authors, and sorts by a field', async () => {
  const authors = [{author: {key: '/authors/OL5A'}}]
  const {get, query} = await sandboxWith([
    work(1, {genres: [RED], subjects: ['Art']}),
    work(2, {genres: [RED], authors}),
    work(3, {subjects: ['Art'], revision: 10}),
  ])
  expect(await query({type: '/type/work', genres: RED.key, subjects: 'Art'})).toEqual([{key: keyOf(1)}])
  expect(await get('/query.json?type=/type/work&authors.author=/authors/OL5A')).toEqual([{key: keyOf(2)}])
  expect(await get('/query.json?type=/type/work&sort=-revision&limit=1')).toEqual([{key: keyOf(3)}])
})

test("lists the vocabulary's tags that have keys, with the fields asked for", async () => {
  const {get} = await sandboxWith([])
  expect(await get('/query.json?type=/type/tag&tag_type=colors&name=&slugs=')).toEqual([
    {...RED, name: 'Red', slugs: ['red']},
    {...BLUE, name: 'Blue', slugs: ['blue']},
  ])
  expect(await get('/query.json?type=/type/tag&slugs=blue&*=')).toMatchObject([{...BLUE, tag_type: 'colors'}])
  expect(await get('/query.json?tag_type=colors')).toEqual({error: 'bad_data', message: "missing 'type' in query"})
})

test('is current after any series of saves and merges', async () => {
  const {query, store} = await sandboxWith([])
  const numbers = Array.from({length: 12}, (_, at) => at + 1)
  const edit = fc.record({
    number: fc.constantFrom(...numbers),
    genres: fc.array(fc.constantFrom(RED, BLUE), {maxLength: 3}),
    type: fc.constantFrom('/type/work', '/type/work', '/type/redirect'),
  })
  const isRedWork = (record) => record?.type.key === '/type/work' && record.genres?.some(({key}) => key === RED.key)
  await fc.assert(
    fc.asyncProperty(fc.array(edit), async (edits) => {
      store.save(edits.map(({number, genres, type}) => work(number, {genres, type: {key: type}})))
      const expected = numbers.map(keyOf).filter((key) => isRedWork(store.get(key)))
      expect(keysIn(await query({type: '/type/work', genres: RED}))).toEqual(expected.sort())
    }),
    {numRuns: 50},
  )
})
