// verdicts.json: it marks a run as reviewed by rule, fixes its sample, and has a copy of what was done on the page.
import {existsSync} from 'node:fs'
import {join} from 'node:path'

import {TagsBotError} from '../../errors.js'
import {readJson} from '../../input/text/document.js'
import type {JoinedRun} from '../../proposals/joined-run.js'
import type {RuleVersions} from '../../sampling/rule-versions.js'
import {keyOf} from '../../sampling/samples.js'
import {Format} from '../../schemas/format.js'
import type {RuleDecision, RunIdentity, SampleVerdict, Verdicts} from '../../schemas/generated/verdicts.js'
import {decisionsIn, forLogbook, ruleIdIn} from '../logbook/decisions.js'
import type {EntryContent, Logbook} from '../logbook/logbook.js'
import {isWorse} from '../logbook/verdict.js'
import type {FixedPlan} from './sample-plan.js'

export const VERDICTS_FILE = 'verdicts.json'
export const VERDICTS_VERSION = '1.0'

const verdictsFormat = new Format<Verdicts>('verdicts')

export type ReviewEntry = Verdicts['entries'][number]

export interface StoredVerdicts {
  path: string
  state: Verdicts
}

/** A sample's plan is fixed by the first verdict on the page, or by the first sheet, which leaves a file without entries. */
export function fixedPlan(stored: StoredVerdicts | undefined, logbook: Logbook): FixedPlan | undefined {
  const hasSheets = logbook.having('sheet').some(({run}) => run === logbook.user.run)
  if (!stored || !(hasSheets || stored.state.entries.some((entry) => 'verdict' in entry))) return undefined
  return {plan: stored.state.sample, path: stored.path}
}

/** Where a tag was judged under several rules, the worst stands. */
function lackingVerdicts(entries: readonly ReviewEntry[], logbook: Logbook): EntryContent[] {
  const underRule = new Map(
    entries.filter((entry) => 'verdict' in entry).map((entry) => [`${entry.rule_id} ${keyOf(entry)}`, entry]),
  )
  const worst = new Map<string, SampleVerdict>()
  for (const entry of underRule.values()) {
    const other = worst.get(keyOf(entry))
    if (!other || isWorse(entry.verdict, other.verdict)) worst.set(keyOf(entry), entry)
  }
  const lacking = [...worst].filter(([key, {verdict}]) => {
    const own = logbook.historyOf(key).filter(({entry}) => entry.run === logbook.user.run)
    const current = logbook.currentVerdict(key)
    if (own.some((given) => given.verdict === verdict)) return false
    return !current || own.includes(current) || isWorse(verdict, current.verdict)
  })
  return lacking.map(([, entry]) => ({by: entry.by, verdicts: [logbook.kept(entry)]}))
}

function lackingDecisions(entries: readonly ReviewEntry[], logbook: Logbook, versions: RuleVersions): EntryContent[] {
  const known = new Set(
    logbook.entries.flatMap((entry) =>
      decisionsIn(entry).map((one) => `${ruleIdIn(one)} ${one.choice} ${one.made_at ?? entry.at}`),
    ),
  )
  const last = new Map(
    entries.filter((entry): entry is RuleDecision => 'decision' in entry).map((entry) => [entry.rule_id, entry]),
  )
  return [...last.values()].flatMap(({rule_id: name, decision, note, by, at}) => {
    const choice = decision === 'rejected' ? 'dropped' : decision
    if (known.has(`${name} ${choice} ${at}`)) return []
    return {by, decisions: [forLogbook({kind: 'rule', name, choice, note, made_at: at}, logbook, versions)]}
  })
}

/** Copies into the logbook what only the file has, as when an earlier release wrote it. */
export function importVerdicts({entries}: Verdicts, logbook: Logbook, versions: RuleVersions): void {
  logbook.add(...lackingVerdicts(entries, logbook), ...lackingDecisions(entries, logbook, versions))
}

function mismatchBetween(judged: RunIdentity, given: RunIdentity): string | undefined {
  const [wasRun, isRun] = [judged, given].map(({run_ids: ids}) => ids.join(', '))
  if (wasRun !== isRun) return `the run ${wasRun}, not ${isRun}`
  for (const pack of Object.keys({...judged.mapping_versions, ...given.mapping_versions})) {
    const [was, is] = [judged, given].map((run) => run.mapping_versions[pack]?.join(', ') ?? 'none')
    if (was !== is) return `the mapping version ${was} of ${pack}, not ${is}`
  }
  if (judged.fingerprint === given.fingerprint) return undefined
  return `other proposals of the run ${wasRun}: the input, the settings, the shards or the counts differ`
}

/** The file of a review by rule, if one was begun. Those for anything but this very run are refused. */
export async function findVerdicts(run: JoinedRun): Promise<StoredVerdicts | undefined> {
  const paths = run.reviewFolders.map((folder) => join(folder, VERDICTS_FILE)).filter((path) => existsSync(path))
  const [path, other] = paths
  if (path === undefined) return undefined
  if (other !== undefined) {
    const fix = 'Choose one with --review-dir, or move the other away.'
    throw new TagsBotError('SEVERAL_REVIEWS', `There are verdicts in both ${path} and ${other}. ${fix}`)
  }
  const state = verdictsFormat.check(await readJson(path), path)
  const mismatch = mismatchBetween(state.run, run.identity)
  if (!mismatch) return {path, state}
  const fix = 'Name the run that was reviewed, or move that file away to start afresh.'
  throw new TagsBotError('OTHER_RUN', `The verdicts in ${path} are for ${mismatch}. ${fix}`)
}
