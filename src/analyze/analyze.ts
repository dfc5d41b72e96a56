import {join} from 'node:path'

import type {Log} from '../cli/logger.js'
import {startProgress} from '../cli/progress.js'
import type {Vocabulary} from '../kit/vocabulary.js'
import {findProposals, type ProposalSet} from '../proposals/proposal-set.js'
import type {Summary} from '../schemas/generated/summary.js'
import {compareRuns, OTHER, RUN, runIdsOf, writeChanges} from './comparison.js'
import {type Database, withDatabase} from './database.js'
import {Deprecations, writeStranded} from './deprecations.js'
import {countCoverage, countPacks, countRules, countTags, countTypes, countWithheld, totalHits} from './hit-rates.js'
import {readLabels} from './label-file.js'
import {scoreLabels} from './label-scores.js'
import {type Digest, type LoadedRun, loadRun, spoolFolder} from './load.js'
import {Mentions} from './mentions.js'
import {defaultOut, OutputFolder} from './output-folder.js'
import {htmlReport} from './report/html.js'
import {markdownReport} from './report/markdown.js'
import {Sampler} from './sampler.js'
import type {SampleOptions} from './samples.js'
import {holdsSomeonesWork, samplesSheet} from './samples-sheet.js'
import {countDiagnostics, countOutcomes, totalSubjects, writeMap} from './subject-map.js'
import {TagCatalog} from './tag-catalog.js'
import {Tally} from './tally.js'
import {clusterUnmapped, largestClusters, suggestRules, writeUnmapped} from './unmapped.js'
import {warningsAbout} from './warnings.js'
import {Hits, WorkTags} from './work-tags.js'

export const SUMMARY_VERSION = '1.0'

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

async function load(
  database: Database,
  set: ProposalSet,
  schema: string,
  digests: Digest[],
  log: Log,
): Promise<LoadedRun> {
  const progress = await startProgress('proposals', log)
  try {
    return await loadRun(database, set, {schema, digests, onProgress: (count, share) => progress.update(count, share)})
  } finally {
    progress.stop()
  }
}

async function summarize(
  run: LoadedRun,
  tally: Tally,
  catalog: TagCatalog,
): Promise<Omit<Summary, 'deprecated' | 'sample'>> {
  const {set, sql, headers} = run
  const manifests = set.runs.map(({manifest}) => manifest)
  await totalHits(run)
  const coverage = await countCoverage(run, tally)
  const rules = await countRules(run, coverage.classified)
  await totalSubjects(sql)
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
    withheld: await countWithheld(run, tally),
    subjects: await countOutcomes(sql),
    diagnostics: await countDiagnostics(sql, tally),
    unmapped: await largestClusters(sql),
    suggestions: await suggestRules(sql, catalog, run.proposals),
  }
}

/** Reviewers fill samples.csv in where it lies, so a new one may have to go beside it. */
async function writeSheet(folder: OutputFolder, sheet: string, log: Log): Promise<void> {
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
  const catalog = new TagCatalog(set, context.vocabulary)

  const folder = new OutputFolder(request.out ?? defaultOut(request.paths[0]!))
  const job = async (database: Database): Promise<Analysis> => {
    const [here, there] = [spoolFolder(database, RUN), spoolFolder(database, OTHER)]
    const [tally, sampler, deprecations] = [
      new Tally(here),
      new Sampler(request.sample),
      new Deprecations(here, catalog),
    ]
    const digests: Digest[] = [tally, sampler, deprecations, new WorkTags(here), new Mentions(here)]
    if (otherSet || labels) digests.push(new Hits(here))
    const run = await load(database, set, RUN, digests, context.log)
    const other =
      otherSet && (await load(database, otherSet, OTHER, [new WorkTags(there), new Hits(there)], context.log))

    const counted = await summarize(run, tally, catalog)
    const types = counted.types.map(({type}) => type)
    const scored = labels && (await scoreLabels(run, labels, types, catalog))
    const summary: Summary = {
      ...counted,
      deprecated: await deprecations.count(run.sql, types),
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
    const samples = sampler.samples(set)
    await writeSheet(folder, samplesSheet(samples), context.log)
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
