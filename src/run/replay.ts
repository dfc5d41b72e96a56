import {isDeepStrictEqual} from 'node:util'

import {TagsBotError, UsageError} from '../errors.js'
import type {Monitor} from '../messages/monitor.js'
import {formatNumber, plural} from '../messages/text.js'
import type {InstalledPacks} from '../packs/load/installed.js'
import {selectPacks} from '../packs/load/selection.js'
import {findProposals, type ProposalSet} from '../proposals/read/proposal-set.js'
import {readProposals} from '../proposals/read/reader.js'
import type {PackStamp, Proposal} from '../schemas/generated/proposal.js'
import {type ClassifierPlan, ClassifierThread} from './classifier-thread.js'
import {DEFAULT_PACK_TIMEOUT_SECONDS} from './settings.js'
import type {WorkDifference} from './work-difference.js'

const PROPOSALS_AT_ONCE = 200

export interface Replay {
  proposals: number
  different: number
  changed_packs: {name: string; was: PackStamp; now: PackStamp}[]
  /** The first few. */
  differences: WorkDifference[]
}

/** Today's packs of the names that the proposal lists, with the settings that its run had. */
async function planFor(
  {run}: Proposal,
  path: string,
  set: ProposalSet,
  installed: InstalledPacks,
): Promise<ClassifierPlan> {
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
    return {packs: await selectPacks(installed, choice), run}
  } catch (error) {
    if (!(error instanceof UsageError)) throw error
    throw new TagsBotError(
      'MISSING_PACK',
      `Cannot replay ${path}: it needs packs that are not installed. ${error.message}`,
    )
  }
}

interface Batch {
  plan: ClassifierPlan
  proposals: Proposal[]
}

/** Proposals that follow each other and need the same packs. A pack that has changed is added to `changed`. */
async function* batchesOf(
  set: ProposalSet,
  installed: InstalledPacks,
  changed: Replay['changed_packs'],
): AsyncGenerator<Batch> {
  const plans = new Map<string, ClassifierPlan>()
  let batch: Batch | undefined
  for await (const {proposal, path} of readProposals(set)) {
    const stamps = proposal.run.enabled_rule_packs
    const key = JSON.stringify([set.runs.length > 0 && proposal.run.run_id, stamps])
    let plan = plans.get(key)
    if (!plan) {
      plans.set(key, (plan = await planFor(proposal, path, set, installed)))
      for (const {
        manifest: {name},
        version,
        mappingVersion,
      } of plan.packs) {
        const [was, now] = [
          stamps.find((stamp) => stamp.name === name),
          {name, version, mapping_version: mappingVersion},
        ]
        if (was && !isDeepStrictEqual(was, now)) changed.push({name, was, now})
      }
    }
    if (batch?.plan !== plan || batch.proposals.length === PROPOSALS_AT_ONCE) {
      if (batch) yield batch
      batch = {plan, proposals: []}
    }
    batch.proposals.push(proposal)
  }
  if (batch) yield batch
}

/** Classifies each proposal's snapshot again with the installed packs. */
export async function replay(
  paths: readonly string[],
  installed: InstalledPacks,
  mostListed: number,
  monitor: Monitor,
  timeoutSeconds = DEFAULT_PACK_TIMEOUT_SECONDS,
): Promise<Replay> {
  const set = await findProposals(paths)
  for (const gap of set.gaps) monitor.log.warn(gap)
  const total = set.runs.reduce((sum, {manifest}) => sum + manifest.counts.proposals, 0)
  const result: Replay = {proposals: 0, different: 0, changed_packs: [], differences: []}
  const thread = new ClassifierThread(installed.vocabulary, {seconds: timeoutSeconds}, monitor.signal)
  const progress = monitor.startProgress('proposals')

  const compareAll = async ({plan, proposals}: Batch): Promise<void> => {
    const keys = proposals.map(({work}) => work.work_key)
    for (const difference of await thread.ask(plan, {kind: 'replay', inputs: proposals}, keys)) {
      if (difference && result.different++ < mostListed) result.differences.push(difference)
    }
    result.proposals += proposals.length
    progress.update(result.proposals, total >= result.proposals ? result.proposals / total : undefined)
  }
  try {
    // The next batch is read while the thread is at this one.
    let previous: Promise<void> | undefined
    for await (const batch of batchesOf(set, installed, result.changed_packs)) {
      await previous
      previous = compareAll(batch)
      previous.catch(() => {})
    }
    await previous
  } finally {
    progress.stop()
    await thread.close()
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
