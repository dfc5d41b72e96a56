import {relative} from 'node:path'

import {workId, workKey} from '../core/work-key.js'
import type {WorkSet} from '../core/work-set.js'
import {UsageError} from '../errors.js'
import type {Log} from '../messages/monitor.js'
import {didYouMean} from '../messages/suggestion.js'
import {firstFew, plural} from '../messages/text.js'
import type {JoinedRun} from '../proposals/joined-run.js'
import {chooseTags, type TagChoice} from '../proposals/tag-filter.js'
import {requireFreeFolder} from '../proposals/write/run-writer.js'
import {isApproved} from '../review/by-rule/rule-status.js'
import {now} from '../review/logbook/open-logbook.js'
import {openReviewedRun, type ReviewContext} from '../review/open-review.js'
import type {Approval, ApprovalCounts, RuleOutcome} from '../schemas/generated/approval.js'
import {ApprovedFolder, type FolderContent} from './approved-folder.js'
import type {Criteria} from './criteria.js'
import {gatherGrounds, type GroundsRequest} from './grounds.js'
import type {SelectionTerms} from './tag-selector.js'

const APPROVAL_VERSION = '1.2'
const REPEATS_NAMED = 3
const RULE_WARNINGS = 5

export interface ApprovalRequest extends GroundsRequest, TagChoice {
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
      const fix = 'See its rules with: tags-bot analyze RUN'
      throw new UsageError(`The run has no rule "${id}".${didYouMean(id, known)}\n${fix}`)
    }
    log.warn(`The rule ${id} proposes nothing ${rules.has(id) ? 'within --type and --tag' : 'in this run'}.`)
  }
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
  const {
    kept,
    added,
    rightLeftOut,
    repeated: repeatedTags,
    marked_unsure: unsure,
    dropped,
    most_read: mostRead,
    ...always
  } = tags
  const repeatedWorks = warnOfRepeats(repeated, log)
  return {
    works,
    tags: kept + added,
    added: added || undefined,
    repeated_works: repeatedWorks || undefined,
    right_left_out: rightLeftOut || undefined,
    left_out: {
      ...always,
      marked_unsure: unsure || undefined,
      dropped: dropped || undefined,
      most_read: mostRead || undefined,
      repeated: repeatedWorks > 0 ? repeatedTags : undefined,
    },
  }
}

/** A run of matches alone has no proposal for a work whose only tag a reviewer added. */
function warnOfAddedElsewhere(
  {marks, addedTypes}: SelectionTerms,
  {read}: FolderContent,
  {manifest}: JoinedRun,
  log: Log,
): void {
  const lacking = [...marks].filter(
    ([work, onWork]) => !read.has(work) && onWork.some(({added, type}) => added && addedTypes.includes(type)),
  )
  if (lacking.length === 0 || !manifest.matched_only) return
  const ids = firstFew(
    lacking.map(([work]) => workId(workKey(work))),
    REPEATS_NAMED,
  )
  log.warn(
    `Reviewers added tags to ${plural(lacking.length, 'work')} that this run has no proposal for: ${ids}. To approve them, run those works without --matched-only.`,
  )
}

/** The selected rules, largest first. */
function outcomesOf({rules}: FolderContent, criteria: Criteria): RuleOutcome[] {
  return [...rules]
    .filter(([, {proposed}]) => proposed > 0)
    .map(([id, {type, proposed, kept}]) => ({rule_id: id, proposed, kept, ...criteria.statusOf(id, type)}))
    .sort((a, b) => b.proposed - a.proposed || (a.rule_id < b.rule_id ? -1 : 1))
}

/** Writes the approved folder, or leaves nothing behind. */
export async function approve(request: ApprovalRequest, context: ApprovalContext): Promise<ApprovalResult> {
  const {hostVersion, vocabulary, log} = context
  requireFreeFolder(request.out)
  const reviewed = await openReviewedRun(request, request.verdictsFile === undefined ? 'read' : 'wanted', context)
  const {run, logbook} = reviewed
  const chosen = chooseTags(request, run.manifest, vocabulary)
  const {criteria, ...grounds} = await gatherGrounds(reviewed, request, context)
  const terms = {...criteria.terms, chosen, addedTypes: request.rules ? [] : logbook.user.types.names}

  const folder = new ApprovedFolder(request.out, run, hostVersion)
  try {
    const content = await folder.fill(terms, context)
    requireKnownRules(request.rules ?? [], run, content, log)
    warnOfAddedElsewhere(terms, content, run, log)
    const outcomes = outcomesOf(content, criteria)
    const warnings = outcomes.flatMap(
      (rule) => criteria.warningsAbout?.(rule, content.rules.get(rule.rule_id)!.markedWrong) ?? [],
    )
    for (const warning of warnings.slice(0, RULE_WARNINGS)) log.warn(warning)
    if (warnings.length > RULE_WARNINGS)
      log.warn(`There are ${plural(warnings.length - RULE_WARNINGS, 'more such warning')}, of smaller rules.`)
    const how = criteria.record(content)
    const record: ApprovalRecord = {
      schema_version: APPROVAL_VERSION,
      run_id: run.manifest.run_id,
      approved_by: logbook.user.reviewer,
      approved_at: now(),
      ...how,
      method: how.sampled && request.verdictsFile !== undefined ? 'verdicts' : how.method,
      keep_right: request.keepRight,
      ...grounds,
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
