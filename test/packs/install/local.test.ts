import {cpSync, existsSync, readdirSync, readFileSync, rmSync} from 'node:fs'
import {join} from 'node:path'

import {describe, expect, test} from '@jest/globals'

import {isolatedEnv} from '../../support/cli.js'
import {ROOT, scratchFolder, writeFiles} from '../../support/files.js'
import {codePack, colorsPack} from '../../support/packs.js'
import {commitAll, mustRun} from '../../support/programs.js'
import {edit, newOperator} from './operator.js'

describe('plugins:install', () => {
  test('takes a relative tarball, a relative file: folder and a git URL, and registers each', async () => {
    const cwd = scratchFolder()
    await mustRun('npm', ['pack', colorsPack()], {cwd, env: isolatedEnv()})
    cpSync(colorsPack({name: 'inks', type: 'inks'}), join(cwd, 'my inks'), {recursive: true})
    const repository = await commitAll(colorsPack({name: 'dyes', type: 'dyes'}))
    const {run, json} = newOperator({cwd})

    expect(await run('plugins:install', './pack-colors-1.0.0.tgz')).toMatchObject({status: 0, stderr: ''})
    expect(await run('plugins', 'add', 'file:my inks', repository)).toMatchObject({status: 0})
    rmSync(join(cwd, 'my inks'), {recursive: true})

    const {packs} = await json('packs', 'list')
    expect(packs.filter(({origin}) => origin === 'installed')).toMatchObject(
      ['colors', 'dyes', 'inks'].map((name) => ({name, status: 'ok'})),
    )
    expect((await run('explain', 'Red', '--type', 'inks')).stdout).toContain('inks/red')
  })

  test("runs none of a pack's scripts, and none of its code", async () => {
    const trace = join(scratchFolder(), 'ran')
    const names = ['preinstall', 'install', 'postinstall', 'prepare', 'prepack', 'postpack']
    const pack = edit(codePack(''), {
      scripts: Object.fromEntries(names.map((name) => [name, `echo ${name} >> ${trace}`])),
    })
    writeFiles(pack, {'index.js': `(await import('node:fs')).writeFileSync(${JSON.stringify(trace)}, 'code')`})
    const {run} = newOperator()
    for (const source of [pack, await commitAll(pack)]) {
      expect(await run('plugins:install', source)).toMatchObject({
        status: 0,
        stdout: expect.stringContaining('your rights'),
      })
    }
    expect(existsSync(trace)).toBe(false)
  })

  test('refuses a pack that could not run, with the reason, and keeps the working version', async () => {
    const {run, listed, dataFolder} = newOperator()
    await run('plugins:install', colorsPack())
    const badRules = {'rules.json': {schema_version: '1.0', rules: [{id: 'x', tag: 'pink', match: {part: ['pink']}}]}}
    const faults = [
      [edit(colorsPack(), {tagsBot: {apiVersion: '^9.0.0'}}), 'needs the pack interface ^9.0.0'],
      [edit(colorsPack(), {engines: {node: '>=99'}}), 'needs Node.js >=99'],
      [edit(colorsPack(), {files: ['vocabulary.json', 'schema.json']}), 'rules.json'],
      [edit(colorsPack(), {dependencies: {missing: 'file:missing.tgz'}}), 'npm could not install it'],
      [colorsPack({files: badRules}), '"pink"'],
    ]
    for (const [pack, reason] of faults) {
      const {status, stderr} = await run('plugins:install', edit(pack, {version: '2.0.0'}))
      expect(status).toBe(1)
      expect(stderr).toContain(reason)
      expect(stderr).toContain('Version 1.0.0 stays in place.')
    }
    expect(await listed('colors')).toMatchObject({version: '1.0.0', status: 'ok'})
    expect(readdirSync(join(dataFolder, 'packs'))).toHaveLength(1)
  })

  test('refuses a package that is no pack, a missing path, and a pack that clashes with the one before it', async () => {
    const {run, listed} = newOperator()
    const plain = scratchFolder({'package.json': {name: 'plain', version: '1.0.0'}})
    expect(await run('plugins:install', plain)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('not a rule pack'),
    })
    expect(await run('plugins:install', './none.tgz')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('no such file'),
    })
    expect(await run('plugins:install', colorsPack(), edit(colorsPack(), {name: 'another'}))).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('Installed colors'),
      stderr: expect.stringContaining('is taken by the package pack-colors'),
    })
    expect(await listed('colors')).toMatchObject({package: 'pack-colors', status: 'ok'})
  })

  test('shows that a pack hides a bundled one, which comes back when it goes', async () => {
    const copy = scratchFolder()
    cpSync(join(ROOT, 'plugins/pack-moods'), copy, {recursive: true})
    const {run, listed} = newOperator()
    const {version} = await listed('moods')

    const {stdout} = await run('plugins:install', edit(copy, {version: '0.9.0'}))
    expect(stdout).toContain(`hides the bundled ${version}, which is newer`)
    expect((await run('packs', 'list')).stdout).toMatch(/moods +0\.9\.0 .*installed: .*hides the bundled/)
    expect((await run('plugins:uninstall', 'moods')).stdout).toContain('is back in use')
    expect(await listed('moods')).toMatchObject({version, origin: 'bundled', hides_bundled: null})
    expect(await run('plugins:uninstall', 'moods')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('is bundled'),
    })
  })

  test('leaves a damaged list of packs, and the packs, as they are', async () => {
    const {run, dataFolder} = newOperator()
    await run('plugins:install', colorsPack())
    writeFiles(dataFolder, {'package.json': '{"oclif": '})
    expect(await run('plugins:install', colorsPack())).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Cannot read the list of installed packs'),
    })
    expect(readFileSync(join(dataFolder, 'package.json'), 'utf8')).toBe('{"oclif": ')
    expect(readdirSync(join(dataFolder, 'packs'))).toHaveLength(1)
  })
})

