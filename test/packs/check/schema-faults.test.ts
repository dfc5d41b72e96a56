import {expect, test} from '@jest/globals'

import {checkFolder} from '../../../src/packs/check/check-pack.js'
import {OwnSchema} from '../../../src/packs/files/own-schema.js'
import {firstRule, manifest, soundPack, tags} from '../edits.js'

async function problemsAfter(...edits: Record<string, unknown>[]) {
  return (await checkFolder(soundPack(...edits), [], {isUnpacked: true})).problems
}

test('the schema faults of all files are reported at once, each once and with its line', async () => {
  const problems = await problemsAfter(
    manifest({kind: 'magic', concurrency: 'many', data: {words: 'words.json'}}),
    tags(([red, green]) => Object.assign(red, {key: 'OL1T'}) && Object.assign(green, {slug: 'Green'})),
    firstRule({id: 'Red!', match: {part: 'red'}, note: 'x', remark: 'y'}),
    {'cases.json': ({cases}) => Object.assign(cases[0], {name: 1, must: 'colors:red'})},
    {'schema.json': {required: ['description'], definitions: {words: {items: {type: 'string'}}}}},
    {'words.json': [1, 'a', 2]},
  )
  expect(problems.map(({file, place}) => `${file}${place}`).sort()).toEqual([
    'cases.json/cases/0/must',
    'cases.json/cases/0/name',
    'package.json/tagsBot/concurrency',
    'package.json/tagsBot/kind',
    'rules.json',
    'rules.json/rules/0',
    'rules.json/rules/0',
    'rules.json/rules/0/id',
    'rules.json/rules/0/match/part',
    'vocabulary.json/types/colors/tags/0/key',
    'vocabulary.json/types/colors/tags/1/slug',
    'words.json/0',
    'words.json/2',
  ])
  expect(problems.filter(({line}) => line === null)).toEqual([])
})

test("all faults of the pack's own schema are reported", async () => {
  const problems = await problemsAfter({'schema.json': {minItems: 'x', properties: {a: {type: 'text'}}}})
  expect(problems.map(({place}) => place).sort()).toEqual(['/minItems', '/properties/a/type'])
})

test("a pack for another interface is not held to this one's schemas", async () => {
  const problems = await problemsAfter(manifest({apiVersion: '^2.0.0', novel: true}), firstRule({novel: true}))
  expect(problems).toMatchObject([{place: '/tagsBot/apiVersion'}])
})

test.each([
  [firstRule({needs: [{all: [{count: 5}]}]}), '/rules/0/needs/0/all/0/count', /must be string or array/],
  [firstRule({needs: [{count: ['a', 5]}]}), '/rules/0/needs/0/count/1', /must be string/],
  [firstRule({id: undefined, idd: 'red'}), '/rules/0', /"idd" is not known/],
  [{'rules.json': (file) => (file.lists = {'My list': ['a']})}, '/lists', /the name "My list"/],
])('one mistake is one problem: %#', async (edit, place, cause) => {
  expect(await problemsAfter(edit)).toMatchObject([{place, cause: expect.stringMatching(cause)}])
})

test('of a choice, only the faults of the branch that was meant are reported', () => {
  const shape = (kind: string, required: string[]) => ({properties: {kind: {const: kind}}, required})
  const schema = new OwnSchema(
    {
      items: {oneOf: [{type: 'string'}, {$ref: '#/definitions/circle'}, {$ref: '#/definitions/box'}]},
      contains: {const: 'first'},
      definitions: {circle: shape('circle', []), box: shape('box', ['width', 'height'])},
    },
    'schema.json',
  )
  expect(schema.problemsIn([{kind: 'box'}], 'shapes.json')).toMatchObject([
    {place: '/0', cause: expect.stringContaining('"width" is missing')},
    {place: '/0', cause: expect.stringContaining('"height" is missing')},
    {place: '', cause: expect.stringContaining('must contain')},
  ])
})
