import {readFileSync} from 'node:fs'
import {join} from 'node:path'

import {expect, test} from '@jest/globals'

import {loadClassifier, parseWork} from '../../../src/index.js'
import {readCsvTable} from '../../../src/input/csv.js'
import {checkFolder} from '../../../src/packs/check/check-pack.js'
import {vocabulariesBeside} from '../../../src/packs/load/installed.js'
import {readRelease} from '../../../src/packs/release/release.js'
import {testPack} from '../../../dist/packs/testing/test-pack.js'
import {Format} from '../../../src/schemas/format.js'
import {RUN} from '../../support/classify.js'
import {tagsBot} from '../../support/cli.js'
import {
  describeWithSampleData,
  readJsonLines,
  ROOT,
  SAMPLE_DATA,
  scratchFolder,
  writeFiles,
} from '../../support/files.js'
import {edited, installed, manifest, soundPack} from '../edits.js'
import {GENRES, tablePack} from './tables.js'

test('the first screen of docs/packs.md works as it is written', async () => {
  const [table, commands, row, output] = [
    ...readFileSync(join(ROOT, 'docs/packs.md'), 'utf8').matchAll(/^```\w*\n([^`]*)```$/gm),
  ].map(([, block]) => block)
  const options = {cwd: scratchFolder({'subjects.csv': table}), home: scratchFolder()}
  const steps = commands
    .trim()
    .split('\n')
    .map((line) =>
      line
        .match(/"[^"]*"|\S+/g)
        .slice(1)
        .map((word) => word.replaceAll('"', '')),
    )
  expect(steps).toHaveLength(3)
  const results = []
  for (const step of steps) results.push(await tagsBot(step, options))
  expect(results).toMatchObject(steps.map(() => ({status: 0, stderr: ''})))
  expect(results[2].stdout).toContain('No tag is proposed.')

  const path = `${steps[1].at(-1)}/mappings.csv`
  writeFiles(options.cwd, {[path]: readFileSync(join(options.cwd, path), 'utf8') + row})
  expect(await tagsBot(steps[2], options)).toEqual({status: 0, stdout: output, stderr: ''})
})

test('a table in format 1.0 opens whole', async () => {
  const pack = join(ROOT, 'test/fixtures/formats/1.1/table-pack')
  for (const {values} of await readCsvTable(join(pack, 'mappings.csv'), ['subject', 'tag'])) {
    expect(new Format('mapping-row').problemIn(Object.fromEntries(values), '')).toBeUndefined()
  }
  expect(await checkFolder(pack, [], {isUnpacked: true})).toMatchObject({
    problems: [],
    warnings: [{file: 'vocabulary.json'}, {line: 5}],
  })
  expect(await testPack(pack, [])).toMatchObject({ok: true, passed: 6, untested_rules: []})
  expect([...(await readRelease(pack, '')).rules.keys()]).toEqual([
    'desert.table',
    'desert.table.if-fiction',
    'desert.table.not-nonfiction',
    'desert.table.unguarded',
    'oasis.table.not-nonfiction',
  ])
})

test('a table of a later format is refused', async () => {
  const pack = await tablePack('Rot,red')
  edited(pack.folder, manifest({table: {path: 'mappings.csv', schema_version: '2.0'}}))
  expect((await pack.check()).problems).toMatchObject([{place: '/tagsBot/table', cure: 'Upgrade tags-bot.'}])
})

test('a context and an exception hold for their own row alone', async () => {
  const pack = await tablePack(
    'subject,tag,context,except\nRot,red,fiction\nRouge,red,,Cosmetics\nRojo,red\nBlau,blue,not fiction',
  )
  const classify = await pack.classifier()
  expect(await classify('Rot')).toEqual({gives: [], withheld: [expect.stringContaining('needs context')]})
  expect(await classify('Rot', 'Blau', 'Pirates--Fiction')).toMatchObject({gives: ['Red']})
  expect(await classify('Rouge')).toMatchObject({gives: ['Red']})
  expect(await classify('Rouge', 'Cosmetics--History')).toEqual({
    gives: [],
    withheld: [expect.stringContaining('"Cosmetics"')],
  })
  expect(await classify('Rojo', 'Cosmetics')).toMatchObject({gives: ['Red']})
})

test('sorting rows changes no version, and adding one changes only its own rule', async () => {
  const rows = ['Röt,red', 'Rouge,Red', 'Blau,blue', 'Cee,C++', 'Sharp,C#']
  const pack = await tablePack(['subject,tag', ...rows].join('\n'))
  const before = await pack.load()
  pack.edit(['subject,tag', ...rows.toReversed()].join('\r\n').normalize('NFD'))
  expect(await pack.load()).toMatchObject({mappingVersion: before.mappingVersion, ruleVersions: before.ruleVersions})
  pack.edit(['subject,tag', 'Azul,blue', ...rows].join('\n'))
  const after = await pack.load()
  expect([...before.ruleVersions].filter(([id, version]) => after.ruleVersions.get(id) !== version)).toMatchObject([
    ['blue.table', expect.any(String)],
  ])
  expect(after.mappingVersion).not.toBe(before.mappingVersion)
})

test('cases beside a table are run, though the manifest does not name them', async () => {
  const pack = await tablePack('Rot,red')
  const cases = [{name: 'judged wrong', work: {subjects: ['Rot', 'Wood']}, never: ['colors:red']}]
  writeFiles(pack.folder, {'cases.json': {schema_version: '1.0', cases}})
  expect(await testPack(pack.folder, [])).toMatchObject({passed: 1, failed: 1, problems: [{file: 'cases.json'}]})
  pack.edit('subject,tag,except\nRot,red,Wood')
  expect(await testPack(pack.folder, [])).toMatchObject({ok: true, passed: 3})
})

test('check and test name the lines of an edited table', async () => {
  const pack = await tablePack('Polar,mystery', 'genres', GENRES)
  pack.edit('subject,tag,context\nPolar,mystery\n\nPeur,horor\nAmour,romance,fictoin\nRien,N/A')
  expect(await pack.check()).toMatchObject({
    problems: [{file: 'mappings.csv', line: 4, place: ''}, {line: 5}],
    warnings: [{line: 6}],
  })
  pack.edit('subject,tag,context\nPolar,mystery\nPeur,horror,story; nonfiction')
  expect((await pack.check()).problems).toMatchObject([{line: 3, cause: expect.stringContaining('can never fire')}])
  pack.edit('subject,tag\nPolar,mystery\nPolar--History and criticism,mystery')
  expect((await testPack(pack.folder, pack.packs)).problems).toMatchObject([
    {file: 'mappings.csv', line: 3, cause: expect.stringContaining('withheld')},
  ])
})

test.each([
  ['sorted', 'Blau,blue\nRouge,red\nRot,red', 'none', []],
  [
    'given another subject',
    'Rot,red\nRouge,red\nBlau,blue\nAzul,blue',
    'patch',
    [{line: 5, what: '"Azul" now gives blue'}],
  ],
  ['short of a row', 'Rot,red\nBlau,blue', 'patch', [{what: expect.stringMatching(/"Rouge".*line 3/)}]],
  ['given a new tag', 'Rot,red\nRouge,red\nBlau,blue\nGelb,yellow', 'minor', [{line: 5}, {line: 5}]],
  ['short of a tag', 'Rot,red\nRouge,red', 'major', [{needs: 'forbidden'}, {what: expect.stringContaining('line 4')}]],
])('against its last release, a table that was %s is understood', async (_, rows, needs, changes) => {
  const pack = await tablePack('subject,tag\nRot,red\nRouge,red\nBlau,blue')
  const old = await readRelease(pack.folder, 'old', vocabulariesBeside(pack.packs))
  pack.edit(`subject,tag\n${rows}`)
  expect((await pack.check(old)).against).toMatchObject({
    needs,
    changes: changes.map((change) => ({file: 'mappings.csv', ...change})),
  })
})

/** Its guard goes through a context, a signal, a list, a rule and a built-in context. */
function guardedColors(paints = ['paint']) {
  return soundPack({
    'vocabulary.json': ({types}) => (types.colors.usual_guards = {unless: ['about-paint']}),
    'rules.json': (file) =>
      Object.assign(file, {
        lists: {paints},
        signals: {paint: {match: {words: ['{@paints}']}}},
        contexts: {
          'about-paint': {description: 'it is about paint', when: {any: ['paint', 'study', {count: 'rule:green'}]}},
        },
      }),
  })
}

test("rows get the type's usual guards, whatever the pack's own names, unless they say otherwise", async () => {
  const pack = await tablePack('subject,tag,guards\nRot,red\nBlau,blue,none', 'colors', guardedColors())
  const hiding = {
    lists: {paints: ['cats']},
    signals: {paint: {match: {words: ['cats']}}, study: {match: {words: ['cats']}}},
  }
  edited(pack.folder, {
    ...manifest({rules: ['rules.json']}),
    'rules.json': {schema_version: '1.0', rules: [], ...hiding},
  })
  const classify = await pack.classifier()
  expect(await classify('Rot', 'Cats')).toMatchObject({gives: ['Red']})
  for (const other of ['Oil paint', 'Green', 'Fiction--History and criticism']) {
    expect(await classify('Rot', 'Blau', other)).toEqual({gives: ['Blue'], withheld: ['ruled out: it is about paint']})
  }
  expect((await pack.check()).warnings).toMatchObject([
    {line: 3, cause: expect.stringContaining('(unless about-paint)')},
  ])
})

test("a change to the defining pack's guards changes the table's versions", async () => {
  const load = async (paints) => (await tablePack('Rot,red', 'colors', guardedColors(paints))).load()
  const [one, same, other] = [await load(['paint']), await load(['paint']), await load(['paint', 'dye'])]
  expect(same.mappingVersion).toBe(one.mappingVersion)
  expect(other.mappingVersion).not.toBe(one.mappingVersion)
  expect(other.ruleVersions).not.toEqual(one.ruleVersions)
})

test("a row is weighed together with the defining pack's subjects", async () => {
  const classify = await (await tablePack('subject,tag\nFantastyka,fantasy', 'genres', GENRES)).classifier()
  const numbered = (text, count) => Array.from({length: count}, (_, at) => `Shelf ${at}, ${text}`)
  expect(await classify('Fantastyka', ...numbered('science fiction', 9))).toEqual({
    gives: [],
    withheld: [expect.stringContaining('1 subject says Fantasy, and 9 say Sci-Fi')],
  })
  const crowd = numbered('fiction', 30)
  expect((await classify('Fantastyka', ...crowd)).gives).toEqual([])
  expect((await classify('Fantastyka', 'Fantasy fiction', ...crowd)).gives).toEqual(['Fantasy'])
})

test("an extension's rule is warned of until it takes the usual guards, or declines them", async () => {
  const pack = await tablePack('Rot,red', 'colors', guardedColors())
  const rules = [undefined, true, false].map((choice, at) => ({
    id: `r${at}`,
    tag: 'blue',
    match: {part: [`blau${at}`]},
    usual_guards: choice,
  }))
  edited(pack.folder, {...manifest({rules: ['rules.json']}), 'rules.json': {schema_version: '1.1', rules}})
  expect((await pack.check()).warnings).toMatchObject([
    {place: '/rules/0', cause: expect.stringContaining('lacks the usual guards')},
  ])
  expect(await (await pack.classifier())('Blau1', 'Paint')).toMatchObject({gives: [], withheld: [expect.any(String)]})
})

test('a usual guard must be defined', async () => {
  const pack = soundPack({'vocabulary.json': ({types}) => (types.colors.usual_guards = {needs: ['fictoin']})})
  expect((await checkFolder(pack, [], {isUnpacked: true})).problems).toMatchObject([
    {place: '/types/colors/usual_guards/needs/0', cure: 'Did you mean "fiction"?'},
  ])
})

test.each([
  'audience',
  'content-features',
  'content-formats',
  'content-warnings',
  'genres',
  'literary-form',
  'literary-themes',
  'literary-tropes',
  'main-topics',
  'moods',
  'subgenres',
])('a table for %s can take its guards, which withhold a lone subject on a merged study', async (name) => {
  const [base, type] = [join(ROOT, 'plugins', `pack-${name}`), name.replaceAll('-', '_')]
  const tag = (await installed(base)).vocabulary.type(type).tags[0]?.slug ?? 'Lighthouses'
  const pack = await tablePack(`subject,tag\nPhares,${tag}`, type, base)
  expect(await testPack(pack.folder, pack.packs)).toMatchObject({ok: true, passed: 1})
  const studies = Array.from({length: 30}, (_, at) => `Children's stories ${at}--History and criticism`)
  expect(await (await pack.classifier())('Phares', ...studies)).toMatchObject({
    gives: [],
    withheld: [expect.any(String)],
  })
})

describeWithSampleData('on real works', () => {
  test('a row gives Sci-Fi to no book from which the bundled pack withholds it', async () => {
    const pack = await tablePack('Science-fiction,sci-fi', 'genres', GENRES)
    const classifier = await loadClassifier([GENRES, pack.folder], RUN)
    const titles = {given: [], withheld: [], givenAlone: []}
    for (const record of readJsonLines(SAMPLE_DATA, 'works.jsonl.gz')) {
      if (!/science.fiction/i.test(String(record.subjects))) continue
      const {evidence, diagnostics} = await classifier.classify(parseWork(record, classifier.furtherFields).work)
      const rules = evidence.matched_subjects.filter(({value}) => value === 'Sci-Fi').map(({rule_id: id}) => id)
      if (diagnostics.withheld?.some(({rule_id: id}) => id === 'mine/sci-fi.table')) titles.withheld.push(record.title)
      if (rules.includes('mine/sci-fi.table'))
        titles[rules.some((id) => id.startsWith('genres/')) ? 'given' : 'givenAlone'].push(record.title)
    }
    expect(titles.givenAlone).toEqual([])
    expect(titles.withheld).toContain('Shakespeare and Science Fiction')
    expect(titles.given.length).toBeGreaterThan(15)
  })
})
