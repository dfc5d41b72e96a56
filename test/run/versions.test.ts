import {createHash} from 'node:crypto'
import {cpSync, readdirSync, readFileSync} from 'node:fs'
import {join} from 'node:path'

import {describe, expect, test} from '@jest/globals'

import {findProposals} from '../../src/index.js'
import {BUILT_IN_DEFINITIONS} from '../../src/kit/contexts/built-in/index.js'
import {MATCHER_VERSION} from '../../src/kit/matcher-version.js'
import {Vocabulary} from '../../src/kit/vocabulary.js'
import {versionsOf} from '../../src/packs/load/mapping-version.js'
import {lockFolder} from '../../src/storage/lock.js'
import {tagsBot} from '../support/cli.js'
import {jsonLines, proposalsIn, readJsonFile, ROOT, scratchFile, scratchFolder, writeFiles} from '../support/files.js'
import {colorWorks, runColors, withoutRun} from '../support/run.js'

describe("a pack's versions", () => {
  const file = () => ({
    lists: {warm: ['red', '{@deep}'], deep: ['crimson']},
    signals: {sea: {description: 'the sea', match: {words: ['sea']}}},
    rules: [
      {id: 'listed', tag: 'red', match: {words: ['{@warm}']}},
      {id: 'young', tag: 'green', match: {words: ['green']}, needs: [{not: 'juvenile-heading'}]},
      {id: 'backed', tag: 'green', match: {words: ['lime']}, needs: [{count: 'support', at_least: 2}]},
      {id: 'wet', tag: 'blue', match: {words: ['blue'], with: {signal: ['sea']}}},
      {id: 'after', tag: 'blue', match: {words: ['navy']}, unless: ['rule:listed']},
    ],
  })
  const versions = (rules, reads) =>
    versionsOf(
      {manifest: {outputTypes: ['colors'], reads}, rules: [{path: 'rules.json', file: rules}], data: {}},
      new Vocabulary(),
    )
  const changesFrom = (before, after) => [
    after.mappingVersion !== before.mappingVersion,
    [...after.ruleVersions].filter(([id, version]) => version !== before.ruleVersions.get(id)).map(([id]) => id),
  ]

  test.each([
    ['a list within a list', ({lists}) => lists.deep.push('ruby'), ['listed', 'after']],
    ['a signal', ({signals}) => signals.sea.match.words.push('ocean'), ['wet']],
    ['a rule that another counts as support', ({rules}) => rules[1].match.words.push('jade'), ['young', 'backed']],
    ['a rule beside others of its tag', ({rules}) => rules[3].match.words.push('azure'), ['wet']],
    ['a description', ({rules}) => (rules[0].description = 'Reds'), []],
  ])('follow an edit to %s', (_what, edit, rules) => {
    const edited = file()
    edit(edited)
    expect(changesFrom(versions(file()), versions(edited))).toEqual([true, rules])
  })

  test('follow the fields that the pack reads, but not their order', () => {
    const [plain, both] = [versions(file()), versions(file(), ['subjects', 'edition_subjects'])]
    expect(changesFrom(plain, both)[1]).toEqual(file().rules.map(({id}) => id))
    expect(changesFrom(both, versions(file(), ['edition_subjects', 'subjects']))[1]).toEqual([])
  })

  test("follow an edit to a rival's rule", () => {
    const weighed = file()
    weighed.rules[1].needs = [{weigh: 'support', against: [{rivals: ['blue']}]}]
    const before = versions(weighed)
    weighed.rules[3].match.words.push('azure')
    expect(changesFrom(before, versions(weighed))).toEqual([true, ['young', 'wet']])
  })

  test.each([
    ['juvenile-heading', true, ['young']],
    ['nonfiction-heading', false, []],
  ])('follow the built-in %s only if the pack comes to name it', (name, ...changes) => {
    const before = versions(file())
    const {match} = BUILT_IN_DEFINITIONS.find(({signals}) => signals?.[name]).signals[name]
    match.tag = []
    const after = versions(file())
    delete match.tag
    expect(changesFrom(before, after)).toEqual(changes)
  })
})

const source = ['--file', scratchFile(jsonLines(colorWorks(40)))]
const shards = Promise.all(['1/2', '2/2'].map(async (shard) => (await runColors([...source, '--shard', shard])).out))

function copyWith(folder: string, edit) {
  const copy = scratchFolder()
  cpSync(folder, copy, {recursive: true})
  const manifest = readJsonFile(copy, 'run.json')
  edit(manifest)
  writeFiles(copy, {'run.json': manifest})
  return copy
}

