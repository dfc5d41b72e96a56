import {spawnSync} from 'node:child_process'
import {appendFileSync, existsSync, readFileSync, rmSync, writeFileSync} from 'node:fs'
import {join} from 'node:path'

import {beforeAll, describe, expect, test} from '@jest/globals'

import {findProposals} from '../../src/index.js'
import {isolatedEnv, startTagsBot, waitFor} from '../support/cli.js'
import {jsonLines, proposalsIn, readJsonFile, ROOT, scratchFile, scratchFolder, writeFiles} from '../support/files.js'
import {codePack, colorsPack, homeWithPacks} from '../support/packs.js'
import {colorWorks, FIXED_TIME, runColors} from '../support/run.js'
import {dumpOf} from '../support/works.js'

const works = colorWorks(6000, {description: 'x'.repeat(900)})
const withBadLine = (text: string) => text.replace('\n', '\nbad\n').concat('bad too\n')
const sources = {
  '--dump': scratchFile(withBadLine(dumpOf(works))),
  '--file': scratchFile(withBadLine(jsonLines(works))),
}

// While the gate file exists, the pack is slow at one work, so that a checkpoint falls due, and then waits at a later one.
const gate = join(scratchFolder(), 'gate')
const pack = codePack(
  `const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms))
  const isGated = () => process.getBuiltinModule('node:fs').existsSync(${JSON.stringify(gate)})
  if (work.title === 'Work 2501' && isGated()) return sleep(1500).then(() => rules.apply(work))
  if (work.title === 'Work 4501' && isGated()) return sleep(600_000)
  return rules.apply(work)`,
)
const home = homeWithPacks({colors: pack})
const contentOf = (out: string) => ({
  proposals: JSON.stringify(proposalsIn(out)),
  rejects: readFileSync(join(out, 'rejects.jsonl'), 'utf8'),
  counts: readJsonFile(out, 'run.json').counts,
})

async function stopMidway(source: string[], signal: string) {
  const out = join(scratchFolder(), 'out')
  writeFileSync(gate, '')
  const {child, ended} = startTagsBot(['run', '--pack', 'colors', '--out', out, '--workers', '1', ...source], {
    home,
    env: FIXED_TIME,
  })
  await waitFor(() => existsSync(join(out, 'checkpoint.json')))
  child.kill(signal)
  const result = await ended
  rmSync(gate)
  return {out, ...result}
}

describe.each(Object.entries(sources))('--resume of %s', (flag, path) => {
  let unbroken
  beforeAll(async () => {
    unbroken = contentOf((await runColors([flag, path], {pack})).out)
  })

  async function expectToResume(out: string) {
    expect(readJsonFile(out, 'run.json').complete).toBe(false)
    expect((await findProposals(out)).gaps).toEqual([expect.stringContaining('unfinished')])
    expect((await runColors([flag, path, '--resume'], {pack, out})).status).toBe(3)
    expect(contentOf(out)).toEqual(unbroken)
    expect(readJsonFile(out, 'run.json').complete).toBe(true)
  }

  test('after Ctrl-C gives what an unbroken run gives', async () => {
    const {out, status, stderr} = await stopMidway([flag, path], 'SIGINT')
    expect([status, stderr]).toEqual([1, expect.stringContaining('--resume')])
    await expectToResume(out)
  })

  test('after kill -9 in the middle of a write gives what an unbroken run gives', async () => {
    const {out} = await stopMidway([flag, path], 'SIGKILL')
    for (const name of ['proposals-00000.jsonl.gz', 'proposals-00001.jsonl.gz', 'rejects.jsonl'])
      appendFileSync(join(out, name), 'torn')
    await expectToResume(out)
  })

  test('after the disk refused a write gives what an unbroken run gives', async () => {
    // A limit on the size of files fails a write halfway, as a full disk does, and needs no rights.
    const out = join(scratchFolder(), 'out')
    const command = [process.execPath, join(ROOT, 'bin/run.js'), 'run', '--pack', 'colors', '--out', out, flag, path]
    const {status, stderr} = spawnSync('bash', ['-c', 'ulimit -f 30; exec "$@"', '-', ...command], {
      env: isolatedEnv({home, env: FIXED_TIME}),
      encoding: 'utf8',
    })
    expect([status, stderr]).toEqual([1, expect.stringMatching(/Cannot write .*proposals-00000/)])
    await expectToResume(out)
  })
})

