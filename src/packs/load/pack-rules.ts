import type {PackManifest, RulesFile} from '@tags-bot/sdk'

import {isEditionField, isOnEditions} from '../../kit/fields.js'
import {type NamedRulesFile, ruleProblems} from '../../kit/rules/rule-problems.js'
import {onlyType, typedRules} from '../../kit/rules/rules.js'
import type {Vocabulary} from '../../kit/vocabulary.js'
import {didYouMean} from '../../messages/suggestion.js'
import {Format} from '../../schemas/format.js'
import {checkAllOnce} from '../files/checked-data.js'
import {rulesNestingProblem} from '../files/nesting.js'
import {PackFiles, type PackProblem} from '../files/pack-files.js'
import type {PackHead} from './pack-head.js'
import {borrowedFields, guardNames, withLentContexts, withUsualGuards} from './usual-guards.js'

const rulesFormat = new Format<RulesFile>('pack-rules')

/** Nothing, if a file is missing or malformed: the names that it defines would each be reported as well. */
export async function readRuleFiles(
  {rules: paths}: PackManifest,
  files: PackFiles,
): Promise<NamedRulesFile[] | undefined> {
  const rules: NamedRulesFile[] = []
  for (const path of paths) {
    const file = await files.valid(path, rulesFormat)
    if (file) rules.push({path, file})
  }
  return rules.length === paths.length ? rules : undefined
}

/** If they cannot be read, the pack that lends them says so itself. */
async function lentFilesOf({manifest, root}: Pick<PackHead, 'manifest' | 'root'>): Promise<NamedRulesFile[]> {
  return (await readRuleFiles(manifest!, new PackFiles(root))) ?? []
}

/** The rule files of a pack that lends its contexts. */
export async function lentRules({manifest, root}: PackHead): Promise<RulesFile[]> {
  return (await lentFilesOf({manifest, root})).map(({file}) => file)
}

/** A lender's rows count as support and as rivals, whatever their own conditions. */
function lentTableOf({table}: PackHead): NamedRulesFile[] {
  if (!table) return []
  const rules = table.file.rules.map(({id, type = table.type, tag, field, match}) => ({id, type, tag, field, match}))
  return [{path: table.path, file: {schema_version: table.file.schema_version, rules}}]
}

export interface PackRules {
  /** The rule files, the table, and the files of the packs that lend it guards. Every rule has its usual guards spelled out. */
  rules: NamedRulesFile[]
  /** It also reads the fields that the borrowed signals look at. */
  manifest: PackManifest
  problems: PackProblem[]
}

function withBorrowedFields(manifest: PackManifest, bases: readonly PackHead[], rules: NamedRulesFile[]): PackManifest {
  const fields = new Set([
    ...borrowedFields(rules.map(({file}) => file)).filter((field) => field !== 'title' && !isOnEditions(field)),
    // Built-in contexts ask the editions only for a pack that reads them.
    ...bases.flatMap((base) => base.manifest!.reads?.filter(isEditionField) ?? []),
  ])
  const reads = manifest.reads ?? ['subjects']
  const further = [...fields].filter((field) => !reads.includes(field)).sort()
  return further.length > 0 ? {...manifest, reads: [...reads, ...further]} : manifest
}

function problemsIn(rules: NamedRulesFile[], manifest: PackManifest, vocabulary: Vocabulary): PackProblem[] {
  return checkAllOnce<PackProblem>([manifest, vocabulary.sources], rules, () => {
    const tooDeep = rulesNestingProblem(rules)
    return tooDeep ? [tooDeep] : ruleProblems(rules, manifest, vocabulary, didYouMean)
  })
}

/** Joins a pack's rule files with its table and its usual guards, and follows every name in them. */
export async function completeRules(head: PackHead, own: NamedRulesFile[], vocabulary: Vocabulary): Promise<PackRules> {
  const {table, bases = []} = head
  const [declared, ownFiles] = [head.manifest!, own.map(({file}) => file)]
  if (!table && !ownFiles.some(({rules}) => rules.some((rule) => rule.usual_guards))) {
    return {rules: own, manifest: declared, problems: problemsIn(own, declared, vocabulary)}
  }

  const refuse = (problems: PackProblem[]): PackRules => ({rules: own, manifest: declared, problems})
  const lent: NamedRulesFile[] = []
  for (const base of bases) {
    const files = [...(await lentFilesOf(base)), ...lentTableOf(base)]
    const [problem] = problemsIn(files, base.manifest!, vocabulary)
    if (problem) {
      const cause = `it takes guards from the pack ${base.name}, where ${problem.cause}`
      return refuse([{file: 'package.json', place: '/tagsBot/outputTypes', cause, cure: 'Correct that pack first.'}])
    }
    const lender = {pack: base.name, type: onlyType(base.manifest!.outputTypes), files: files.map(({file}) => file)}
    lent.push({path: base.name, file: {schema_version: '1.2', rules: [], lender}})
  }
  const files = [...own]
  if (table) {
    const [names, owner] = [guardNames(ownFiles), vocabulary.type(table.type)!.pack]
    const lentFiles = lent.find(({path}) => path === owner)?.file.lender?.files
    const lentNames = guardNames(lentFiles ?? []).filter((name) => !names.includes(name))
    const problems = table.problemsWith([...names, ...lentNames])
    if (problems.length > 0) return refuse(problems)
    files.push({path: table.path, file: withLentContexts(table.file, lentNames, owner)})
  }
  const guarded = files.map(({path, file}) => {
    const rules = typedRules(file, onlyType(declared.outputTypes))
    return {path, file: {...file, rules: rules.map((rule) => withUsualGuards(rule, head.name, vocabulary))}}
  })
  const rules = [...guarded, ...lent]
  const manifest = withBorrowedFields(declared, bases, rules)
  return {rules, manifest, problems: problemsIn(rules, manifest, vocabulary)}
}
