import type {Log} from '../cli/logger.js'
import {startProgress} from '../cli/progress.js'
import {TagsBotError, UsageError} from '../errors.js'
import type {Vocabulary} from '../kit/vocabulary.js'
import {readProposals} from '../proposals/reader.js'
import {requireFreeFolder} from '../proposals/writer.js'
import type {Approval} from '../schemas/generated/approval.js'
import {didYouMean} from '../suggestion.js'
import {ApprovedFolder} from './approved-folder.js'
import {type Basis, gatherGrounds} from './grounds.js'
import {openRun, type ReviewedRun, type RunChoice} from '../proposals/reviewed-run.js'
import type {Watch} from './sample.js'
import {type Narrowing, tagFilter} from '../proposals/tag-filter.js'
import {Sieve} from './sieve.js'
import {now, reviewerName} from './signature.js'
import {isApproved} from './standing.js'

const APPROVAL_VERSION = '1.0'
const PROGRESS_EVERY = 1000

export interface ApprovalRequest extends RunChoice, Basis, Narrowing {
  out: string
  by?: string
}

export interface Surroundings extends Watch {
  hostVersion: string
  vocabulary: Vocabulary
}

type Terms = Omit<Approval, 'files'> & Required<Pick<Approval, 'counts' | 'rules' | 'left_out'>>

/** `out` is null where nothing was approved, and so nothing written. */
export type ApprovalResult = Terms & {out: string | null}

/** Checked after the proposals are read, as loose files and packs with code declare no rules. */
function requireKnownRules(named: readonly string[], {manifest}: ReviewedRun, sieve: Sieve, log: Log): void {
  const known = [...sieve.ruleIds, ...manifest.packs.flatMap(({rules}) => rules.map(({id}) => id))]
  const selected = sieve.outcomes().map((rule) => rule.rule_id)
  for (const id of named.filter((one) => !selected.includes(one))) {
    if (!known.includes(id)) {
      const cure = 'See its rules with: tags-bot analyze RUN'
      throw new UsageError(`The run has no rule "${id}".${didYouMean(id, known)}\n${cure}`)
    }
    log.warn(
      `The rule ${id} proposes nothing ${sieve.ruleIds.includes(id) ? 'within --type and --tag' : 'in this run'}.`,
    )
  }
}

/** A slip in a row that someone added to the sheet would let through the very tag that they meant to stop. */
function requireMarksFound({strayMarks: [stray]}: Sieve): void {
  if (!stray) return
  const fault = `"${stray.value}" is marked wrong on ${stray.work_key}, but the run proposes no such ${stray.type} tag there`
  throw new TagsBotError('INVALID_VERDICTS', `${fault}. Mend that verdict's work_key and value, or take it out.`)
}

async function copyApproved(
  run: ReviewedRun,
  sieve: Sieve,
  folder: ApprovedFolder,
  {log, signal}: Surroundings,
): Promise<void> {
  const total = run.manifest.counts.proposals
  const progress = await startProgress('proposals', log)
  try {
    let read = 0
    for await (const {proposal} of readProposals(run.set)) {
      signal?.throwIfAborted()
      const approved = sieve.sift(proposal)
      if (approved) folder.add(approved)
      if (++read % PROGRESS_EVERY === 0) progress.update(read, read <= total ? read / total : undefined)
    }
  } finally {
    progress.stop()
  }
}

/** Writes the approved folder, or leaves nothing behind. */
export async function approve(request: ApprovalRequest, surroundings: Surroundings): Promise<ApprovalResult> {
  const {hostVersion, vocabulary, log} = surroundings
  requireFreeFolder(request.out)
  const run = await openRun(request, surroundings.signal)
  for (const gap of run.set.gaps) log.warn(gap)
  const isSelected = tagFilter(request, run.manifest, vocabulary)
  const {record, ...grounds} = await gatherGrounds(run, request, surroundings)
  const sieve = new Sieve({...grounds, isSelected})

  const folder = await ApprovedFolder.create(request.out, run, hostVersion)
  let isSealed = false
  try {
    await copyApproved(run, sieve, folder, surroundings)
    requireKnownRules(request.rules ?? [], run, sieve, log)
    requireMarksFound(sieve)
    const outcomes = sieve.outcomes()
    const terms: Terms = {
      schema_version: APPROVAL_VERSION,
      run_id: run.manifest.run_id,
      approved_by: reviewerName(request.by),
      approved_at: now(),
      ...record,
      run: run.identity,
      types: request.types?.slice(),
      tags: request.tags?.slice(),
      incomplete: run.set.gaps.length > 0 ? run.set.gaps : undefined,
      counts: sieve.counts,
      rules: outcomes.filter(isApproved),
      left_out: outcomes.filter((rule) => !isApproved(rule)),
    }
    if (sieve.counts.works === 0) return {out: null, ...terms}
    await folder.seal(terms)
    isSealed = true
    return {out: request.out, ...terms}
  } finally {
    if (!isSealed) await folder.discard()
  }
}
