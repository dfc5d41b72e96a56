import {readdirSync, readFileSync} from 'node:fs'
import {createRequire} from 'node:module'
import {dirname, join} from 'node:path'

import type {PackCase, PackManifest} from '@tags-bot/sdk'

import {readSchema} from '../../schemas/format.js'
import type {InstalledPack} from '../load/installed.js'
import {TABLE_VERSION} from '../table/pack-table.js'
import type {Starter} from './starter.js'

export interface Blueprint {
  name: string
  packageName: string
  type: string
  isOpen: boolean
  /** The installed pack that defines the type, if one does. */
  base: InstalledPack | undefined
  withCode: boolean
  /** The rules to start from, or the text of a table. */
  content: Starter | string
  /** The table is one of works. */
  isList: boolean
}

/** By path. What is not text is written as JSON. */
export type ScaffoldFiles = Record<string, string | object>

/** Copies of the host's schemas and types, so that an editor has them with nothing installed. */
const SUPPORT = '.tags-bot'
export const HOST_TARBALL = `${SUPPORT}/tags-bot.tgz`
export const TABLE = 'mappings.csv'

const OPTIONS_SCHEMA = {
  type: 'object',
  properties: {
    max_subjects: {
      description: 'A work with more subjects than this gets no tags.',
      type: 'integer',
      minimum: 1,
      default: 200,
    },
  },
  additionalProperties: false,
}

const TSCONFIG = {
  compilerOptions: {
    target: 'ES2023',
    module: 'NodeNext',
    strict: true,
    verbatimModuleSyntax: true,
    types: [],
    paths: {'@tags-bot/sdk': [`./${SUPPORT}/sdk/index.d.ts`]},
    rootDir: 'src',
    outDir: 'dist',
  },
  include: ['src'],
}

/** In a template, `<%name%>` is a value, and a line that starts with `<%?name%>` stays only if that value is set. */
function render(template: string, values: Record<string, string | boolean> = {}): string {
  return readFileSync(new URL(`templates/${template}.txt`, import.meta.url), 'utf8')
    .replace(/^<%\?(\w+)%>(.*\n)/gm, (_, name: string, line: string) => (values[name] ? line : ''))
    .replace(/<%(\w+)%>/g, (_, name: string) => String(values[name]))
}

function packageJson({name, packageName, type, withCode, content}: Blueprint): object {
  const isTable = typeof content === 'string'
  const tagsBot: PackManifest = {
    // As early as its features allow, so that it runs on the most hosts.
    apiVersion: isTable ? '^1.2.0' : content.rules.some((rule) => rule.usual_guards) ? '^1.1.0' : '^1.0.0',
    name,
    kind: withCode ? 'heuristic' : 'mapping',
    outputTypes: [type],
    vocabulary: 'vocabulary.json',
    ...(isTable && {table: {path: TABLE, schema_version: TABLE_VERSION}}),
    rules: isTable ? [] : ['rules.json'],
    schema: 'schema.json',
    ...(!isTable && {cases: 'cases.json'}),
    ...(withCode && {code: 'dist/index.js'}),
  }
  const test = 'tags-bot packs check . && tags-bot packs test .'
  return {
    name: packageName,
    version: '1.0.0',
    description: `A tags-bot rule pack for ${type}`,
    license: 'MIT',
    type: 'module',
    keywords: ['tags-bot', 'tags-bot-pack', 'open-library'],
    files: ['*.json', ...(isTable ? [TABLE] : []), ...(withCode ? ['dist', '!tsconfig.json'] : [])],
    publishConfig: {access: 'public'},
    scripts: withCode ? {build: 'tsc', pretest: 'tsc', test, prepublishOnly: 'tsc'} : {test},
    ...(withCode && {devDependencies: {typescript: '~6.0'}}),
    oclif: {},
    tagsBot,
  }
}

function ownSchema({name, withCode}: Blueprint): object {
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: `The mappings and options of the ${name} pack`,
    description: "The root checks each rule file, beyond the host's format. definitions.options checks the options.",
    type: 'object',
    required: ['rules'],
    properties: {rules: {type: 'array', items: {type: 'object', required: withCode ? ['id'] : ['id', 'tag']}}},
    ...(withCode && {definitions: {options: OPTIONS_SCHEMA}}),
  }
}

function codeFiles(): ScaffoldFiles {
  const sdk = dirname(createRequire(import.meta.url).resolve('@tags-bot/sdk/package.json'))
  const types = ['index.d.ts', ...readdirSync(join(sdk, 'generated')).map((file) => `generated/${file}`)]
  return {
    'tsconfig.json': TSCONFIG,
    'src/index.ts': render('index.ts'),
    // What tsc makes of it, so that the pack runs before anything is installed.
    'dist/index.js': render('index.js'),
    ...Object.fromEntries(types.map((file) => [`${SUPPORT}/sdk/${file}`, readFileSync(join(sdk, file), 'utf8')])),
  }
}

function optionCase({work, must}: PackCase): PackCase {
  const subjects = [work.subjects ?? [], 'Another subject'].flat()
  return {name: 'a work with too many subjects gets no tag', work: {subjects}, options: {max_subjects: 1}, never: must}
}

function dataFile(kind: string, content: object, version = '1.0'): ScaffoldFiles {
  const schemaPath = `${SUPPORT}/pack-${kind}.schema.json`
  return {
    [`${kind}.json`]: {$schema: `./${schemaPath}`, schema_version: version, ...content},
    [schemaPath]: readSchema(`pack-${kind}`),
  }
}

function ruleFiles({rules, cases}: Starter, withCode: boolean): ScaffoldFiles {
  return {
    ...dataFile('rules', {rules}, rules.some((rule) => rule.usual_guards) ? '1.1' : '1.0'),
    ...dataFile('cases', {cases: withCode ? [...cases, optionCase(cases[0]!)] : cases}),
  }
}

export function scaffold(blueprint: Blueprint): ScaffoldFiles {
  const {name, packageName, type, isOpen, base, withCode, content, isList} = blueprint
  const isTable = typeof content === 'string'
  const tags = isTable ? [] : content.tags
  const needs = base && base.origin !== 'bundled' ? base.packageName : ''
  const holds = {hasRules: !isTable, hasSubjects: isTable && !isList, isList, readsSubjects: !isList}
  const values = {name, packageName, type, withCode, needs, base: base?.name ?? '', ...holds}
  return {
    'package.json': packageJson(blueprint),
    ...dataFile('vocabulary', {types: {[type]: base ? {extends: true, tags} : isOpen ? {open: true} : {tags}}}),
    ...(isTable ? {[TABLE]: content} : ruleFiles(content, withCode)),
    'schema.json': ownSchema(blueprint),
    'README.md': render('README.md', values),
    '.github/workflows/ci.yml': render('ci.yml', values),
    '.gitignore': 'node_modules/\n/*.tgz\n',
    ...(withCode && codeFiles()),
  }
}
