import {expect, test} from '@jest/globals'

import {OpenLibraryClient} from '../../src/openlibrary/client.js'
import {findCredentials} from '../../src/openlibrary/credentials.js'
import {chooseServer, DEFAULT_BASE_URL} from '../../src/openlibrary/server-url.js'
import {Session} from '../../src/openlibrary/session.js'
import {KEYS, serve} from '../apply/scene.js'
import {scratchFolder} from '../support/files.js'

// chooseServer and findCredentials only decide. They open no connection.
test('a write reaches the public site only when the command line names it', () => {
  expect(() => chooseServer({}, true)).toThrow('--write needs --base-url')
  expect(() => chooseServer({setting: DEFAULT_BASE_URL}, true)).toThrow('--write needs --base-url')
  expect(() => chooseServer({flag: ''}, true)).toThrow("is not a server's URL")
  expect(chooseServer({flag: `${DEFAULT_BASE_URL}/`}, true)).toBe(DEFAULT_BASE_URL)
  expect(chooseServer({}, false)).toBe(DEFAULT_BASE_URL)
})

test('keys from ol.ini are for openlibrary.org alone, and the environment beats them', async () => {
  const home = scratchFolder({
    '.config/ol.ini': '\uFEFF[other]\r\nsecret = no\r\n[s3]\r\naccess = a\r\nsecret: b=c\r\n',
  })
  expect(await findCredentials(DEFAULT_BASE_URL, {}, home)).toEqual({access: 'a', secret: 'b=c'})
  expect(await findCredentials(DEFAULT_BASE_URL, {OL_USERNAME: 'u', OL_PASSWORD: 'p'}, home)).toEqual({
    username: 'u',
    password: 'p',
  })
  await expect(findCredentials('https://openlibrary.org.invalid', {}, home)).rejects.toThrow('needs credentials')
})

test.each(['[s3]\naccess =\nsecret =\n', ''])('an ol.ini without values means no credentials: %j', async (ini) => {
  await expect(findCredentials(DEFAULT_BASE_URL, {}, scratchFolder({'.ol': ini}))).rejects.toThrow('needs credentials')
})

test('half a pair, and plain HTTP beyond loopback, are refused', async () => {
  const home = scratchFolder()
  await expect(findCredentials('http://127.0.0.1:9', {OL_ACCESS_KEY: 'a'}, home)).rejects.toThrow(
    'OL_SECRET_KEY is not',
  )
  await expect(findCredentials('http://127.0.0.1.invalid', KEYS, home)).rejects.toThrow('never go over plain HTTP')
})

const clientOf = ({url}) => new OpenLibraryClient({baseUrl: url, rate: Infinity, hostVersion: '0.0.0', log: console})
const keys = {access: 'any', secret: 'keys'}

test('neither the keys nor the cookie follow a redirect to another server', async () => {
  const [{proxy}, {proxy: other}] = [await serve([]), await serve([])]
  const redirect = ({url}) => ({status: 307, headers: {location: other.url + url}})
  const client = clientOf(proxy)
  const session = await Session.logIn(client.connection, keys)
  proxy.fault = redirect
  await expect(client.workType()).rejects.toThrow('answered 307')
  expect((await session.saveMany([], {comment: '', action: 'add-tags', data: {}})).status).toBe(307)
  await expect(Session.logIn(clientOf(proxy).connection, keys)).rejects.toThrow('never follow a redirect')
  expect(other.requests).toEqual([])
})

test('the login falls back on the JSON route when the first takes only forms', async () => {
  const {proxy} = await serve([])
  proxy.fault = ({url}) => (url === '/account/login' ? {status: 422} : undefined)
  await Session.logIn(clientOf(proxy).connection, keys)
  expect(proxy.requests.map(({url}) => url)).toEqual(['/account/login', '/account/login.json'])
})

test('a cookie that the server quotes is hidden, decoded or not', () => {
  const {connection} = clientOf({url: 'http://127.0.0.1:9'})
  connection.useSession('/people/Bot%2C2026%2Csigned')
  const text = '/people/Bot%2C2026%2Csigned or /people/Bot,2026,signed'
  expect(connection.describe({status: 403, headers: {}, text})).toBe('the server answered 403 ([hidden] or [hidden])')
})
