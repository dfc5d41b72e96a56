import {spawn} from 'node:child_process'
import {once} from 'node:events'
import {appendFileSync, existsSync, readdirSync, readFileSync, statSync} from 'node:fs'
import {join} from 'node:path'
import {text} from 'node:stream/consumers'

import {expect, test} from '@jest/globals'

import {Format} from '../../src/schemas/format.js'
import {isolatedEnv, tagsBot, waitFor} from '../support/cli.js'
import {readJsonFile, readJsonLines, ROOT, scratchFile, scratchFolder, writeFiles} from '../support/files.js'
import {FIREWALL} from './proxy.js'
import {HORROR, key, KEYS, serve, setScene, works} from './scene.js'

const revisions = (scene, count) => new Set(works(count).map((one) => scene.store.get(one.key).revision))

test('a dry run shows each change against the live record, at two requests a second, and only reads', async () => {
  const scene = await setScene(works(2))
  scene.edit(2, {title: 'Changed \u001B[2J', genres: [HORROR]})
  const plan = join(scratchFolder(), 'plan.jsonl')
  const {status, stdout} = await tagsBot(['apply', scene.folder, '--base-url', scene.proxy.url, '--plan', plan], {
    env: KEYS,
  })
  expect(status).toBe(0)
  expect(stdout).toContain(`OL1W Work 1 (revision 1)\n  + genres:horror (${HORROR.key})  [test/tales]`)
  expect(stdout).toContain('OL2W Changed \\u001b[2J (revision 2)\n  skip genres:horror: the work already has it')
  const {requests} = scene.proxy
  expect(requests.map(({method}) => method)).toEqual(['GET', 'GET'])
  expect(requests[1].time - requests[0].time).toBeGreaterThan(300)
  expect(existsSync(join(scene.folder, 'apply'))).toBe(false)
  expect(readJsonLines(plan).map((shape) => new Format('write-shape').check(shape, plan))).toEqual([
    {schema_version: '1.0', work_key: key(1), add: {genres: [HORROR]}},
  ])
})

test('--write needs credentials and an approval that matches, and sends nothing without them', async () => {
  const scene = await setScene(works(1))
  writeFiles(scene.home, {'.config/ol.ini': '[s3]\naccess = a-key\nsecret = a-secret\n'})
  expect(await scene.cli('apply', ['--write'], {OL_ACCESS_KEY: '', OL_SECRET_KEY: ''})).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('ol.ini go only to openlibrary.org'),
  })
  appendFileSync(join(scene.folder, 'run.json'), ' ')
  expect(await scene.cli('apply', ['--write'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('hashes do not match'),
  })
  expect(scene.proxy.requests).toEqual([])
})

test('the criteria come before the first save, a refused work gives status 3, and no secret is kept or shown', async () => {
  const scene = await setScene(works(2))
  const running = scene.start('apply', ['--write', '--json'])
  let cookie
  scene.proxy.fault = async ({records, headers}) => {
    if (!records) return
    await waitFor(() => running.output.stderr.includes('coverage:'), 5)
    cookie = headers.cookie.slice('session='.length)
    if (records.some((one) => one.key === key(2)))
      return {...FIREWALL, body: `Refused ${cookie} ${Object.values(KEYS)}`}
  }
  const {status, stdout, stderr} = await running.ended
  expect([status, JSON.parse(stdout).counts]).toMatchObject([3, {works: 1, set_aside: 1}])
  const files = [scene.folder, scene.home]
    .flatMap((root) => readdirSync(root, {recursive: true}).map((name) => join(root, name)))
    .filter((path) => statSync(path).isFile())
  const everything = [stdout, stderr, ...files.map((path) => readFileSync(path, 'utf8'))].join()
  expect(everything).toContain('[hidden]')
  for (const secret of [cookie, ...Object.values(KEYS)]) expect(everything).not.toContain(secret)
})

test('a flag beats the environment, which beats the config file, and each server has its own state', async () => {
  const scene = await setScene(works(1))
  const [flag, env, config] = [await serve(works(1)), await serve(works(1)), await serve(works(1))]
  const args = [
    'apply',
    scene.folder,
    '--write',
    '--config',
    scratchFile(`base_url = "${config.proxy.url}"\nrate = 500\n`),
  ]
  const run = (more, url) => tagsBot([...args, ...more], {home: scene.home, env: {...KEYS, TAGS_BOT_BASE_URL: url}})
  const saves = () => [flag, env, config].map(({proxy}) => proxy.saves().length)
  await run(['--base-url', flag.proxy.url], env.proxy.url)
  expect(saves()).toEqual([1, 0, 0])
  await run([], env.proxy.url)
  expect(saves()).toEqual([1, 1, 0])
  await run([], undefined)
  expect(saves()).toEqual([1, 1, 1])
  expect((await scene.cli('rollback', ['--write'])).stderr).toMatch(new RegExp(`has no journal for.*${flag.proxy.url}`))
})

test('a second apply is kept off the folder, and Ctrl-C lets the first end its batch', async () => {
  const scene = await setScene(works(4))
  const first = scene.start('apply', ['--write', '--batch-size', '2'])
  let second
  scene.proxy.onSaves(async () => {
    second = await scene.cli('apply', ['--write'])
    first.child.kill('SIGINT')
    await new Promise((resolve) => setTimeout(resolve, 200))
  })
  expect(await first.ended).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/Interrupted.*\n.*2 works.*resume/),
  })
  expect(second).toMatchObject({status: 1, stderr: expect.stringContaining('Another apply is at work')})
  expect((await scene.cli('apply', ['--write'])).stdout).toContain('Added 2 tags to 2 works')
  expect(revisions(scene, 4)).toEqual(new Set([2]))
})

test('a disk that fills up stops it cleanly, and it resumes past the torn line', async () => {
  const scene = await setScene(works(60))
  const args = [join(ROOT, 'bin/run.js'), 'apply', scene.folder, '--write', '--batch-size', '10', '--rate', '1000']
  const env = isolatedEnv({home: scene.home, env: {...KEYS, TAGS_BOT_BASE_URL: scene.proxy.url}})
  const child = spawn('bash', ['-c', 'ulimit -f 13; exec "$@"', 'bash', process.execPath, ...args], {env})
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, 'close')])
  expect([status, stderr]).toEqual([1, expect.stringMatching(/Cannot write .*journal.jsonl.*\n.*resume/)])
  expect(readFileSync(scene.paths.journal, 'utf8')).not.toMatch(/\n$/)

  await scene.apply()
  expect(revisions(scene, 60)).toEqual(new Set([2]))
  expect((await scene.rollback()).counts.works).toBe(60)
})

test('npm start goes from the examples to a rollback, and says where the report is', async () => {
  const child = spawn(process.execPath, [join(ROOT, 'scripts/demo.js')], {
    env: isolatedEnv(),
    stdio: ['ignore', 'pipe', 'ignore'],
  })
  const [stdout, [status]] = await Promise.all([text(child.stdout), once(child, 'close')])
  expect(status).toBe(0)
  expect(stdout).toMatch(/Added ([1-9]\d* tags) to[^]*Removed \1 from/)
  expect(stdout).not.toContain('Canonical query')
  expect(readFileSync(/The report is (.*)/.exec(stdout)[1], 'utf8')).toContain('<html')
  expect(readJsonFile(ROOT, 'demo/approved/approval.json').run_id).toBe('demo')
})
