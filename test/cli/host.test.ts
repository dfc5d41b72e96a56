import {readdirSync, readFileSync, symlinkSync} from 'node:fs'
import {join} from 'node:path'

import {expect, test} from '@jest/globals'

import {isolatedEnv, tagsBot} from '../support/cli.js'
import {ROOT, scratchFolder} from '../support/files.js'
import {mustRun} from '../support/programs.js'

const commands = readdirSync(join(ROOT, 'src/commands'), {recursive: true})
  .filter((path) => path.endsWith('.ts'))
  .map((path) => path.slice(0, -'.ts'.length).replace('/', ' '))

test.each(commands)('%s has help, with examples that use only its own flags', async (command) => {
  const {status, stdout} = await tagsBot([...command.split(' '), '--help'], {env: {OCLIF_COLUMNS: '400'}})
  const [reference, examples] = stdout.split('\nEXAMPLES\n')
  expect(status).toBe(0)
  expect(examples).toContain('$ tags-bot')
  for (const flag of examples.match(/(?<= )--[a-z-]+/g) ?? [])
    expect(reference.replaceAll('[no-]', '')).toContain(flag.replace('no-', ''))
})

test('a mistyped command is wrong usage, and gets a suggestion', async () => {
  expect(await tagsBot(['explian'])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/Did you mean "explain"\?/),
  })
})

test('a mistyped flag is wrong usage, and gets a suggestion', async () => {
  expect(await tagsBot(['run', '--matched-onyl'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Did you mean "--matched-only"?'),
  })
})

test('shell completion knows the commands and their flags', async () => {
  const home = scratchFolder()
  await tagsBot(['autocomplete', '--refresh-cache'], {home, env: {XDG_CACHE_HOME: home}})
  const script = readFileSync(join(home, 'tags-bot/autocomplete/functions/bash/tags-bot.bash'), 'utf8')
  expect(script).toMatch(/^run .*--matched-only/m)
})

test('the library is typed, and classifies without the command line', async () => {
  const program = `import {loadClassifier, parseWork, type Proposal} from 'tags-bot'
    const run = {run_id: 'mine', created_at: '2026-01-01T00:00:00Z', source_mode: 'file', input_ref: 'memory'}
    const classifier = await loadClassifier([${JSON.stringify(join(ROOT, 'plugins/pack-genres'))}], run)
    const parsed = parseWork({key: '/works/OL1W', subjects: ['Horror tales']}, classifier.furtherFields)
    if (parsed.fault !== undefined) throw new Error(parsed.fault)
    const proposal: Proposal = await classifier.classify(parsed.work)
    // @ts-expect-error A proposal has no such field.
    void proposal.nothing
    console.log(JSON.stringify(proposal.proposals))`
  const cwd = scratchFolder({'package.json': {type: 'module'}, 'main.ts': program, 'node_modules/.keep': ''})
  symlinkSync(ROOT, join(cwd, 'node_modules/tags-bot'))
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2023', '--skipLibCheck']
  await mustRun(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags, 'main.ts'], {cwd})
  expect(await mustRun(process.execPath, ['main.js'], {cwd, env: isolatedEnv()})).toBe('{"genres":["Horror"]}\n')
})
