import {stat} from 'node:fs/promises'
import {resolve} from 'node:path'

import {fileError, TagsBotError} from '../../errors.js'
import {qualifiedRuleId} from '../../kit/rules/rules.js'
import type {Vocabulary} from '../../kit/vocabulary.js'
import {plural} from '../../messages/text.js'
import {nearPath} from '../fetch/pack-names.js'
import {describeLocated, type LocatedProblem, PackPlaces} from '../files/located-problems.js'
import type {PackProblem} from '../files/pack-files.js'
import {staleBuild} from '../files/stale-build.js'
import {hungPattern} from '../hangs/hung-pattern.js'
import {withinTime} from '../hangs/time-limit.js'
import {readCandidate} from '../load/candidate.js'
import type {InstalledPack} from '../load/installed.js'
import {loadPack, type PackContent} from '../load/pack-content.js'
import {type PackHead, tableWarnings} from '../load/pack-head.js'
import {rulesOf} from '../load/setup.js'
import {type CasePlace, REWRITE_PATTERN, runCasesInThread} from './case-thread.js'
import {NO_CASES, readCases} from './cases.js'
import {tableCases} from './table-cases.js'

export interface TestReport {
  ok: boolean
  name: string
  version: string
  passed: number
  failed: number
  cases: {name: string; ok: boolean}[]
  problems: LocatedProblem[]
  /** These do not fail the test. */
  warnings: LocatedProblem[]
  /** The rules that no case set off. They do not fail the test. */
  untested_rules: string[]
}

const MOST_RULES_SHOWN = 8
/** So many rows take well under a second. */
const ROWS_FOR_TIMEOUT = 1000

/** Making a case of a row already matches its subject, so a pattern can hang here too. */
function rowCases(
  head: PackHead,
  content: PackContent,
  vocabulary: Vocabulary,
  timeoutSeconds: number,
): ReturnType<typeof tableCases> | PackProblem {
  const {table} = head
  if (!table) return tableCases(head, content, vocabulary)
  const seconds = timeoutSeconds * Math.max(1, Math.ceil(table.mappings.length / ROWS_FOR_TIMEOUT))
  const outcome = withinTime(seconds, () => tableCases(head, content, vocabulary))
  if ('result' in outcome) return outcome.result
  const {hungIn} = outcome
  const cause = hungIn ? hungPattern(hungIn, [content], seconds).cause : `its rows took over ${seconds}s`
  return {file: table.path, place: '', cause, cure: hungIn ? REWRITE_PATTERN : 'Raise --timeout.'}
}

/** Runs a pack's cases with the pack alone, against the installed vocabularies. */
export async function testPack(
  folder: string,
  installed: readonly InstalledPack[],
  timeoutSeconds = 60,
): Promise<TestReport> {
  const root = resolve(folder)
  const stats = await stat(root).catch((error: unknown) => {
    const {code, message} = fileError('read', folder, error)
    throw new TagsBotError(code, `${message}${nearPath(folder)}`, {cause: error})
  })
  if (!stats.isDirectory()) throw new TagsBotError('CANNOT_READ', `${folder} is a file. Name the pack's folder.`)

  const {head, vocabulary} = await readCandidate(root, installed)
  const places = new PackPlaces(head)
  const report = async (
    problems: PackProblem[],
    cases: TestReport['cases'] = [],
    untested: string[] = [],
  ): Promise<TestReport> => ({
    ok: problems.length === 0,
    name: head.name,
    version: head.version,
    passed: cases.filter(({ok}) => ok).length,
    failed: cases.filter(({ok}) => !ok).length,
    cases,
    problems: await places.locate(problems),
    warnings: await places.locate([...tableWarnings(head), ...staleBuild(root, head.manifest)]),
    untested_rules: untested,
  })

  const {content, problems: packProblems} = await loadPack(head, vocabulary)
  if (!content) return report(packProblems)
  const {file, cases: written, problems} = await readCases(root, content, vocabulary)
  if (problems.length > 0) return report(problems)
  const rows = rowCases(head, content, vocabulary, timeoutSeconds)
  if (!Array.isArray(rows)) return report([rows])
  const cases = [...written, ...rows.map(({packCase}) => packCase)]
  if (cases.length === 0) return report([NO_CASES])
  const casePlaces: CasePlace[] = [
    ...written.map((_, position) => ({file: file!, place: `/cases/${position}`})),
    ...rows.map(({line}) => ({file: content.manifest.table!.path, place: '', line})),
  ]

  const outcomes = await runCasesInThread(
    {content, cases, vocabularies: vocabulary.sources},
    casePlaces,
    timeoutSeconds,
  )
  if (!Array.isArray(outcomes)) return report([outcomes])

  const tested = new Set(outcomes.flatMap(({rules}) => rules))
  return report(
    outcomes.flatMap(({problems}, position) =>
      problems.map(({place, cause, cure}) => ({
        ...casePlaces[position]!,
        place: `${casePlaces[position]!.place}${place}`,
        cause: `"${cases[position]!.name}": ${cause}`,
        cure:
          position < written.length
            ? cure
            : 'Mend the row. To go without the usual guards, write none in a column "guards".',
      })),
    ),
    cases.map(({name}, position) => ({name, ok: outcomes[position]!.problems.length === 0})),
    rulesOf(content).flatMap(({id}) => (tested.has(qualifiedRuleId(head.name, id)) ? [] : [id])),
  )
}

export function describeTest(report: TestReport, folder: string): string[] {
  const {name, version, passed, failed, problems, untested_rules: untested} = report
  const lines = problems.map((problem) => `error: ${describeLocated(problem, folder)}`)
  lines.push(...report.warnings.map((warning) => `warning: ${describeLocated(warning, folder)}`))
  if (untested.length > 0) {
    const more = untested.length > MOST_RULES_SHOWN ? ', and more (see --json)' : ''
    lines.push(
      `No case sets off ${plural(untested.length, 'rule')}: ${untested.slice(0, MOST_RULES_SHOWN).join(', ')}${more}.`,
    )
  }
  const tally = `${plural(passed, 'case')} passed${failed > 0 ? `, ${failed} failed` : ''}`
  return [...lines, `Pack ${name} ${version}: ${passed + failed > 0 ? tally : 'its cases could not be run'}.`]
}