test('plugins:update follows a folder and a git URL, and goes on past a pack that it refuses', async () => {
  const [colors, inks, dyes, gone] = ['colors', 'inks', 'dyes', 'gone'].map((name) => colorsPack({name, type: name}))
  const {run, json} = newOperator()
  await run('plugins:install', colors, inks, await commitAll(dyes), gone)
  edit(colors, {version: '2.0.0', tagsBot: {apiVersion: '^9.0.0'}})
  edit(inks, {version: '1.1.0'})
  await commitAll(edit(dyes, {version: '1.2.0'}))
  rmSync(gone, {recursive: true})

  const {status, stdout} = await run('plugins:update', '--json')
  expect(status).toBe(1)
  expect(JSON.parse(stdout).packs).toMatchObject([
    {name: 'colors', outcome: 'refused', version: '1.0.0'},
    {name: 'inks', outcome: 'updated', version: '1.1.0'},
    {name: 'dyes', outcome: 'updated', version: '1.2.0', previous_version: '1.0.0'},
    {name: 'gone', outcome: 'unchanged', version: '1.0.0'},
  ])
  expect((await json('plugins:update', 'inks')).packs).toMatchObject([{outcome: 'unchanged'}])
})

describe('plugins:link', () => {
  test('takes the place of an installed pack, shows each edit, and leaves the folder when it is unlinked', async () => {
    const pack = colorsPack()
    const {run, listed} = newOperator({cwd: pack})
    await run('plugins:install', pack)
    expect(await run('plugins:link')).toMatchObject({
      status: 0,
      stderr: '',
      stdout: expect.stringContaining('the installed 1.0.0'),
    })

    writeFiles(pack, {
      'rules.json': {schema_version: '1.0', rules: [{id: 'ruby', tag: 'red', match: {part: ['ruby']}}]},
    })
    expect((await run('explain', 'Ruby', '--type', 'colors')).stdout).toContain('colors/ruby')
    expect(await run('plugins:unlink')).toMatchObject({status: 0})
    expect(await listed('colors')).toBeUndefined()
    expect(existsSync(join(pack, 'rules.json'))).toBe(true)
  })

  test('links a pack that cannot run and says why, but not a folder without a pack', async () => {
    const {run, listed} = newOperator()
    const pack = edit(colorsPack(), {tagsBot: {apiVersion: '^9.0.0'}})
    expect(await run('plugins:link', pack)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('cannot run yet'),
    })
    expect(await listed('colors')).toMatchObject({origin: 'linked', status: 'incompatible'})
    expect(await run('plugins:link')).toMatchObject({status: 1, stderr: expect.stringContaining('no package.json')})
  })

  test('a link whose folder is gone can still be removed', async () => {
    const {run, json} = newOperator()
    const pack = colorsPack()
    await run('plugins:link', pack)
    rmSync(pack, {recursive: true})
    expect((await json('plugins:reset')).packs).toMatchObject([{package: 'pack-colors', outcome: 'uninstalled'}])
    expect(await run('packs', 'list')).toMatchObject({status: 0, stderr: ''})
  })
})
