// Generated from schemas/verdicts.schema.json by `npm run generate`. Edit the schema, not this file.

/**
 * review/verdicts.json: what reviewers made of one run.
 */
export interface Verdicts {
  /**
   * The version of this format. A reader takes any 1.x.
   */
  schema_version: string
  run: RunIdentity
  sample: SamplePlan
  /**
   * Oldest first. A later entry on the same sample or rule replaces an earlier one, and undo removes the last.
   */
  entries: (SampleVerdict | RuleDecision)[]
}
/**
 * The proposals that verdicts are about.
 *
 * This interface was referenced by `Verdicts`'s JSON-Schema
 * via the `definition` "RunIdentity".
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
 *
 * This interface was referenced by `Verdicts`'s JSON-Schema
 * via the `definition` "SamplePlan".
 */
export interface SamplePlan {
  size: number
  seed: number
}
/**
 * This interface was referenced by `Verdicts`'s JSON-Schema
 * via the `definition` "SampleVerdict".
 */
export interface SampleVerdict {
  rule_id: string
  work_key: string
  type: string
  value: string
  verdict: 'right' | 'wrong' | 'unsure'
  by: string
  /**
   * UTC, in ISO 8601.
   */
  at: string
}
/**
 * A rule accepted or rejected outright.
 *
 * This interface was referenced by `Verdicts`'s JSON-Schema
 * via the `definition` "RuleDecision".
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
