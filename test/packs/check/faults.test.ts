import {readFileSync} from 'node:fs'
import {join} from 'node:path'

import {expect, test} from '@jest/globals'

import {checkFolder} from '../../../src/packs/check/check-pack.js'
import {colorsPack} from '../../support/packs.js'
import {deprecation, edited, firstRule, installed, manifest, packageJson, soundPack, tags} from '../edits.js'

async function check(folder: string, ...others: string[]) {
  return checkFolder(folder, (await installed(...others)).packs, {isUnpacked: true})
}

const firstCase = (fields) => ({'cases.json': ({cases}) => Object.assign(cases[0], fields)})
const firstTag = (fields) => tags((list) => Object.assign(list[0], fields))

test('a sound pack has no problems and no warnings', async () => {
  expect(await check(soundPack())).toMatchObject({ok: true, name: 'colors', problems: [], warnings: []})
})

// prettier-ignore
test.each([
  ['a package that is no pack', packageJson({tagsBot: undefined}), 'package.json', '', /no "tagsBot"/],
  ['a package that oclif would not load', packageJson({oclif: undefined}), 'package.json', '', /no "oclif"/],
  ['a bad version', packageJson({version: '1.0'}), 'package.json', '/version', /not a semver/],
  ['a name that npm refuses', packageJson({name: 'My Pack'}), 'package.json', '/name', /npm would refuse/],
  ['an unknown kind', manifest({kind: 'magic'}), 'package.json', '/tagsBot/kind', /"magic"/],
  ['a misspelt manifest key', manifest({case: 'x'}), 'package.json', '/tagsBot', /"case"/],
  ['a newer apiVersion', manifest({apiVersion: '^2.0.0'}), 'package.json', '/tagsBot/apiVersion', /\^2.0.0.*1\.\d/],
  ['an apiVersion that is no range', manifest({apiVersion: 'new'}), 'package.json', '/tagsBot/apiVersion', /range/],
  ['a missing file', manifest({rules: ['gone.json']}), 'gone.json', '', /no such file/],
  ['a file outside the pack', manifest({rules: ['../rules.json']}), 'package.json', '/tagsBot', /outside/],
  ['missing code', manifest({code: 'index.js'}), 'package.json', '/tagsBot/code', /does not exist/],
  ['a type that nobody defines', manifest({outputTypes: ['shapes']}), 'package.json', '/tagsBot/outputTypes', /shapes/],
  ['a file that is not JSON', {'rules.json': '{\n"rules": [,]}'}, 'rules.json', '', /not valid JSON/],
  ['a newer format', {'rules.json': {schema_version: '2.0'}}, 'rules.json', '', /newer/],
  ["rules against the host's schema", firstRule({match: {part: 'red'}}), 'rules.json', '/rules/0/match/part', /list|array/],
  ["tags against the host's schema", firstTag({key: 'OL1T'}), 'vocabulary.json', '/types/colors/tags/0/key', /OL1T/],
  ["rules against the pack's schema", {'schema.json': {required: ['description']}}, 'rules.json', '', /own schema.json/],
  ['a schema that is none', {'schema.json': {type: 'thing'}}, 'schema.json', '/type', /"thing"/],
  ['a schema that refers to another file', {'schema.json': {$ref: 'other.json'}}, 'schema.json', '', /not a usable schema/],
  ['a schema with a fault in a corner', {'schema.json': {definitions: {a: {minimum: 'x'}}}}, 'schema.json', '/definitions/a/minimum', /number/],
  ['a duplicate key', {'schema.json': '{"title": "a",\n"title": "b"}'}, 'schema.json', '/title', /duplicate.*line 1/],
  ['a duplicate rule id', firstRule({id: 'blue'}), 'rules.json', '/rules/2/id', /"blue" is used twice/],
  ['a duplicate slug', tags((list) => list.push({slug: 'red', label: 'Rot'})), 'vocabulary.json', '/types/colors/tags/3', /slug "red"/],
  ['a tag outside the vocabulary', firstRule({tag: 'redd'}), 'rules.json', '/rules/0/tag', /"redd" is not a slug/],
  ['an unknown context', firstRule({needs: ['fictoin']}), 'rules.json', '/rules/0/needs/0', /not defined/],
  ['a bad pattern', firstRule({match: {pattern: ['(']}}), 'rules.json', '/rules/0/match/pattern/0', /regular expression/],
  ['an unknown successor', firstTag({deprecated: deprecation(['colors:pink'])}), 'vocabulary.json', '/types/colors/tags/0/deprecated/successors/0', /pink/],
  ['a tag that succeeds itself', firstTag({deprecated: deprecation(['colors:red'])}), 'vocabulary.json', '/types/colors/tags/0/deprecated/successors', /back to it/],
  ['a day that does not exist', firstTag({deprecated: deprecation([], {date: '2026-02-30'})}), 'vocabulary.json', '/types/colors/tags/0/deprecated/date', /no day/],
  ['a type named after a property of works', {'vocabulary.json': ({types}) => (types.subjects = {open: true})}, 'vocabulary.json', '/types/subjects', /works have already/],
  ['a misspelt tag in a case', firstCase({never: ['colors:bleu']}), 'cases.json', '/cases/0/never/0', /not in the vocabulary/],
  ['a case that expects nothing', firstCase({must: []}), 'cases.json', '/cases/0', /expects nothing/],
])('%s is named, with its file, place and cure', async (_, edit, file, place, cause) => {
  const report = await check(soundPack(edit))
  expect(report.ok).toBe(false)
  expect(report.problems).toMatchObject([{file, place, cause: expect.stringMatching(cause), cure: expect.stringMatching(/\w/)}])
})

