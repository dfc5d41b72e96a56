import {existsSync} from 'node:fs'
import {join} from 'node:path'

import {afterAll, beforeAll, expect, test} from '@jest/globals'

import {jsonLines, proposalsIn, scratchFolder, writeFiles} from '../../support/files.js'
import {codePack, colorsPack} from '../../support/packs.js'
import {startRegistry} from '../../support/verdaccio.js'
import {work} from '../../support/works.js'
import {edit, newOperator} from './operator.js'

let registry
beforeAll(async () => {
  registry = await startRegistry()
})
afterAll(() => registry.close())

test('a pack is installed within a range, and updates stay within it, at the registry that was named', async () => {
  const pack = colorsPack()
  await registry.publish(pack)
  const {json} = newOperator()
  await json('plugins:install', 'pack-colors@^1', '--registry', registry.url)
  for (const version of ['1.1.0', '2.0.0']) await registry.publish(edit(pack, {version}))

  expect((await json('plugins:update')).packs).toMatchObject([{outcome: 'updated', version: '1.1.0'}])
  expect((await json('plugins:update')).packs).toMatchObject([
    {outcome: 'unchanged', notes: [expect.stringContaining('@^1')]},
  ])
})

test("a pack's dependencies are installed without their scripts, and a peer on the host is no obstacle", async () => {
  const trace = join(scratchFolder(), 'ran')
  const library = {name: 'favorite', version: '1.0.0', type: 'module', scripts: {postinstall: `echo ran > ${trace}`}}
  await registry.publish(scratchFolder({'package.json': library, 'index.js': 'export default "green"'}))
  const pack = codePack('', {name: 'favorites'})
  writeFiles(pack, {
    'index.js': `import favorite from 'favorite'
      export default ({rules}) => ({apply: (work) => rules.apply({...work, subjects: work.subjects.filter((text) => text.toLowerCase() === favorite)})})`,
  })
  await registry.publish(edit(pack, {dependencies: {favorite: '^1'}, peerDependencies: {'tags-bot': '*'}}))

  const cwd = scratchFolder({'works.jsonl': jsonLines([work(1, ['Red', 'Green'])])})
  const {run} = newOperator({cwd, env: {TAGS_BOT_NPM_REGISTRY: registry.url}})
  expect(await run('plugins:install', 'pack-favorites')).toMatchObject({status: 0})
  expect(await run('run', '--file', 'works.jsonl', '--pack', 'favorites', '--out', 'out')).toMatchObject({status: 0})
  expect(proposalsIn(cwd, 'out')).toMatchObject([{proposals: {colors: ['Green']}}])
  expect(existsSync(trace)).toBe(false)
})

test('a name that the registry lacks gets one clear message', async () => {
  const {status, stderr} = await newOperator().run('plugins:install', 'pack-nothing', '--registry', registry.url)
  expect(status).toBe(1)
  expect(stderr).toMatch(/^Error: Cannot get the pack pack-nothing: .*Check the name.*\n$/)
})
