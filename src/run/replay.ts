import {isDeepStrictEqual} from 'node:util'

import type {Classifier} from '../core/classifier.js'
import {PackError} from '../core/pack-result.js'
import {workOf} from '../core/proposal.js'
import {TagsBotError, UsageError} from '../errors.js'
import type {Monitor} from '../messages/monitor.js'
import {formatNumber, plural} from '../messages/text.js'
import type {InstalledPacks} from '../packs/load/installed.js'
import {createClassifier} from '../packs/load/instantiate.js'
import {selectPacks} from '../packs/load/selection.js'
import {findProposals, type ProposalSet} from '../proposals/read/proposal-set.js'
import {readProposals} from '../proposals/read/reader.js'
import type {PackStamp, Proposal} from '../schemas/generated/proposal.js'

export interface WorkDifference {
  work_key: string
  title: string
  /** As TYPE:LABEL. */
  gained: string[]
  lost: string[]
  /** Which of evidence and diagnostics differ. */
  changed: string[]
  failure?: string
}

export interface Replay {
  proposals: number
  different: number
  changed_packs: {name: string; was: PackStamp; now: PackStamp}[]
  /** The first few. */
  differences: WorkDifference[]
}

function tagsOf({proposals}: Proposal): string[] {
  return Object.entries(proposals).flatMap(([type, values]) => values.map((value) => `${type}:${value}`))
}

async function compare(before: Proposal, classifier: Classifier): Promise<WorkDifference | undefined> {
  const difference = {work_key: before.work.work_key, title: before.work.title, gained: [], lost: [], changed: []}
  try {
    const after = await classifier.classify(workOf(before, classifier.furtherFields))
    const [was, is] = [tagsOf(before), tagsOf(after)]
    const [gained, lost] = [is.filter((tag) => !was.includes(tag)), was.filter((tag) => !is.includes(tag))]
    const changed = [
      ...(isDeepStrictEqual(before.evidence, after.evidence) ? [] : ['evidence']),
      ...(isDeepStrictEqual({withheld: [], ...before.diagnostics}, after.diagnostics) ? [] : ['diagnostics']),
    ]
    return gained.length + lost.length + changed.length > 0 ? {...difference, gained, lost, changed} : undefined
  } catch (error) {
    if (error instanceof PackError) return {...difference, failure: error.message}
    throw error
  }
}

/** Today's packs of the names that the proposal lists, with the settings that its run had. */
async function classifierFor(
  {run}: Proposal,
  path: string,
  set: ProposalSet,
  installed: InstalledPacks,
): Promise<Classifier> {
  const recorded = set.runs.find(({manifest}) => manifest.run_id === run.run_id)?.manifest.packs ?? []
  const settings = Object.fromEntries(
    recorded.map(({name, options, disabled_rules, disabled_tags}) => [name, {options, disabled_rules, disabled_tags}]),
  )
  try {
    const choice = {
      packs: run.enabled_rule_packs.map(({name}) => name),
      settings,
      exclusions: recorded.flatMap((pack) => pack.exclusions ?? []),
      overrides: recorded.flatMap(({name, overrides = []}) =>
        overrides.map((row) => ({...row, file: 'run.json', place: `the overrides of ${name}`})),
      ),
      settingsFile: 'run.json',
    }
    return await createClassifier(await selectPacks(installed, choice), installed.vocabulary, run)
  } catch (error) {
    if (!(error instanceof UsageError)) throw error
    throw new TagsBotError(
      'MISSING_PACK',
      `Cannot replay ${path}: it needs packs that are not installed. ${error.message}`,
    )
  }
}

/** Classifies each proposal's snapshot again with the installed packs. */
export async function replay(
  paths: readonly string[],
  installed: InstalledPacks,
  mostListed: number,
  monitor: Monitor,
): Promise<Replay> {
  const set = await findProposals(paths)
  for (const gap of set.gaps) monitor.log.warn(gap)
  const total = set.runs.reduce((sum, {manifest}) => sum + manifest.counts.proposals, 0)
  const result: Replay = {proposals: 0, different: 0, changed_packs: [], differences: []}
  const classifiers = new Map<string, Classifier>()

  const progress = monitor.startProgress('proposals')
  try {
    for await (const {proposal, path} of readProposals(set)) {
      monitor.signal?.throwIfAborted()
      const stamps = proposal.run.enabled_rule_packs
      const key = JSON.stringify([set.runs.length > 0 && proposal.run.run_id, stamps])
      let classifier = classifiers.get(key)
      if (!classifier) {
        classifiers.set(key, (classifier = await classifierFor(proposal, path, set, installed)))
        for (const now of classifier.run.enabled_rule_packs) {
          const was = stamps.find(({name}) => name === now.name)
          if (was && !isDeepStrictEqual(was, now)) result.changed_packs.push({name: now.name, was, now})
        }
      }
      const difference = await compare(proposal, classifier)
      if (difference && result.different++ < mostListed) result.differences.push(difference)
      if (++result.proposals % 1000 === 0)
        progress.update(result.proposals, total >= result.proposals ? result.proposals / total : undefined)
    }
  } finally {
    progress.stop()
  }
  return result
}

export function describeReplay({proposals, different, changed_packs: packs, differences}: Replay): string[] {
  const stamp = ({version, mapping_version: hash}: PackStamp): string => (hash ? `${version} (${hash})` : version)
  const lines = packs.map(({name, was, now}) => `The pack ${name} was ${stamp(was)}, and is now ${stamp(now)}.`)
  for (const {work_key: key, title, gained, lost, changed, failure} of differences) {
    const tags = [...gained.map((tag) => `  + ${tag}`), ...lost.map((tag) => `  - ${tag}`)]
    lines.push(
      `${key}  ${title}`,
      ...(tags.length > 0 ? tags : [`  ${failure ?? `the same tags, with other ${changed.join(' and ')}`}`]),
    )
  }
  if (different > differences.length)
    lines.push(`…and ${formatNumber(different - differences.length)} more. List them with --show.`)
  const outcome =
    different === 0 ? 'no difference' : `${formatNumber(different)} ${different === 1 ? 'differs' : 'differ'}`
  return [...lines, `Replayed ${plural(proposals, 'proposal')}: ${outcome}.`]
}
