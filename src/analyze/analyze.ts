import {join} from 'node:path'

import type {Log} from '../cli/logger.js'
import type {Vocabulary} from '../kit/vocabulary.js'
import {findProposals} from '../proposals/proposal-set.js'
import type {Summary} from '../schemas/generated/summary.js'
import {compareRuns, OTHER, RUN, runIdsOf, writeChanges} from './comparison.js'
import {type Database, withDatabase} from './database.js'
import {countDeprecated, writeStranded} from './deprecations.js'
import {countCoverage, countPacks, countRules, countTags, countTypes, countWithheld, totalHits} from './hit-rates.js'
import {readLabels} from './label-file.js'
import {scoreLabels} from './label-scores.js'
import {type LoadedRun, loadRun} from './load.js'
import {defaultOut, OutputFolder} from './output-folder.js'
import {htmlReport} from './report/html.js'
import {shownOf} from './report/html-table.js'
import {markdownReport} from './report/markdown.js'
import {samplesFrom} from './sampler.js'
import type {SampleOptions} from './samples.js'
import {holdsSomeonesWork, SamplesSheet} from './samples-sheet.js'
import {countDiagnostics, countOutcomes, totalSubjects, writeMap} from './subject-map.js'
import {TagCatalog, typeSources} from './tag-catalog.js'
import {clusterUnmapped, largestClusters, suggestRules, writeUnmapped} from './unmapped.js'
import {warningsAbout} from './warnings.js'

const SUMMARY_VERSION = '1.0'

export interface AnalysisRequest {
  paths: readonly string[]
  out?: string
  against?: readonly string[]
  labels?: string
  sample: Required<SampleOptions>
}

export interface AnalysisContext {
  /** Of the installed packs. */
  vocabulary?: Vocabulary
  log: Log
  signal?: AbortSignal
}

export interface Analysis extends Summary {
  out: string
  files: string[]
}

async function summarize(run: LoadedRun, catalog: TagCatalog): Promise<Omit<Summary, 'deprecated' | 'sample'>> {
  const {set, sql, headers} = run
  const manifests = set.runs.map(({manifest}) => manifest)
  await totalHits(run)
  const coverage = await countCoverage(run)
  const rules = await countRules(run, coverage.classified)
  await clusterUnmapped(sql)
  return {
    schema_version: SUMMARY_VERSION,
    run_ids: runIdsOf(run),
    created_at: [...manifests, ...headers].map((part) => part.created_at).sort()[0] ?? '',
    sources: [
      ...new Set([...manifests.map(({source}) => source.ref), ...headers.map((header) => header.input_ref)]),
    ].sort(),
    complete: set.gaps.length === 0,
    warnings: [],
    coverage,
    packs: countPacks(run, rules, coverage.classified),
    types: await countTypes(run, coverage.classified),
    tags: await countTags(run, catalog, coverage.classified),
    ...rules,
    withheld: await countWithheld(run),
    subjects: await countOutcomes(sql),
    diagnostics: await countDiagnostics(sql, run.counts),
    unmapped: await largestClusters(sql),
    suggestions: await suggestRules(sql, catalog, coverage.proposals),
  }
}

/** Reviewers fill samples.csv in where it lies, so a new one may have to go beside it. */
async function writeSheet(folder: OutputFolder, sheet: Buffer, log: Log): Promise<void> {
  let name = 'samples.csv'
  for (let number = 2; await holdsSomeonesWork(join(folder.path, name), sheet); number++) name = `samples-${number}.csv`
  if (name !== 'samples.csv') {
    log.warn(
      `${join(folder.path, 'samples.csv')} has verdicts or other edits, so it is kept. The new sample is ${name}.`,
    )
  }
  folder.write(name, sheet)
}

/** Counts what a run proposes, and writes the reports. It reads nothing but files, and changes no proposal. */
export async function analyze(request: AnalysisRequest, context: AnalysisContext): Promise<Analysis> {
  const set = await findProposals(request.paths)
  const otherSet = request.against && (await findProposals(request.against))
  const labels = request.labels === undefined ? undefined : await readLabels(request.labels)
  const vocabularies = typeSources(set, context.vocabulary)
  const catalog = new TagCatalog(vocabularies)

  const folder = new OutputFolder(request.out ?? defaultOut(request.paths[0]!))
  const job = async (database: Database): Promise<Analysis> => {
    const plan = {schema: RUN, sample: request.sample, vocabularies, withHits: Boolean(otherSet ?? labels)}
    const run = await loadRun(database, set, plan, context.log)
    const other = otherSet && (await loadRun(database, otherSet, {schema: OTHER, withHits: true}, context.log))

    await run.sql.makeRoomFor(run.counts.proposals)
    // DuckDB has threads of its own, so the sheet is made while it works.
    const totalling = totalSubjects(run.sql)
    const sheet = new SamplesSheet()
    const samples = Array.from(samplesFrom(run.draws.splice(0), request.sample.size, set), (rule) => {
      sheet.add(rule)
      return shownOf(rule)
    })
    await totalling

    const counted = await summarize(run, catalog)
    const types = counted.types.map(({type}) => type)
    const scored = labels && (await scoreLabels(run, labels, types, catalog))
    const summary: Summary = {
      ...counted,
      deprecated: await countDeprecated(run.sql, catalog, types),
      sample: request.sample,
      against: other && (await compareRuns(run, other)),
      labels: scored?.scores,
    }
    summary.warnings = [...warningsAbout(set, summary), ...(otherSet?.gaps ?? []), ...(scored?.warnings ?? [])]

    await writeMap(run.sql, folder.pathFor('map.csv'))
    await writeUnmapped(run.sql, folder.pathFor('unmapped.csv'))
    if (other) await writeChanges(run.sql, folder.pathFor('changes.csv'))
    if (summary.deprecated.some((tag) => tag.without_successor > 0))
      await writeStranded(run.sql, folder.pathFor('stranded.csv'))
    await writeSheet(folder, sheet.bytes(), context.log)
    folder.write('summary.json', `${JSON.stringify(summary, null, 2)}\n`)
    folder.write('report.md', markdownReport(summary))
    folder.write('report.html', htmlReport(summary, samples))
    context.signal?.throwIfAborted()
    return {out: folder.path, files: folder.publish(), ...summary}
  }
  try {
    return await withDatabase(job, context.signal)
  } finally {
    folder.close()
  }
}