test('--resume refuses when the input, a mapping or a setting has changed', async () => {
  const {out} = await stopMidway(['--dump', sources['--dump']], 'SIGTERM')
  const edited = scratchFile(readFileSync(sources['--dump'], 'utf8').replace('Work 3000', 'Work 3OOO'))
  const attempts = [
    [['--dump', edited], pack, /input has changed/],
    [['--dump', sources['--dump']], colorsPack(), /mapping version of colors/],
    [['--dump', sources['--dump'], '--matched-only'], pack, /--matched-only was off/],
  ]
  for (const [args, usedPack, message] of attempts) {
    expect(await runColors([...args, '--resume'], {pack: usedPack, out})).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(message),
    })
  }
})

test('--resume starts a run that is not there, and leaves a complete one alone', async () => {
  const args = ['--file', scratchFile(jsonLines(works.slice(0, 4))), '--resume']
  const {out} = await runColors(args)
  expect(await runColors(args, {out})).toMatchObject({status: 0, stderr: expect.stringContaining('complete already')})
  expect(proposalsIn(out)).toHaveLength(3)
})

test('shards split a dump and a file alike, with every work and every bad line in just one', async () => {
  const shards = async (flag: string) => {
    const folders = []
    for (const shard of ['1/3', '2/3', '3/3'])
      folders.push((await runColors([flag, sources[flag], '--shard', shard])).out)
    return folders
  }
  const keys = (folders) => folders.map((out) => proposalsIn(out).map(({work}) => work.work_key))
  const [ofDump, ofFile] = [await shards('--dump'), await shards('--file')]
  expect(keys(ofFile)).toEqual(keys(ofDump))
  expect(keys(ofDump).flat().sort()).toEqual(
    works
      .filter(({subjects}) => subjects.length)
      .map(({key}) => key)
      .sort(),
  )
  expect(Math.min(...keys(ofDump).map(({length}) => length))).toBeGreaterThan(1400)
  expect(ofDump.map((out) => readJsonFile(out, 'run.json').counts.rejected)).toEqual([2, 0, 0])

  expect((await findProposals(ofDump)).gaps).toEqual([])
  expect((await findProposals([ofDump[0], ofDump[2]])).gaps).toEqual([expect.stringContaining('Shard 2/3 is missing')])
  await expect(findProposals([ofDump[0], ofFile[1]])).rejects.toThrow(/does not belong/)
  const twin = scratchFolder()
  writeFiles(twin, {'run.json': {...readJsonFile(ofDump[0], 'run.json'), files: []}})
  await expect(findProposals([...ofDump, twin])).rejects.toThrow(/Shard 1\/3 is repeated/)
})

test.each([
  ['exits', 'process.exit(7)', /crashed in the pack colors/],
  [
    'throws from a timer',
    `return new Promise(() => setTimeout(() => { throw new Error('late') }))`,
    /crashed in the pack colors: late/,
  ],
  ['loops for ever', 'for (;;);', /hung in the pack colors/],
  ['never answers', 'return new Promise(() => {})', /hung in the pack colors/],
])("a pack that %s fails the run with the pack's name", async (_what, fault, message) => {
  const faulty = codePack(`if (work.title === 'Work 3001') { ${fault} }; return rules.apply(work)`)
  const args = ['--dump', sources['--dump'], '--pack', 'content_formats', '--workers', '1', '--pack-timeout', '5']
  const {status, stderr, out} = await runColors(args, {pack: faulty})
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)])
  expect(readJsonFile(out, 'run.json')).toMatchObject({complete: false, failure: expect.stringMatching(message)})
})