test.each([
  [{needs: ['fiction'], unless: ['fiction']}, '/unless/0'],
  [{needs: [{count: 'subjects', at_least: 5, at_most: 2}]}, '/needs/0'],
  [{needs: ['story', 'nonfiction']}, '/needs/1'],
  [{needs: ['fiction', 'study']}, '/needs/1'],
  [{unless: ['rule:red']}, '/unless/0'],
  [{match: {part: ['red'], except: {words: ['red']}}}, '/match/part/0'],
  [{match: {subject: ['red'], with: {words: ['blue']}}}, '/match/subject/0'],
  [{match: {subject: ['Accessible book']}}, '/match/subject/0'],
  [{match: {words: ['!!']}}, '/match/words/0'],
  [{match: {pattern: ['^Red$']}}, '/match/pattern/0'],
  [{match: {tag: ['colors:blue']}}, '/match/tag/0'],
  [{match: {except: {words: ['red']}}}, '/match'],
])('the rule %j can never fire', async (fields, place) => {
  expect((await check(soundPack(firstRule(fields)))).problems).toMatchObject([
    {place: `/rules/0${place}`, cause: expect.stringContaining('can never fire')},
  ])
})

test.each([
  {needs: ['story'], unless: ['fiction']},
  {match: {words: ['red'], except: {part: ['red']}}},
  {match: {pattern: ['^(R|r)ed[A-Z]?\\b']}},
  {match: {subject: ['Accessible book']}, field: 'dropped_subjects'},
  {unless: [{count: 'rule:red', at_least: 2}]},
])('the rule %j can fire, and passes', async (fields) => {
  expect((await check(soundPack(firstRule(fields)))).problems).toEqual([])
})

test.each([
  ['an idle phrase', firstRule({match: {subject: ['red', 'In library']}}), /dropped_subjects/],
  ['a rule for a deprecated tag', firstTag({deprecated: deprecation(['colors:blue'])}), /is withheld/],
  ['an install script', packageJson({scripts: {postinstall: 'make'}}), /no install scripts/],
  [
    'a tag without a definition',
    tags((list) => list.forEach((tag) => (tag.definition = ' '))),
    /no definition of red, green, blue/,
  ],
  [
    'an open type without one',
    {'vocabulary.json': ({types}) => (types.things = {open: true})},
    /things has no definition/,
  ],
  ['a pack without cases', manifest({cases: undefined}), /no cases/],
])('%s is only a warning', async (_, edit, cause) => {
  expect(await check(soundPack(edit))).toMatchObject({ok: true, warnings: [{cause: expect.stringMatching(cause)}]})
})

test('a problem has the line that holds it', async () => {
  const pack = soundPack(firstRule({tag: 'pink'}))
  const [{line}] = (await check(pack)).problems
  expect(readFileSync(join(pack, 'rules.json'), 'utf8').split('\n')[line - 1]).toContain('"pink"')
})

function extension(newTags: object[]) {
  const types = {colors: {extends: true, tags: newTags}}
  return edited(colorsPack({name: 'more'}), {'vocabulary.json': {schema_version: '1.0', types}})
}

test.each([
  ['type', () => colorsPack({name: 'more'}), /already defined by the pack colors/],
  ['label', () => extension([{slug: 'rot', label: 'RED'}]), /label "RED".*pack colors/],
  ['key', () => extension([{slug: 'pink', label: 'Pink', key: '/tags/OL1T'}]), /key \/tags\/OL1T.*pack colors/],
  ['name', () => edited(extension([]), manifest({name: 'colors'})), /taken by the package pack-colors/],
])("a clash with an installed pack's %s is named", async (_, candidate, cause) => {
  const {problems} = await check(candidate(), soundPack(firstTag({key: '/tags/OL1T'})))
  expect(problems).toMatchObject([{cause: expect.stringMatching(cause)}])
})

test('a release clashes with an installed extension, and not with its own installed copy', async () => {
  const pink = {slug: 'pink', label: 'Pink'}
  const release = soundPack(tags((list) => list.push(pink)))
  expect((await check(release, soundPack())).ok).toBe(true)
  expect((await check(release, soundPack(), extension([pink]))).problems).toMatchObject([
    {cause: expect.stringContaining('clashes with the installed pack more')},
  ])
})