test.each([
  [(run) => run.matcher_version++, `the matcher was version ${MATCHER_VERSION + 1}, not version ${MATCHER_VERSION}`],
  [(run) => (run.packs[0].mapping_version = 'other'), 'the mapping version of colors was other'],
  [(run) => (run.types.colors.tags[0].label = 'Scarlet'), 'the vocabulary of colors has changed'],
  [(run) => (run.since = '2026-01-01T00:00:00Z'), '--since was 2026-01-01'],
])('shards are not joined, nor a run resumed, across a change (%#)', async (edit, message) => {
  const [first, second] = await shards
  const out = copyWith(first, edit)
  await expect(findProposals([out, second])).rejects.toThrow(message)
  expect(await runColors([...source, '--shard', '1/2', '--resume'], {out})).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(message),
  })
})

test("shards of format 1.0 are told apart by the host's version", async () => {
  const older = (folder, version) =>
    copyWith(folder, (run) => Object.assign(run, {matcher_version: undefined, host_version: version}))
  const [first, second] = await shards
  expect((await findProposals([older(first, '0.1.0'), older(second, '0.1.0')])).gaps).toEqual([])
  await expect(findProposals([older(first, '0.1.0'), older(second, '0.1.1')])).rejects.toThrow(
    'that of tags-bot 0.1.0, not that of tags-bot 0.1.1',
  )
})

test('a shard that reached its --limit is a gap, and one that did not is whole', async () => {
  const [first] = await shards
  const limited = async (limit: string) => (await runColors([...source, '--shard', '2/2', '--limit', limit])).out
  expect((await findProposals([first, await limited('39')])).gaps).toEqual([])
  const approve = ['approve', first, await limited('3'), '--all', '--json', '--out', 'approved']
  expect(await tagsBot(approve)).toMatchObject({status: 1, stderr: expect.stringContaining('stopped at --limit 3')})
  expect(JSON.parse((await tagsBot([...approve, '--allow-incomplete'])).stdout).incomplete).toEqual([
    expect.stringMatching(/^Shard 2\/2 .* --limit 3/),
  ])
})

test('a second --resume leaves alone a run that was finished while it waited for the lock', async () => {
  const {out: finished} = await runColors(source)
  const out = copyWith(finished, (run) => (run.complete = false))
  const lock = await lockFolder(out, 'run')
  const second = runColors([...source, '--resume'], {out})
  await new Promise((resolve) => setTimeout(resolve, 4000))
  cpSync(join(finished, 'run.json'), join(out, 'run.json'))
  await lock.release()
  expect(await second).toMatchObject({status: 0, stderr: expect.stringContaining('complete already')})
  expect(proposalsIn(out)).toEqual(proposalsIn(finished))
})

test('an unfinished run of format 1.0 resumes from the top, and keeps what it had written', async () => {
  const fixtures = join(ROOT, 'test/fixtures/formats/1.0')
  const [folder, out] = [scratchFolder(), scratchFolder()]
  cpSync(join(fixtures, 'config'), folder, {recursive: true})
  cpSync(join(fixtures, 'unfinished-run'), out, {recursive: true})
  const run = (...args) => tagsBot(['run', '--config', join(folder, 'run.toml'), '--format', 'jsonl.gz', ...args])
  expect(await run('--out', out, '--resume')).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('starts again from the top'),
  })
  await run()
  expect(withoutRun(proposalsIn(out))).toEqual(withoutRun(proposalsIn(folder, 'out')))
  expect((await findProposals(out)).gaps).toEqual([])
  const contentOf = (path) =>
    readdirSync(path).map((name) => [
      name,
      createHash('sha256')
        .update(readFileSync(join(path, name)))
        .digest('hex'),
    ])
  expect(contentOf(join(out, 'before-upgrade'))).toEqual(contentOf(join(fixtures, 'unfinished-run')))
})

test('so does one that an older matcher began, beside what an earlier upgrade kept', async () => {
  const fixtures = join(ROOT, 'test/fixtures/formats/1.0')
  const folder = scratchFolder()
  cpSync(join(fixtures, 'config'), folder, {recursive: true})
  const out = copyWith(join(fixtures, 'unfinished-run'), (run) => Object.assign(run, {matcher_version: 2}))
  writeFiles(out, {'before-upgrade/run.json': 'kept'})
  const args = ['--config', join(folder, 'run.toml'), '--format', 'jsonl.gz', '--out', out, '--resume']
  expect((await tagsBot(['run', ...args])).stderr).toContain('starts again from the top')
  expect((await findProposals(out)).gaps).toEqual([])
  expect(readdirSync(join(out, 'before-upgrade-2'))).toEqual(readdirSync(join(fixtures, 'unfinished-run')))
  expect(readFileSync(join(out, 'before-upgrade/run.json'), 'utf8')).toBe('kept')
})
