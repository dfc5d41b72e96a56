import type {Vocabulary} from '../kit/vocabulary.js'
import type {Monitor} from '../messages/monitor.js'
import {findProposals} from '../proposals/read/proposal-set.js'
import {RunTypes} from '../proposals/run-types.js'
import {planRuleDraw, samplesFrom} from '../sampling/rule-sampler.js'
import type {SampleOptions} from '../sampling/samples.js'
import type {Summary} from '../schemas/generated/summary.js'
import {type Database, withDatabase} from '../storage/database.js'
import {narrowRun, recordedTypes, requireTypes} from './chosen-types.js'
import {EditableFiles} from './editable-files.js'
import {readLabels} from './label-file.js'
import {defaultOut, OutputFolder} from './output-folder.js'
import {compareRuns, OTHER, RUN, runIdsOf, writeChanges} from './queries/comparison.js'
import {countDeprecated, writeStranded} from './queries/deprecations.js'
import {countCoverage, countPacks, countRules, countTags, countTypes, totalHits} from './queries/hit-rates.js'
import {scoreLabels} from './queries/label-scores.js'
import {type LoadedRun, loadRun} from './queries/load.js'
import {countDiagnostics, countOutcomes, totalSubjects, writeMap} from './queries/subject-map.js'
import {clusterUnmapped, countClusters, suggestRules} from './queries/unmapped.js'
import {countWithheld} from './queries/withheld.js'
import {htmlReport} from './report/html.js'
import {shownOf} from './report/html-samples.js'
import {markdownReport} from './report/markdown.js'
import {SamplesSheet} from './report/samples-sheet.js'
import {warningsAbout} from './report/warnings.js'
import {suggestOverrides} from './same-values/suggest.js'
import {TagCatalog, typeSources} from './tag-catalog.js'

const SUMMARY_VERSION = '1.2'
const OVERRIDES_SHOWN = 100

export interface AnalysisRequest {
  paths: readonly string[]
  out?: string
  against?: readonly string[]
  labels?: string
  /** The default is all of the run's. */
  types?: readonly string[]
  sample: Required<SampleOptions>
}

export interface AnalysisContext extends Monitor {
  /** Of the installed packs. */
  vocabulary?: Vocabulary
}

export interface Analysis extends Summary {
  out: string
  files: string[]
}

async function summarize(run: LoadedRun, catalog: TagCatalog): Promise<Omit<Summary, 'deprecated' | 'sample'>> {
  const {set, sql, headers} = run
  const manifests = set.runs.map(({manifest}) => manifest)
  await totalHits(run, catalog)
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
    ...(await countClusters(sql)),
    ...(await suggestRules(sql, coverage.proposals)),
  }
}

/** Counts what a run proposes, and writes the reports. It reads nothing but files, and changes no proposal. */
export async function analyze(request: AnalysisRequest, context: AnalysisContext): Promise<Analysis> {
  const set = await findProposals(request.paths)
  requireTypes(request.types, recordedTypes(set))
  const otherSet = request.against && (await findProposals(request.against))
  const labels = request.labels === undefined ? undefined : await readLabels(request.labels, context.log)
  const vocabularies = typeSources(set, context.vocabulary)
  const catalog = new TagCatalog(vocabularies)

  const folder = new OutputFolder(request.out ?? defaultOut(request.paths[0]!))
  const job = async (database: Database): Promise<Analysis> => {
    const plan = {
      schema: RUN,
      sample: planRuleDraw(request.sample, set),
      vocabularies,
      withHits: Boolean(otherSet ?? labels),
      types: request.types,
    }
    const run = narrowRun(await loadRun(database, set, plan, context), request.types)
    const other =
      otherSet && (await loadRun(database, otherSet, {schema: OTHER, withHits: true, types: request.types}, context))

    await run.sql.makeRoomFor(run.counts.proposals)
    // DuckDB has threads of its own, so the sheet is made while it works.
    const totalling = totalSubjects(run.sql)
    const sheet = new SamplesSheet(new RunTypes(set.runs[0]?.manifest.types ?? {}, context.vocabulary))
    const samples = Array.from(samplesFrom(run.draws.splice(0), request.sample.size, set), (rule) => {
      sheet.add(rule)
      return shownOf(rule)
    })
    await totalling

    const counted = await summarize(run, catalog)
    const types = counted.types.map(({type}) => type)
    const scored = labels && (await scoreLabels(run, labels, types, catalog))
    const overrides = await suggestOverrides(run, catalog)
    const editable = new EditableFiles(folder, context.log)
    const summary: Summary = {
      ...counted,
      only_types: request.types && types.toSorted(),
      unmapped_file: await editable.writeUnmapped(run.sql),
      overrides:
        overrides.length === 0
          ? undefined
          : {
              file: await editable.writeOverrides(overrides),
              rows: overrides.length,
              largest: overrides.slice(0, OVERRIDES_SHOWN),
            },
      deprecated: await countDeprecated(run.sql, catalog, types),
      sample: request.sample,
      against: other && (await compareRuns(run, other)),
      labels: scored?.scores,
    }
    summary.warnings = [...warningsAbout(run, summary), ...(otherSet?.gaps ?? []), ...(scored?.warnings ?? [])]

    await writeMap(run.sql, folder.pathFor('map.csv'))
    if (other) await writeChanges(run.sql, folder.pathFor('changes.csv'))
    if (summary.deprecated.some((tag) => tag.without_successor > 0))
      await writeStranded(run.sql, folder.pathFor('stranded.csv'))
    const samplesFile = await editable.writeSamples(sheet.bytes())
    folder.write('summary.json', `${JSON.stringify(summary, null, 2)}\n`)
    folder.write('report.md', markdownReport(summary))
    folder.write('report.html', htmlReport(summary, samples, samplesFile))
    context.signal?.throwIfAborted()
    return {out: folder.path, files: folder.publish(), ...summary}
  }
  try {
    return await withDatabase(job, context.signal)
  } finally {
    folder.close()
  }
}
