import {relative} from 'node:path'

import {workId, workKey} from '../core/work-key.js'
import type {WorkSet} from '../core/work-set.js'
import {TagsBotError, UsageError} from '../errors.js'
import type {Log} from '../messages/monitor.js'
import {didYouMean} from '../messages/suggestion.js'
import {plural} from '../messages/text.js'
import type {JoinedRun} from '../proposals/joined-run.js'
import {chooseTags, type TagChoice} from '../proposals/tag-filter.js'
import {requireFreeFolder} from '../proposals/write/run-writer.js'
import {isApproved} from '../review/by-rule/rule-status.js'
import {now} from '../review/logbook/open-logbook.js'
import {openReviewedRun, type ReviewContext} from '../review/open-review.js'
import {keyOf, type WorkTag} from '../sampling/samples.js'
import type {Approval, ApprovalCounts, RuleOutcome} from '../schemas/generated/approval.js'
import {ApprovedFolder, type FolderContent} from './approved-folder.js'
import {type CriteriaRequest, gatherCriteria} from './criteria.js'
import type {Criteria} from './terms.js'

const APPROVAL_VERSION = '1.1'
const REPEATS_NAMED = 3

export interface ApprovalRequest extends CriteriaRequest, TagChoice {
  out: string
}

export interface ApprovalContext extends ReviewContext {
  hostVersion: string
}

type ApprovalRecord = Omit<Approval, 'files'> & Required<Pick<Approval, 'counts' | 'rules' | 'left_out'>>

/** `out` is null where nothing was approved, and so nothing written. */
export type ApprovalResult = ApprovalRecord & {out: string | null}

/** Checked after the proposals are read, as loose files and packs with code declare no rules. */
function requireKnownRules(named: readonly string[], {manifest}: JoinedRun, {rules}: FolderContent, log: Log): void {
  const known = [...rules.keys(), ...manifest.packs.flatMap((pack) => pack.rules.map(({id}) => id))]
  for (const id of named.filter((one) => !rules.get(one)?.proposed)) {
    if (!known.includes(id)) {
      const cure = 'See its rules with: tags-bot analyze RUN'
      throw new UsageError(`The run has no rule "${id}".${didYouMean(id, known)}\n${cure}`)
    }
    log.warn(`The rule ${id} proposes nothing ${rules.has(id) ? 'within --type and --tag' : 'in this run'}.`)
  }
}

/** A slip in a row that someone added to the sheet would let through the very tag that they meant to stop. */
function requireMarksFound(added: readonly WorkTag[], {marksFound}: FolderContent): void {
  const stray = added.find((tag) => !marksFound.has(keyOf(tag)))
  if (!stray) return
  const fault = `"${stray.value}" is marked wrong on ${stray.work_key}, but the run proposes no such ${stray.type} tag there`
  throw new TagsBotError('INVALID_VERDICTS', `${fault}. Mend that verdict's work_key and value, or take it out.`)
}

/** Returns how many there are. */
function warnOfRepeats(repeated: WorkSet, log: Log): number {
  const first: string[] = []
  let count = 0
  for (const number of repeated) if (count++ < REPEATS_NAMED) first.push(workId(workKey(number)))
  if (count === 0) return 0
  log.warn(
    `${plural(count, 'work is', 'works are')} repeated, in more than one proposal: ${first.join(', ')}${count > first.length ? ', …' : ''}. ` +
      'Each work and each of its tags counts once. Check that no file or shard was named twice.',
  )
  return count
}

function countsOf({works, tags, repeated}: FolderContent, log: Log): ApprovalCounts {
  const {kept, repeated: repeatedTags, marked_unsure: unsure, dropped, most_read: mostRead, ...always} = tags
  const leftOut = {
    ...always,
    marked_unsure: unsure || undefined,
    dropped: dropped || undefined,
    most_read: mostRead || undefined,
  }
  const repeatedWorks = warnOfRepeats(repeated, log)
  if (repeatedWorks === 0) return {works, tags: kept, left_out: leftOut}
  return {works, tags: kept, repeated_works: repeatedWorks, left_out: {...leftOut, repeated: repeatedTags}}
}

/** The selected rules, largest first. */
function outcomesOf({rules}: FolderContent, criteria: Criteria): RuleOutcome[] {
  return [...rules]
    .filter(([, {proposed}]) => proposed > 0)
    .map(([id, {proposed, kept}]) => ({rule_id: id, proposed, kept, ...criteria.statusOf(id)}))
    .sort((a, b) => b.proposed - a.proposed || (a.rule_id < b.rule_id ? -1 : 1))
}

/** Writes the approved folder, or leaves nothing behind. */
export async function approve(request: ApprovalRequest, context: ApprovalContext): Promise<ApprovalResult> {
  const {hostVersion, vocabulary, log} = context
  requireFreeFolder(request.out)
  const reviewed = await openReviewedRun(request, request.verdictsFile === undefined ? 'read' : 'wanted', context)
  const {run, logbook} = reviewed
  const chosen = chooseTags(request, run.manifest, vocabulary)
  const criteria = await gatherCriteria(reviewed, request, context)

  const folder = new ApprovedFolder(request.out, run, hostVersion)
  try {
    const content = await folder.fill({...criteria.terms, chosen}, context)
    requireKnownRules(request.rules ?? [], run, content, log)
    requireMarksFound(criteria.unchecked ?? [], content)
    const outcomes = outcomesOf(content, criteria)
    for (const rule of outcomes)
      for (const warning of criteria.warningsAbout(rule, content.rules.get(rule.rule_id)!.markedWrong))
        log.warn(warning)
    const record: ApprovalRecord = {
      schema_version: APPROVAL_VERSION,
      run_id: run.manifest.run_id,
      approved_by: logbook.user.reviewer,
      approved_at: now(),
      ...criteria.record(content),
      run: run.identity,
      sources: request.paths.map((path) => relative(request.out, path)),
      types: request.types?.slice(),
      tags: request.tags?.slice(),
      incomplete: run.set.gaps.length > 0 ? run.set.gaps : undefined,
      counts: countsOf(content, log),
      rules: outcomes.filter(isApproved),
      left_out: outcomes.filter((rule) => !isApproved(rule)),
    }
    if (content.works === 0) return {out: null, ...record}
    await folder.seal(record)
    return {out: request.out, ...record}
  } finally {
    await folder.discard()
  }
}
