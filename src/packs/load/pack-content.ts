import {existsSync} from 'node:fs'

import type {PackManifest} from '@tags-bot/sdk'

import type {NamedRulesFile} from '../../kit/rules/rule-problems.js'
import type {Vocabulary} from '../../kit/vocabulary.js'
import {checkOnce} from '../files/checked-data.js'
import {schemaNestingProblem} from '../files/nesting.js'
import {OwnSchema} from '../files/own-schema.js'
import {PackFiles, type PackProblem} from '../files/pack-files.js'
import {mappingVersionWith, type PackList} from '../list/list-rules.js'
import {type PackVersions, versionsOf} from './mapping-version.js'
import type {PackHead} from './pack-head.js'
import {completeRules, readRuleFiles} from './pack-rules.js'

/** A whole, checked pack as plain data, which can be sent to a worker. */
export interface PackContent extends PackVersions {
  packageName: string
  version: string
  manifest: PackManifest
  rules: NamedRulesFile[]
  data: Record<string, unknown>
  schema: unknown
  codePath: string | undefined
  list?: PackList
}

export type LoadedPack = {content: PackContent; problems: []} | {content?: undefined; problems: PackProblem[]}

/** Reads and checks the rest of a pack, without running its code. `vocabulary` must already hold the pack's own. */
export async function loadPack(head: PackHead, vocabulary: Vocabulary): Promise<LoadedPack> {
  const {packageName, version} = head
  if (!head.manifest || head.problems.length > 0) return {problems: head.problems}
  const files = new PackFiles(head.root)
  const {problems} = files

  const schemaPath = head.manifest.schema
  const schema = await files.json(schemaPath)
  const tooDeep = checkOnce('nesting', schema, () => schemaNestingProblem(schema, schemaPath))
  if (tooDeep) problems.push(tooDeep)
  const ownSchema = schema === undefined || tooDeep ? undefined : new OwnSchema(schema, schemaPath)
  const checkOwn = (data: unknown, path: string, definition?: string): void => {
    const problem = ownSchema?.problemIn(data, path, definition)
    if (problem && !problems.some(({file, cause}) => file === problem.file && cause === problem.cause))
      problems.push(problem)
  }

  const own = await readRuleFiles(head.manifest, files)
  for (const {path, file} of own ?? []) checkOwn(file, path)
  const {
    rules,
    manifest,
    problems: ruleProblems,
  } = own ? await completeRules(head, own, vocabulary) : {rules: [], manifest: head.manifest, problems: []}
  problems.unshift(...ruleProblems)

  const data: Record<string, unknown> = {}
  for (const [name, path] of Object.entries(manifest.data ?? {})) {
    data[name] = await files.json(path)
    if (data[name] !== undefined && ownSchema?.defines(name)) checkOwn(data[name], path, name)
  }

  const codePath = manifest.code === undefined ? undefined : files.locate(manifest.code)
  if (codePath && !existsSync(codePath)) {
    const cause = `the file ${manifest.code} does not exist`
    problems.push({file: 'package.json', place: '/tagsBot/code', cause, cure: 'Build the pack, or correct the path.'})
  }
  const {list, problems: listProblems = []} = (await head.list?.load()) ?? {}
  problems.push(...listProblems)
  for (const {rule, line} of list?.rules ?? []) {
    const holder = rules.find(({file}) => file.rules.some(({id}) => id === rule.id))
    const cause = `its rule "${rule.id}" has the id of one in ${holder?.path}`
    if (holder) problems.push({file: head.list!.path, place: '', line, cause, cure: 'Give that one another id.'})
  }
  if (problems.length > 0) return {problems}

  const sources = {manifest, rules, data, schema, codePath}
  const versions = versionsOf({...sources, ownVocabulary: head.vocabulary}, vocabulary)
  if (list) {
    versions.mappingVersion = mappingVersionWith(list, versions.mappingVersion)
    for (const {rule, version} of list.rules) versions.ruleVersions.set(rule.id, version)
  }
  return {content: {packageName, version, ...versions, ...sources, list}, problems: []}
}
