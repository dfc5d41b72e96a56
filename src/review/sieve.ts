import {ruleIdOf} from '../proposals/rule-id.js'
import type {ApprovalCounts, RuleOutcome} from '../schemas/generated/approval.js'
import type {Evidence, Proposal} from '../schemas/generated/proposal.js'
import type {Claim} from './judgements.js'
import {isSameText} from './same-text.js'
import type {TagFilter} from '../proposals/tag-filter.js'
import {isApproved, type Standing} from './standing.js'

export interface Criteria {
  /** Gives nothing for a rule outside --rule. Asked once a rule. */
  standingOf(ruleId: string): Standing | undefined
  isSelected: TagFilter
  /** By work key. */
  wrongTags: ReadonlyMap<string, readonly Claim[]>
}

type Cause = keyof ApprovalCounts['left_out']

const REASONS: Record<Cause, string> = {
  not_selected: 'not approved: outside --rule, --type or --tag',
  no_evidence: 'not approved: the tag was not proposed',
  rule_not_approved: 'not approved: the rule did not pass review',
  marked_wrong: 'not approved: marked wrong on this work',
}

/** Cuts proposals down to their approved tags, and counts what goes and what stays. */
export class Sieve {
  readonly counts: ApprovalCounts = {
    works: 0,
    tags: 0,
    left_out: {not_selected: 0, no_evidence: 0, rule_not_approved: 0, marked_wrong: 0},
  }
  private readonly rules = new Map<string, RuleOutcome | undefined>()
  private readonly foundMarks = new Set<Claim>()

  constructor(private readonly criteria: Criteria) {}

  /** Every rule that has fired so far. */
  get ruleIds(): string[] {
    return [...this.rules.keys()]
  }

  /** Tags that were marked wrong, and that no proposal so far has. */
  get strayMarks(): Claim[] {
    return [...this.criteria.wrongTags.values()].flat().filter((claim) => !this.foundMarks.has(claim))
  }

  /** The selected rules, largest first. */
  outcomes(): RuleOutcome[] {
    return [...this.rules.values()]
      .filter((rule): rule is RuleOutcome => rule !== undefined && rule.proposed > 0)
      .sort((a, b) => b.proposed - a.proposed || (a.rule_id < b.rule_id ? -1 : 1))
  }

  /** Evidence that was not approved becomes a withheld match, so that every subject is still accounted for. */
  sift(proposal: Proposal): Proposal | undefined {
    const evidence = proposal.evidence.matched_subjects
    const fates = new Map<Evidence, Cause | 'kept'>()
    const proposals: Proposal['proposals'] = {}
    const tagsBefore = this.counts.tags
    for (const [type, values] of Object.entries(proposal.proposals)) {
      proposals[type] = values.filter((value, position) => {
        if (values.indexOf(value) < position) return false
        const support = evidence.filter((piece) => piece.output_type === type && piece.value === value)
        const fate = this.weigh(proposal.work.work_key, type, value, support)
        for (const piece of support) fates.set(piece, fate === 'kept' ? this.fateOfRule(piece) : fate)
        if (fate === 'kept') this.counts.tags++
        else this.counts.left_out[fate]++
        return fate === 'kept'
      })
    }
    if (this.counts.tags === tagsBefore) return undefined
    this.counts.works++

    const kept: Evidence[] = []
    const withheld = [...(proposal.diagnostics.withheld ?? [])]
    for (const piece of evidence) {
      const fate = fates.get(piece) ?? 'no_evidence'
      if (fate === 'kept') kept.push(piece)
      else withheld.push({...piece, reason: REASONS[fate]})
    }
    const diagnostics = withheld.length > 0 ? {...proposal.diagnostics, withheld} : proposal.diagnostics
    return {...proposal, proposals, evidence: {...proposal.evidence, matched_subjects: kept}, diagnostics}
  }

  private weigh(workKey: string, type: string, value: string, support: readonly Evidence[]): Cause | 'kept' {
    const rules = [...new Set(support.map((piece) => this.ruleOf(piece)))].filter((rule) => rule !== undefined)
    const marks = this.criteria.wrongTags
      .get(workKey)
      ?.filter((claim) => claim.type === type && isSameText(claim.value, value))
    for (const claim of marks ?? []) this.foundMarks.add(claim)
    if (!this.criteria.isSelected(type, value)) return 'not_selected'
    if (support.length === 0) return 'no_evidence'
    if (rules.length === 0) return 'not_selected'
    for (const rule of rules) rule.proposed++
    const approved = rules.filter(isApproved)
    if (approved.length === 0) return 'rule_not_approved'
    if (marks?.length) return 'marked_wrong'
    for (const rule of approved) rule.kept++
    return 'kept'
  }

  private fateOfRule(evidence: Evidence): Cause | 'kept' {
    const rule = this.ruleOf(evidence)
    if (!rule) return 'not_selected'
    return isApproved(rule) ? 'kept' : 'rule_not_approved'
  }

  private ruleOf(evidence: Evidence): RuleOutcome | undefined {
    const id = ruleIdOf(evidence)
    if (!this.rules.has(id)) {
      const standing = this.criteria.standingOf(id)
      this.rules.set(id, standing && {rule_id: id, proposed: 0, kept: 0, ...standing})
    }
    return this.rules.get(id)
  }
}
