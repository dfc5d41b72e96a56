import {join} from 'node:path'

import {scratchFolder, writeFiles} from './files.js'

/** A small pack for the type `colors`, so that tests of the host do not depend on the bundled packs' rules. */
export function colorsPack({manifest = {}, files = {}, name = 'colors', type = 'colors'} = {}) {
  const tags = ['Red', 'Green', 'Blue'].map((label) => ({slug: label.toLowerCase(), label}))
  return scratchFolder({
    'package.json': {
      name: `pack-${name}`,
      version: '1.0.0',
      type: 'module',
      oclif: {},
      tagsBot: {
        apiVersion: '^1.0.0',
        name,
        kind: 'mapping',
        outputTypes: [type],
        vocabulary: 'vocabulary.json',
        rules: ['rules.json'],
        schema: 'schema.json',
        ...manifest,
      },
    },
    'vocabulary.json': {schema_version: '1.0', types: {[type]: {tags}}},
    'rules.json': {schema_version: '1.0', rules: tags.map(({slug}) => ({id: slug, tag: slug, match: {part: [slug]}}))},
    'schema.json': {type: 'object'},
    ...files,
  })
}

/** The same pack with code, in which `body` is the body of `apply(work)`. */
export function codePack(body: string, {name = 'colors', files = {}} = {}) {
  const code = `export default ({rules, options}) => ({apply(work) { ${body} }})`
  return colorsPack({name, manifest: {code: 'index.js'}, files: {'index.js': code, ...files}})
}

/** A pack that proposes every subject, as it is written, for the open type `things`. */
export function openPack() {
  const match = "{type: 'things', value: subject, subject, rule: 'any', reason: 'as written'}"
  return colorsPack({
    name: 'things',
    type: 'things',
    manifest: {code: 'index.js'},
    files: {
      'vocabulary.json': {schema_version: '1.0', types: {things: {open: true}}},
      'rules.json': {schema_version: '1.0', rules: [{id: 'any', coded: true, description: 'Any subject.'}]},
      'index.js': `export default () => ({apply: (work) => ({tags: work.subjects.map((subject) => (${match}))})})`,
    },
  })
}

/** A home folder in which these packs are linked, as `plugins:link` leaves it. */
export function homeWithPacks(packs: Record<string, string>) {
  const home = scratchFolder()
  const plugins = Object.entries(packs).map(([name, root]) => ({name: `pack-${name}`, root, type: 'link'}))
  writeFiles(join(home, '.local/share/tags-bot'), {'package.json': {private: true, oclif: {schema: 1, plugins}}})
  return home
}
