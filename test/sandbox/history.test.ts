import {expect, test} from '@jest/globals'

import {keyOf, OPT, RED, sandboxWith, work} from './fixture.js'

async function editedSandbox() {
  const sandbox = await sandboxWith([work(1, {revision: 4}), work(2)])
  const headers = {...OPT, '42-action': 'paint', '42-data': '{"batch":1}'}
  await sandbox.save([work(1, {genres: [RED]}), work(2, {genres: [RED]})], headers)
  sandbox.store.save([work(1)], {author: '/people/Librarian', action: 'paint', comment: 'Not red'})
  return sandbox
}

test('history lists the revisions newest first, back to the seeded one', async () => {
  const {get} = await editedSandbox()
  expect(await get('/works/OL1W.json?m=history')).toMatchObject([
    {revision: 6, author: '/people/Librarian', bot: false, comment: 'Not red'},
    {revision: 5, author: '/people/TagBot', bot: true, data: '{"batch": 1}'},
    {revision: 4, author: null},
  ])
  expect(await get('/works/OL1W.json?m=history&offset=1&limit=1')).toMatchObject([{revision: 5}])
  expect(await get('/works/OL9W.json?m=history')).toEqual([])
})

test('recent changes have a row for each revision, or under an action for each batch', async () => {
  const {get} = await editedSandbox()
  const changes = [
    {key: keyOf(1), revision: 5},
    {key: keyOf(2), revision: 2},
  ]
  expect(await get('/recentchanges.json?author=/people/TagBot')).toMatchObject(changes.toReversed())
  expect(await get('/recentchanges/paint.json?author=/people/TagBot')).toMatchObject([
    {kind: 'paint', author: {key: '/people/TagBot'}, changes, data: {batch: 1}},
  ])
  expect(await get('/recentchanges/paint.json?limit=1')).toMatchObject([{comment: 'Not red'}])
  expect(await get('/recentchanges/other.json')).toEqual([])
})
