import {join, relative} from 'node:path'

import type {Problem} from '../../errors.js'
import {readJson} from '../../input/text/document.js'
import {isObject} from '../../input/works/work-record.js'
import {type FetchOptions, packSource, withFetchedPack} from '../fetch/fetch.js'
import {packMeant, releaseMeant} from '../fetch/pack-names.js'
import {type LocatedProblem, PackPlaces} from '../files/located-problems.js'
import type {PackProblem} from '../files/pack-files.js'
import {staleBuild} from '../files/stale-build.js'
import {readCandidate} from '../load/candidate.js'
import {type HostConfig, type InstalledPack, installedPacks, vocabulariesBeside} from '../load/installed.js'
import {loadPack} from '../load/pack-content.js'
import {type PackHead, readPackHead, tableWarnings} from '../load/pack-head.js'
import {compareReleases, type ReleaseComparison} from '../release/bump.js'
import {jsonFiles, PACKAGE_NAME, packageWarnings, unpublishedFiles} from '../release/publishing.js'
import {readRelease, type Release} from '../release/release.js'
import {NO_CASES, readCases} from '../testing/cases.js'
import {deadRules} from './dead-rules.js'
import {undefinedGuards, unguardedRules} from './guards.js'
import {newerConditions} from './interface-version.js'
import {withSchemaFaults} from './schema-faults.js'
import {slowPatterns} from './slow-patterns/slow-patterns.js'
import {missingDefinitions, vocabularyProblems} from './vocabulary-problems.js'

export interface CheckReport {
  ok: boolean
  name: string
  package: string
  version: string
  problems: LocatedProblem[]
  /** These do not fail the check. */
  warnings: LocatedProblem[]
  /** Null without an old release, or when this one is too broken to compare. */
  against: ReleaseComparison | null
}

export interface FolderCheckOptions {
  /** The folder is an unpacked tarball, so npm need not be asked what it would publish. */
  isUnpacked?: boolean
  old?: Release
}

async function repeatedKeys({manifest}: PackHead, outlines: PackPlaces): Promise<PackProblem[]> {
  const problems = []
  for (const file of new Set(['package.json', ...(manifest ? jsonFiles(manifest) : []).map(({path}) => path)])) {
    for (const {key, pointer, line, firstLine} of (await outlines.of(file))?.repeatedKeys ?? []) {
      const cause = `the key "${key}" is a duplicate of the one on line ${firstLine}, which is then lost`
      problems.push({file, place: pointer, line, cause, cure: 'Join the two, or rename one.'})
    }
  }
  return problems
}

/** Checks the pack in a folder as if it were installed beside these. It runs none of the pack's code. */
export async function checkFolder(
  root: string,
  installed: readonly InstalledPack[],
  {isUnpacked = false, old}: FolderCheckOptions = {},
): Promise<CheckReport> {
  const {head, vocabulary} = await readCandidate(root, installed)
  const {manifest} = head
  const outlines = new PackPlaces(head)
  const {content, problems: loadProblems} = await loadPack(head, vocabulary)
  const problems: PackProblem[] = [...loadProblems, ...(await repeatedKeys(head, outlines))]
  const warnings: PackProblem[] = [...tableWarnings(head), ...(isUnpacked ? [] : staleBuild(root, manifest))]

  if (manifest?.vocabulary && head.vocabulary && head.problems.length === 0) {
    problems.push(...vocabularyProblems(manifest.vocabulary, head.vocabulary, vocabulary))
    warnings.push(...missingDefinitions(manifest.vocabulary, head.vocabulary))
  }
  if (content) {
    const [slow, cases] = [slowPatterns(content), await readCases(root, content, vocabulary)]
    // The search for dead rules tries the patterns on the pack's phrases, and would hang on a slow one.
    const dead = slow.length > 0 ? {problems: [], warnings: []} : deadRules(content, vocabulary)
    problems.push(...slow, ...dead.problems, ...cases.problems, ...undefinedGuards(head, content))
    warnings.push(...dead.warnings, ...unguardedRules(head, content, vocabulary), ...newerConditions(content))
  }
  if (manifest && !PACKAGE_NAME.test(head.packageName)) {
    const cause = `npm would refuse the name "${head.packageName}"`
    problems.push({file: 'package.json', place: '/name', cause, cure: 'Use lower-case letters, digits and hyphens.'})
  } else if (manifest) {
    const missingFrom = (published: string): Problem[] => unpublishedFiles(root, published, manifest)
    // Asking npm takes longer than all the rest, so a pack that cannot be loaded hears of that first.
    if (isUnpacked) problems.push(...missingFrom(root))
    else if (content) problems.push(...(await withFetchedPack(root, {}, (pack) => missingFrom(pack.root))))
    const packageJson = await readJson(join(root, 'package.json'))
    if (isObject(packageJson)) warnings.push(...packageWarnings(packageJson))
    if (manifest.cases === undefined && !manifest.table) warnings.push(NO_CASES)
  }

  // A deleted tag breaks the rules that gave it, so the comparison must not wait for a sound pack.
  const release =
    old &&
    manifest &&
    (await readRelease(root, head.name, vocabulariesBeside(installed, head.packageName)).catch(() => undefined))
  const outcome = old && release && compareReleases(old, release)
  problems.push(...(outcome?.problems ?? []))
  const all = await withSchemaFaults(root, problems)
  return {
    ok: all.length === 0,
    name: head.name,
    package: head.packageName,
    version: head.version,
    problems: await outlines.locate(all),
    warnings: await outlines.locate(warnings),
    against: outcome?.comparison ?? null,
  }
}

/** A folder is read where it is, so that a file which npm would leave out can be told from a missing one. */
function withFolder<Result>(
  spec: string,
  options: FetchOptions,
  use: (root: string, isUnpacked: boolean) => Promise<Result>,
): Promise<Result> {
  const {kind, location} = packSource(spec)
  return kind === 'folder' ? use(location, false) : withFetchedPack(spec, options, ({root}) => use(root, true))
}

/**
 * Checks a folder, an installed pack, a tarball, a git URL or an npm name. `against` is an earlier release, named in
 * any of those ways. The folder in the result is the pack's as the user would name it, if it has one.
 */
export async function checkPack(
  words: string,
  against: string | undefined,
  host: HostConfig,
): Promise<{report: CheckReport; folder: string | undefined}> {
  const {packs} = await installedPacks(host)
  const options = {registry: host.npmRegistry}
  const spec = packMeant(words, packs)
  const report = await withFolder(spec, options, async (root, isUnpacked) => {
    if (against === undefined) return checkFolder(root, packs, {isUnpacked})
    const head = await readPackHead(root)
    const others = vocabulariesBeside(packs, head.packageName)
    const oldSpec = releaseMeant(against, head, packs, host)
    const old = await withFolder(oldSpec, options, (oldRoot) => readRelease(oldRoot, against, others))
    return checkFolder(root, packs, {isUnpacked, old})
  })
  const {kind, location} = packSource(spec)
  return {
    report,
    folder: kind !== 'folder' ? undefined : spec.startsWith('file:') ? relative('', location) || '.' : spec,
  }
}
