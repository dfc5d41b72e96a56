import {existsSync, readdirSync, symlinkSync} from 'node:fs'
import {basename, dirname, join} from 'node:path'

import {expect, test} from '@jest/globals'

import {tagsBot} from '../../support/cli.js'
import {scratchFile, scratchFolder} from '../../support/files.js'
import {commitAll, mustRun} from '../../support/programs.js'
import {firstRule, manifest, packageJson, soundPack} from '../edits.js'

async function check(args: string[], options = {}) {
  const {status, stdout} = await tagsBot(['packs', 'check', ...args, '--json'], options)
  return {status, ...JSON.parse(stdout)}
}

async function tarballOf(folder: string) {
  const tarball = join(scratchFolder(), 'pack.tgz')
  await mustRun('tar', ['-czf', tarball, basename(folder)], {cwd: dirname(folder)})
  return tarball
}

test('a fault is printed with its path, line, place and cure, and the status is 1', async () => {
  const {status, stdout} = await tagsBot(['packs', 'check', '.'], {cwd: soundPack(firstRule({tag: 'redd'}))})
  expect(status).toBe(1)
  expect(stdout).toMatch(/^error: rules.json:6 at \/rules\/0\/tag: "redd" is not a slug.*Did you mean "red"\?\n/)
  expect(stdout).not.toContain('::error')
})

test('on GitHub it annotates the file, and keeps --json clean', async () => {
  const pack = soundPack(firstRule({tag: '50%\n::notice::x'}))
  const options = {cwd: pack, env: {GITHUB_ACTIONS: 'true', GITHUB_WORKSPACE: dirname(pack)}}
  const annotation = `::error file=${basename(pack)}/rules.json,line=6,title=rules.json at /rules/0/tag::"50%25%0A::notice`
  const {stdout} = await tagsBot(['packs', 'check', '.'], options)
  expect(stdout.split('\n').filter((line) => line.startsWith('::'))).toEqual([expect.stringContaining(annotation)])

  const asJson = await tagsBot(['packs', 'check', '.', '--json'], options)
  expect(JSON.parse(asJson.stdout).ok).toBe(false)
  expect(asJson.stderr).toContain(annotation)
})

const code = {...manifest({code: 'index.js'}), 'index.js': 'import "./table.js"', 'table.js': ''}

test.each([
  ['rules.json', [{'.npmignore': 'rules.json'}]],
  ['table.js', [code, packageJson({files: ['*.json', 'index.js']})]],
])('it finds that npm would not publish %s', async (file, edits) => {
  expect(await check([soundPack(...edits)])).toMatchObject({
    status: 1,
    problems: [{file: 'package.json', cause: `npm would not publish ${file}, which the pack needs`}],
  })
})

test('it checks a tarball against a git tag, runs no code or script, and leaves nothing behind', async () => {
  const [trace, temporary] = [join(scratchFolder(), 'ran'), scratchFolder()]
  const scripts = {prepare: `echo > ${trace}`, prepack: `echo > ${trace}`}
  const traced = [code, {'table.js': `(await import('node:fs')).writeFileSync('${trace}', '')`}, packageJson({scripts})]
  const old = soundPack(...traced)
  const url = await commitAll(old)
  await mustRun('git', ['tag', 'v1.0.0'], {cwd: old})
  const tarball = await tarballOf(soundPack(...traced, firstRule({id: 'crimson'})))

  const report = await check([tarball, '--against', `${url}#v1.0.0`], {env: {TMPDIR: temporary}})
  expect(report).toMatchObject({status: 1, against: {version: '1.0.0', needs: 'major'}})
  expect(await check([old])).toMatchObject({status: 0})
  expect(existsSync(trace)).toBe(false)
  expect(readdirSync(temporary).filter((name) => name.startsWith('tags-bot'))).toEqual([])
})

test('a tarball with a link in it is refused', async () => {
  const pack = soundPack()
  symlinkSync(scratchFile('{}'), join(pack, 'link.json'))
  expect((await check([await tarballOf(pack)])).error.message).toContain('holds a link')
})

test.each([
  ['a path that does not exist', () => ['./nothing'], /no such file or folder/],
  ['a file that is no tarball', () => [scratchFile('hello', 'a.tgz')], /npm pack/],
  ['an old release that is no pack', () => [soundPack(), '--against', scratchFolder()], /Cannot compare/],
])('%s gets a clear error', async (_, args, message) => {
  expect(await check(args())).toMatchObject({status: 1, error: {message: expect.stringMatching(message)}})
})
