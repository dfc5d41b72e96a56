import {existsSync} from 'node:fs'
import {join} from 'node:path'

import type {CasesFile, PackCase, PackManifest} from '@tags-bot/sdk'

import type {Problem} from '../../errors.js'
import {SUBJECT_FIELDS} from '../../kit/fields.js'
import type {Vocabulary} from '../../kit/vocabulary.js'
import {didYouMean} from '../../messages/suggestion.js'
import {Format} from '../../schemas/format.js'
import {pointerTo} from '../files/json-places.js'
import {OwnSchema} from '../files/own-schema.js'
import {PackFiles} from '../files/pack-files.js'
import type {PackContent} from '../load/pack-content.js'
import {type CaseProblem, DIAGNOSTICS, parseExpectation} from './expectations.js'

const casesFormat = new Format<CasesFile>('pack-cases')

/** A misspelt `never` would pass for ever, so each name must be one that the pack could give. */
function expectationProblem(
  text: string,
  {work}: PackCase,
  {outputTypes}: PackManifest,
  vocabulary: Vocabulary,
): Pick<Problem, 'cause' | 'cure'> | undefined {
  const {kind, value} = parseExpectation(text)
  if (outputTypes.includes(kind)) {
    const type = vocabulary.type(kind)
    if (value === '*' || type?.open || vocabulary.find(kind, value)) return undefined
    const hint = didYouMean(value, type?.tags.map(({slug}) => slug) ?? []).trim()
    return {cause: `"${value}" is not in the vocabulary of ${kind}`, cure: hint || 'See: tags-bot tags list'}
  }
  if (!DIAGNOSTICS.includes(kind)) {
    const kinds = [...outputTypes, ...DIAGNOSTICS]
    const cure = didYouMean(kind, kinds).trim() || `Use one of: ${kinds.join(', ')}.`
    return {cause: `"${kind}" is neither a type of this pack nor a diagnostic`, cure}
  }
  if (value === '*' || Object.values(work).flat().includes(value)) return undefined
  return {cause: `the case's work has no subject "${value}"`, cure: 'Write the subject exactly as the work has it.'}
}

function caseProblems(packCase: PackCase, content: PackContent, vocabulary: Vocabulary): CaseProblem[] {
  const {manifest} = content
  const problems: CaseProblem[] = []
  const fields = [...new Set(['key', 'title', ...SUBJECT_FIELDS, ...(manifest.reads ?? [])])]
  for (const field of Object.keys(packCase.work).filter((name) => !fields.includes(name))) {
    const cure = didYouMean(field, fields).trim() || 'Add it to tagsBot.reads in package.json.'
    problems.push({place: pointerTo('/work', field), cause: `the pack is never given the field "${field}"`, cure})
  }
  if (!packCase.must?.length && !packCase.never?.length) {
    problems.push({place: '', cause: 'the case expects nothing', cure: 'Add "must" or "never".'})
  }
  for (const key of ['must', 'never'] as const) {
    packCase[key]?.forEach((text, position) => {
      const problem = expectationProblem(text, packCase, manifest, vocabulary)
      if (problem) problems.push({place: `/${key}/${position}`, ...problem})
    })
  }
  return problems
}

/** A pack's cases, and what is wrong with them short of running them. */
export async function readCases(
  root: string,
  content: PackContent,
  vocabulary: Vocabulary,
): Promise<{file?: string; cases: PackCase[]; problems: Problem[]}> {
  // A table's keeper gets this file from a review, and should not have to edit the manifest for it.
  const isImplied = content.manifest.table && existsSync(join(root, 'cases.json'))
  const file = content.manifest.cases ?? (isImplied ? 'cases.json' : undefined)
  if (file === undefined) return {cases: [], problems: []}
  const files = new PackFiles(root)
  const cases = (await files.valid(file, casesFormat))?.cases ?? []
  const schema = new OwnSchema(content.schema, content.manifest.schema)

  cases.forEach((packCase, position) => {
    const problems = caseProblems(packCase, content, vocabulary)
    const options = structuredClone(packCase.options ?? {})
    if (schema.defines('options')) {
      for (const problem of schema.problemsIn(options, file, 'options')) {
        problems.push({...problem, place: `/options${problem.place}`})
      }
    } else if (Object.keys(options).length > 0) {
      const cure = `Take them out, or describe them at definitions.options in ${content.manifest.schema}.`
      problems.push({place: '/options', cause: 'the pack takes no options', cure})
    }
    files.problems.push(...problems.map((problem) => ({...problem, file, place: `/cases/${position}${problem.place}`})))
  })
  return {file, cases, problems: files.problems}
}

export const NO_CASES: Problem = {
  file: 'package.json',
  place: '/tagsBot',
  cause: 'the pack has no cases',
  cure: 'Write a cases.json, and name it under "cases".',
}
