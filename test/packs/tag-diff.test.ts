import {join} from 'node:path'

import {expect, test} from '@jest/globals'

import {readCheckout} from '../../src/packs/tags/checkout.js'
import {diffTags} from '../../src/packs/tags/tag-diff.js'
import {tagsBot} from '../support/cli.js'
import {describeWithSampleData, SAMPLE_DATA, scratchFolder} from '../support/files.js'
import {colorsPack, homeWithPacks} from '../support/packs.js'
import {deprecation, installed} from './edits.js'

const packWith = (name: string, types: object) =>
  colorsPack({name, type: Object.keys(types)[0], files: {'vocabulary.json': {schema_version: '1.1', types}}})

const bundled = packWith('stories', {
  genres: {
    tags: [
      {slug: 'eerie', label: 'Eerie', key: '/tags/OL1T', definition: 'In our words.'},
      {slug: 'jolly', label: 'Jolly'},
      {slug: 'old', label: 'Old', deprecated: deprecation([])},
    ],
  },
  kinds: {properties: ['sorts'], tags: [{slug: 'ghost', label: 'Ghost', parents: ['genres:Eerie', 'genres:jolly']}]},
  people: {open: true},
})

function checkoutOf(types: Record<string, object[]>) {
  const files = Object.entries(types).map(([type, tags]) => [`tag_types/${type}/vocabulary.json`, {type, tags}])
  return scratchFolder({...Object.fromEntries(files), 'tag_types/people/README.md': '', 'tag_types/registry.json': {}})
}

async function diff(edit: (types) => unknown = () => {}, ...others: string[]) {
  const types = {
    genres: [
      {slug: 'jolly', tag: 'Jolly', key: null},
      {slug: 'eerie', tag: 'Eerie', key: '/tags/OL1T', definition: 'In their words'},
    ],
    kinds: [{slug: 'ghost', tag: 'Ghost', parent_genres: ['Jolly', 'Eerie']}],
  }
  edit(types)
  const {packs, vocabulary} = await installed(bundled, ...others)
  return diffTags(
    {packs: packs.with(0, {...packs[0], origin: 'bundled'}), vocabulary},
    await readCheckout(checkoutOf(types)),
  )
}

test("order, wording, open types, other people's types and a dropped tag that is deprecated are no difference", async () => {
  expect(await diff(undefined, colorsPack())).toEqual({
    ok: true,
    types: ['genres', 'kinds'],
    tags: 4,
    differences: [],
    skipped_types: [
      {type: 'colors', reason: 'third_party'},
      {type: 'people', reason: 'open'},
    ],
    deprecated: [{tag: 'genres:old', in_checkout: false}],
  })
})

test("a folder may have one of its type's other names", async () => {
  expect((await diff((types) => (types.sorts = types.kinds) && delete types.kinds)).ok).toBe(true)
})

// prettier-ignore
test.each([
  ['a new tag', ({genres}) => genres.push({slug: 'sad', tag: 'Sad'}), ['genres:sad', 'only_in_checkout', null, 'Sad']],
  ['a dropped tag', ({genres}) => genres.shift(), ['genres:jolly', 'only_installed', 'Jolly', null]],
  ['a new type', (types) => (types.things = [{slug: 'hat', tag: 'Hat'}]), ['things:hat', 'only_in_checkout', null, 'Hat']],
  ['a list for an open type', (types) => (types.people = [{slug: 'al', tag: 'Al'}]), ['people:al', 'only_in_checkout', null, 'Al']],
  ['a dropped type', (types) => delete types.kinds, ['kinds:ghost', 'only_installed', 'Ghost', null]],
  ["a parent's new label", ({genres, kinds}) => (genres[0].tag = kinds[0].parent_genres[0] = 'Merry'), ['genres:jolly', 'label', 'Jolly', 'Merry']],
  ["a parent's new slug", ({genres}) => (genres[1].slug = 'weird'), ['genres:eerie', 'slug', 'eerie', 'weird']],
  ['another key', ({genres}) => (genres[1].key = '/tags/OL2T'), ['genres:eerie', 'key', '/tags/OL1T', '/tags/OL2T']],
  ['a first key', ({genres}) => (genres[0].key = '/tags/OL2T'), ['genres:jolly', 'key', null, '/tags/OL2T']],
  ['a dropped key', ({genres}) => delete genres[1].key, ['genres:eerie', 'key', '/tags/OL1T', null]],
  ['a dropped parent', ({kinds}) => kinds[0].parent_genres.pop(), ['kinds:ghost', 'parent', 'genres:eerie', null]],
  ['an unknown parent', ({kinds}) => kinds[0].parent_genres.push('Odd'), ['kinds:ghost', 'parent', null, 'genres:Odd']],
])('%s is one difference', async (_, edit, [tag, kind, ours, checkout]) => {
  expect(await diff(edit)).toMatchObject({ok: false, differences: [{tag, kind, installed: ours, checkout}]})
})

test('a tag that another pack adds to a compared type is a difference, under the name of that pack', async () => {
  const more = packWith('more', {genres: {extends: true, tags: [{slug: 'sad', label: 'Sad'}]}})
  expect((await diff(undefined, more)).differences).toMatchObject([{tag: 'genres:sad', pack: 'more'}])
})

test('the command ends with 0 or 3, and takes the tag_types folder too', async () => {
  const home = homeWithPacks({colors: colorsPack()})
  const colors = ['Red', 'Green', 'Blue'].map((tag) => ({tag, slug: tag.toLowerCase()}))
  const run = (folder: string, ...flags: string[]) =>
    tagsBot(['tags', 'diff', '--type', 'colors', folder, ...flags], {home})
  expect(await run(join(checkoutOf({colors}), 'tag_types'))).toMatchObject({
    status: 0,
    stdout: 'Compared 3 tags of 1 type: no difference.\n',
  })
  const changed = checkoutOf({colors: colors.slice(1)})
  expect(await run(changed)).toMatchObject({
    status: 3,
    stdout: expect.stringMatching(/colors:red +only installed +Red/),
  })
  const {status, stdout} = await run(changed, '--json')
  expect([status, JSON.parse(stdout).differences.length]).toEqual([3, 1])
  expect(await run(changed, '--type', 'colours')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"colors"?'),
  })
  expect(await tagsBot(['tags', 'diff', changed, '--type', 'people'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('nothing to compare'),
  })
  await expect(readCheckout(join(changed, 'tag_types/colors/vocabulary.json'))).rejects.toThrow('Name the folder')
})

test.each([
  [{'README.md': 'x'}, 'NOT_A_CHECKOUT', /no tag_types/],
  [{'tag_types/a/vocabulary.json': '{'}, expect.any(String), /a.vocabulary.json.*not valid JSON/],
  [{'tag_types/a/vocabulary.json': {tags: [{tag: 'A'}]}}, 'INVALID_FILE', /at \/tags\/0: "slug" is missing/],
  [{'tag_types/a/vocabulary.json': {tags: Array(2).fill({tag: 'A', slug: 'a'})}}, 'INVALID_FILE', /used twice/],
])('a folder with %j is refused', async (files, code, message) => {
  await expect(readCheckout(scratchFolder(files))).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  })
})

describeWithSampleData("Open Library's own vocabularies", () => {
  test('agree with the bundled packs', async () => {
    const {status, stdout} = await tagsBot(['tags', 'diff', join(SAMPLE_DATA, 'upstream'), '--json'])
    expect([status, JSON.parse(stdout).differences]).toEqual([0, []])
  })
})
