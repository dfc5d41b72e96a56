import {expect, test} from '@jest/globals'

import {keyOf, RED, sandboxWith, work} from './fixture.js'

const WORKS = [
  work(1, {subjects: ['Sea stories, English']}),
  work(2, {subjects: ['French sea stories', "Children's sea stories"]}),
  work(10, {subjects: ['Sea Stories.']}),
  work(9, {subjects: [{type: '/type/text', value: 'Séa stories'}], title: 'Whales'}),
  work(5, {subjects: ['Chelsea stories', 'Sea']}),
]
const keysIn = ({docs}) => docs.map(({key}) => key)

test('ranks whole headings first, then more headings, then lower numbers', async () => {
  const {get} = await sandboxWith(WORKS)
  const reply = await get('/search.json?subject=sea+stories')
  expect(keysIn(reply)).toEqual([9, 10, 2, 1].map(keyOf))
  expect(reply).toMatchObject({numFound: 4, num_found: 4, numFoundExact: true, start: 0})
  expect(reply.docs[0]).toEqual({key: keyOf(9), title: 'Whales'})
  expect(keysIn(await get('/search.json?q=subject:"sea+stories"'))).toEqual(keysIn(reply))
})

test('takes pages, fields and plain words', async () => {
  const {get} = await sandboxWith(WORKS)
  expect(keysIn(await get('/search.json?subject=sea+stories&limit=2&page=2'))).toEqual([2, 1].map(keyOf))
  expect(keysIn(await get('/search.json?subject=sea+stories&offset=3'))).toEqual([keyOf(1)])
  expect((await get('/search.json?q=whales+sea&fields=subject')).docs).toEqual([{subject: ['Séa stories']}])
})

test('follows edits to subjects and merges, and knows nothing of tags', async () => {
  const {get, store} = await sandboxWith(WORKS)
  await get('/search.json?subject=sea')
  store.edit(keyOf(1), (record) => ({...record, genres: [RED]}))
  store.edit(keyOf(9), (record) => ({...record, type: {key: '/type/redirect'}}))
  store.edit(keyOf(10), (record) => ({...record, subjects: ['Deserts']}))
  expect(keysIn(await get('/search.json?subject=sea+stories'))).toEqual([2, 1].map(keyOf))
  expect(keysIn(await get('/search.json?subject=deserts'))).toEqual([keyOf(10)])
  expect((await get(`/search.json?q=genres:${RED.key}`)).numFound).toBe(0)
})
