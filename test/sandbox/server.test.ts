import {describe, expect, test} from '@jest/globals'

import {call, logIn} from './client.js'
import {keyOf, RED, sandboxWith, work} from './fixture.js'

describe('the seed', () => {
  test('keeps every type of record and every revision, in any order', async () => {
    const redirect = {key: keyOf(1), type: {key: '/type/redirect'}, location: keyOf(2), revision: 3}
    const ownTag = {...RED, type: {key: '/type/delete'}}
    const {get} = await sandboxWith([redirect, work(1, {revision: 2}), ownTag])
    expect(await get('/works/OL1W.json')).toMatchObject(redirect)
    expect(await get('/works/OL1W.json?v=2')).toMatchObject({title: 'Work 1'})
    expect(await get('/works/OL1W.json?v=1')).toEqual({error: 'notfound', key: keyOf(1)})
    expect(await get('/query.json?type=/type/work')).toEqual([])
    expect(await get(`${RED.key}.json`)).toMatchObject(ownTag)
  })

  test('makes stored works of bare records and search results, and rewrites old keys', async () => {
    const {store} = await sandboxWith([{key: 'OL1W', subject: ['Art'], authors: [{author: {key: '/a/OL5A'}}]}])
    expect(store.get(keyOf(1))).toMatchObject({
      type: {key: '/type/work'},
      revision: 1,
      subjects: ['Art'],
      authors: [{author: {key: '/authors/OL5A'}}],
    })
  })
})

describe('accounts', () => {
  const logInWith = (url, body, type = 'application/json') =>
    call(url, '/account/login', {method: 'POST', headers: {'Content-Type': type}, body})

  test('a login needs the exact Content-Type, and a name keeps its first password', async () => {
    const {url} = await sandboxWith([])
    const withCharset = await logInWith(url, {access: 'a', secret: 's'}, 'application/json; charset=utf-8')
    expect(withCharset).toMatchObject({status: 200, cookies: []})
    expect(await logIn(url, {username: 'Ann', password: 'one'})).toMatch(/^session=\/people\/Ann%2C/)
    expect(await logInWith(url, {username: 'Ann', password: 'two'})).toMatchObject({status: 400, body: 'Login failed'})
    expect((await logInWith(url, {access: 'a'})).status).toBe(400)
  })

  test('a write needs a cookie, and an altered cookie fails even a read', async () => {
    const {url, Cookie, save} = await sandboxWith([work(1)])
    expect(await save([work(2)], {Cookie: ''})).toMatchObject({status: 403, body: 'Permission Denied'})
    expect((await call(url, '/works/OL1W.json', {headers: {Cookie}})).status).toBe(200)
    expect((await call(url, '/works/OL1W.json', {headers: {Cookie: Cookie.replace('Tag', 'Rag')}})).status).toBe(403)
  })

  test('a seeded /usergroup/api decides who may write', async () => {
    const group = {key: '/usergroup/api', type: {key: '/type/usergroup'}, members: [{key: '/people/Ann'}]}
    const {url, save} = await sandboxWith([group])
    const saveAs = async (username) => save([work(1)], {Cookie: await logIn(url, {username, password: 'any'})})
    expect((await saveAs('Ann')).status).toBe(200)
    expect(await saveAs('Bob')).toMatchObject({status: 403, body: 'Permission Denied'})
  })
})

test('130 long keys fit in a request line, and 131 get an HTML page', async () => {
  const {url} = await sandboxWith([])
  const getMany = (length) => {
    const keys = Array.from({length}, (_, at) => keyOf(10_000_000 + at))
    return call(url, `/api/get_many?keys=${encodeURIComponent(JSON.stringify(keys))}`)
  }
  expect((await getMany(130)).body).toEqual({status: 'ok', result: {}})
  expect(await getMany(131)).toMatchObject({status: 400, contentType: 'text/html'})
  expect(await getMany(1000)).toMatchObject({status: 400, contentType: 'text/html'})
})

test('get_many fails with status 200, and takes no POST', async () => {
  const {url} = await sandboxWith([])
  expect(await call(url, '/api/get_many?keys=x')).toMatchObject({status: 200, body: {status: 'fail'}})
  expect((await call(url, '/api/get_many?keys=[]', {method: 'POST'})).status).toBe(405)
})

test.each([
  ['localhost:8080', 200],
  ['catalogue.example', 403],
  ['127.0.0.1.example', 403],
])('a request with the Host header %s gets %i', async (Host, status) => {
  const {url} = await sandboxWith([work(1)])
  expect((await call(url, '/works/OL1W.json', {headers: {Host}})).status).toBe(status)
})

test('a port in use, and a name that cannot be declared, are refused with the cure', async () => {
  const port = Number(new URL((await sandboxWith([])).url).port)
  await expect(sandboxWith([], {port})).rejects.toThrow(/another program is using it. Choose another with --port/)
  await expect(sandboxWith([], {declare: ['content-formats']})).rejects.toThrow(/such as content_formats/)
})
