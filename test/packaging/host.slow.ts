import {cpSync, readdirSync, readFileSync} from 'node:fs'
import {basename, join} from 'node:path'
import {gzipSync} from 'node:zlib'

import {describe, expect, jest, test} from '@jest/globals'

import {BUNDLED_PACKS} from '../support/arbitraries.js'
import {isolatedEnv} from '../support/cli.js'
import {proposalsIn, readJsonLines, ROOT, scratchFolder} from '../support/files.js'
import {commitAll, mustRun} from '../support/programs.js'
import {dumpOf} from '../support/works.js'

jest.setTimeout(900_000)

/** The machine's own npm settings, without those that `npm run` adds for this project. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_(local_|global_)?prefix)|^NODE_ENV$/.test(name),
  ),
)

async function packedHost() {
  const folder = scratchFolder()
  await mustRun('npm', ['pack', '--ignore-scripts', `--pack-destination=${folder}`], {cwd: ROOT, env})
  return join(folder, readdirSync(folder)[0])
}

/** The working files, so that the test needs no commit of them. */
function repository() {
  const copy = scratchFolder()
  cpSync(ROOT, copy, {recursive: true, filter: (path) => !['.git', 'node_modules', 'dist'].includes(basename(path))})
  return commitAll(copy)
}

describe.each([
  ['the packed host', packedHost],
  ['a git URL', repository],
])('npm install -g of %s', (_name, source) => {
  test('gives a command that runs the main job with the bundled packs', async () => {
    const prefix = scratchFolder()
    const cwd = scratchFolder({'dump.txt.gz': gzipSync(dumpOf(readJsonLines(ROOT, 'examples/works.jsonl')))})
    const flags = ['--global', `--prefix=${prefix}`, '--prefer-offline', '--no-audit', '--no-fund']
    await mustRun('npm', ['install', ...flags, await source()], {cwd, env})
    const installed = (...args: string[]) => mustRun(join(prefix, 'bin/tags-bot'), args, {cwd, env: isolatedEnv()})

    const {packs} = JSON.parse(await installed('packs', 'list', '--json'))
    expect(packs).toMatchObject(
      BUNDLED_PACKS.map(() => ({origin: 'bundled', status: 'ok', path: expect.stringContaining(prefix)})),
    )
    await installed('run', '--dump', 'dump.txt.gz', '--all', '--out', 'run')
    expect(proposalsIn(cwd, 'run').flatMap(({proposals}) => proposals.genres)).toContain('Horror')
    await installed('analyze', 'run', '--out', 'report')
    expect(readFileSync(join(cwd, 'report/report.html'), 'utf8')).toContain('Horror')
    await installed('packs', 'create', 'mine', '--type', 'genres')
    expect(await installed('plugins:install', './mine')).toContain('Installed')
  })
})

test('the host, the SDK and each pack would publish only what they need', async () => {
  const args = ['pack', '--dry-run', '--json', '--ignore-scripts', '--workspaces', '--include-workspace-root']
  const packages = JSON.parse(await mustRun('npm', args, {cwd: ROOT, env}))
  expect(packages).toHaveLength(BUNDLED_PACKS.length + 2)
  for (const {files} of packages) {
    const paths = files.map(({path}) => path)
    expect(paths).toEqual(expect.arrayContaining(['package.json', 'README.md', 'LICENSE']))
    const own = paths.filter((path) => !path.includes('/templates/'))
    expect(own.filter((path) => /(^|\/)(src|test|scripts)\/|tsconfig|\.tsbuildinfo$|\.map$/.test(path))).toEqual([])
  }
})
