// Generated from schemas/approval.schema.json by `npm run generate`. Edit the schema, not this file.

/**
 * approval.json: who approved which proposals, when and how.
 */
export interface Approval {
  /**
   * The version of this format. A reader takes any 1.x.
   */
  schema_version: string
  /**
   * Of the first shard or file, where there are several.
   */
  run_id: string
  approved_by: string
  /**
   * UTC, in ISO 8601.
   */
  approved_at: string
  /**
   * review and verdicts rest on samples. rule and all were approved without sampling.
   */
  method: 'review' | 'verdicts' | 'rule' | 'all'
  run?: RunIdentity
  /**
   * False where rules were approved without sampling.
   */
  sampled?: boolean
  sample?: SamplePlan
  /**
   * What a sampled rule had to reach.
   */
  min_precision?: number
  /**
   * The spreadsheet that gave verdicts.
   */
  verdicts_file?: {
    name: string
    sha256: string
  }
  /**
   * What --type narrowed the approval to.
   */
  types?: string[]
  /**
   * What --tag narrowed the approval to, as TYPE:SLUG.
   */
  tags?: string[]
  /**
   * What the run lacked, where --allow-incomplete let that pass.
   */
  incomplete?: string[]
  counts?: ApprovalCounts
  /**
   * The approved rules, largest first.
   */
  rules?: RuleOutcome[]
  /**
   * The rules that were not approved, largest first. Those outside --rule, --type and --tag are not listed.
   */
  left_out?: RuleOutcome[]
  /**
   * run.json and every proposal file.
   */
  files: {
    /**
     * Relative to the approved folder.
     */
    name: string
    sha256: string
  }[]
}
/**
 * The proposals that verdicts are about.
 */
export interface RunIdentity {
  /**
   * Shards and loose files may have several.
   */
  run_ids: string[]
  /**
   * By pack. A pack without a mapping version has its version here.
   */
  mapping_versions: {
    [k: string]: string[]
  }
  /**
   * Tells apart runs that share an id: a hash of the input, the shards, the settings and the counts.
   */
  fingerprint: string
}
/**
 * How each rule's sample is drawn.
 */
export interface SamplePlan {
  size: number
  seed: number
}
/**
 * This interface was referenced by `Approval`'s JSON-Schema
 * via the `definition` "ApprovalCounts".
 */
export interface ApprovalCounts {
  /**
   * Works in the approved folder.
   */
  works: number
  /**
   * Tags on those works.
   */
  tags: number
  /**
   * The run's other tags, by the first cause that holds.
   */
  left_out: {
    /**
     * Outside --rule, --type or --tag.
     */
    not_selected: number
    /**
     * No rule supports them.
     */
    no_evidence: number
    /**
     * No approved rule supports them.
     */
    rule_not_approved: number
    /**
     * Marked wrong on that work.
     */
    marked_wrong: number
  }
}
/**
 * This interface was referenced by `Approval`'s JSON-Schema
 * via the `definition` "RuleOutcome".
 */
export interface RuleOutcome {
  rule_id: string
  /**
   * unsampled, accepted and passed are approved. The others are left out.
   */
  status: 'unsampled' | 'accepted' | 'passed' | 'rejected' | 'failed' | 'partial' | 'unjudged'
  reason: string
  /**
   * Tags that the rule supports, within --type and --tag.
   */
  proposed: number
  /**
   * Those that were approved on its evidence.
   */
  kept: number
  decision?: RuleDecision
  estimate?: Estimate
}
/**
 * A rule accepted or rejected outright.
 */
export interface RuleDecision {
  rule_id: string
  /**
   * withdrawn leaves the rule to its sample again.
   */
  decision: 'accepted' | 'rejected' | 'withdrawn'
  note: string
  by: string
  /**
   * UTC, in ISO 8601.
   */
  at: string
}
/**
 * What the verdicts on a rule's sample say.
 *
 * This interface was referenced by `Approval`'s JSON-Schema
 * via the `definition` "Estimate".
 */
export interface Estimate {
  /**
   * How many samples were drawn.
   */
  size: number
  /**
   * The sample is all that the rule proposes.
   */
  whole: boolean
  right: number
  wrong: number
  unsure: number
  /**
   * The share of the judged samples that are right. Null before the first verdict.
   */
  precision: number | null
  /**
   * The exact one-sided 95% bound, or the precision itself for a rule reviewed whole. Samples without a verdict count as not right.
   */
  lower_bound: number
}
