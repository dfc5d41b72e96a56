import {PROPOSAL_VERSIONS, REVIEWER_FIELD} from '../core/proposal.js'
import {WorkSet, type WorkSetPages} from '../core/work-set.js'
import {type OutlinedProposal, wholeProposal} from '../proposals/read/outline-reader.js'
import type {Collector, ScanJob} from '../proposals/read/scan-thread.js'
import {type Draft, DraftWriter} from '../proposals/write/draft-writer.js'
import type {OutputFormat} from '../proposals/write/encoder.js'
import type {Mark} from '../review/fate.js'
import type {Evidence, Proposal} from '../schemas/generated/proposal.js'
import {
  type LeftOutCause,
  type Selection,
  type SelectionCounts,
  type SelectionTerms,
  TagSelector,
} from './tag-selector.js'

const REASONS: Record<LeftOutCause, string> = {
  not_selected: 'not approved: outside --rule, --type or --tag',
  no_evidence: 'not approved: the tag was not proposed',
  rule_not_approved: 'not approved: the rule did not pass review',
  marked_wrong: 'not approved: marked wrong on this work',
  marked_unsure: 'not approved: marked unsure on this work',
  dropped: 'not approved: a reviewer dropped the tag',
  most_read: 'not approved: the work is among the most read, and nobody judged the tag',
  repeated: 'not approved: an earlier proposal gives this work the tag',
}

export interface CopyPlan {
  terms: SelectionTerms
  folder: string
  format: OutputFormat
  /** Works that are known to come more than once. Their approved tags are remembered, so that none is kept twice. */
  repeated?: WorkSetPages
}

export interface Copied {
  drafts: Draft[]
  counts: SelectionCounts
  works: Record<'read' | 'repeated' | 'approved', WorkSetPages>
}

/** `rollback --rule` takes these tags off again. */
const ADDED_RULE = {rule_pack: 'reviewer', rule_id: 'reviewer/added'}

function evidenceOf({type, value, by, at}: Mark): Evidence {
  const reason = `added by ${by} on ${at.slice(0, 10)}`
  return {raw: by, normalized: by, ...ADDED_RULE, output_type: type, value, reason, field: REVIEWER_FIELD}
}

/** Evidence that was not approved becomes a withheld match, so that every subject is still accounted for. */
function approvedPart(proposal: Proposal, {tags, outcomes, added}: Selection): Proposal {
  const isKept = (type: string, value: string): boolean =>
    tags.some((tag) => tag.type.name === type && tag.value === value.toWellFormed())
  const proposals: Proposal['proposals'] = {}
  for (const [type, values] of Object.entries(proposal.proposals))
    proposals[type] = values.filter((value, at) => values.indexOf(value) === at && isKept(type, value))
  for (const {type, value} of added)
    proposals[type] = [...(Object.hasOwn(proposals, type) ? proposals[type]! : []), value]
  const evidence = proposal.evidence.matched_subjects
  const withheld = [...(proposal.diagnostics.withheld ?? [])]
  outcomes.forEach((outcome, at) => outcome === 'kept' || withheld.push({...evidence[at]!, reason: REASONS[outcome]}))
  return {
    ...proposal,
    schema_version: added.length > 0 ? PROPOSAL_VERSIONS.withAdded : proposal.schema_version,
    proposals,
    evidence: {
      ...proposal.evidence,
      matched_subjects: [...evidence.filter((_, at) => outcomes[at] === 'kept'), ...added.map(evidenceOf)],
    },
    diagnostics: withheld.length > 0 ? {...proposal.diagnostics, withheld} : proposal.diagnostics,
  }
}

/** Writes what is approved of each proposal that one thread reads. */
class Copier implements Collector<Copied> {
  private readonly selector: TagSelector
  private readonly writer: DraftWriter
  private readonly read = new WorkSet()
  private readonly approved = new WorkSet()
  private readonly repeated = new WorkSet()
  private readonly knownRepeats: WorkSet
  private readonly tagsOfRepeats = new Map<number, string[]>()

  constructor({terms, folder, format, repeated}: CopyPlan) {
    this.selector = new TagSelector(terms)
    this.writer = new DraftWriter(folder, format)
    this.knownRepeats = new WorkSet(repeated)
  }

  startGroup(group: number): void {
    this.writer.startGroup(group)
  }

  add(proposal: OutlinedProposal): void {
    const {outline, stored} = proposal
    const {workNumber} = outline
    if (!this.read.add(workNumber)) this.repeated.add(workNumber)
    const earlier = this.tagsOfRepeats.get(workNumber)
    const selection = this.selector.select(outline, earlier && ((type, value) => earlier.includes(`${type}:${value}`)))
    const {tags, outcomes, added} = selection
    if (tags.length + added.length === 0) return

    this.approved.add(workNumber)
    if (this.knownRepeats.has(workNumber)) {
      const names = [
        ...tags.map(({type, value}) => `${type.name}:${value}`),
        ...added.map(({type, value}) => `${type}:${value}`),
      ]
      this.tagsOfRepeats.set(workNumber, names.concat(earlier ?? []))
    }
    const isUnchanged =
      added.length === 0 && tags.length === outline.tags.length && outcomes.every((one) => one === 'kept')
    this.writer.add(isUnchanged && Buffer.isBuffer(stored) ? stored : approvedPart(wholeProposal(proposal), selection))
  }

  finish(): Copied {
    const works = {read: this.read.pages, repeated: this.repeated.pages, approved: this.approved.pages}
    return {drafts: this.writer.finish(), counts: this.selector.counts, works}
  }
}

export default {
  url: import.meta.url,
  // Each takes about 110 MB.
  mostThreads: 8,
  start: (plan): Copier => new Copier(plan),
} satisfies ScanJob<CopyPlan, Copied>
