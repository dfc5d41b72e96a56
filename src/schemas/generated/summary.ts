// Generated from schemas/summary.schema.json by `npm run generate`. Edit the schema, not this file.

/**
 * This interface was referenced by `Summary`'s JSON-Schema
 * via the `definition` "Outcome".
 */
export type Outcome =
  'tagged' | 'withheld' | 'dropped' | 'reading_level' | 'classification_code' | 'reference' | 'unmapped' | 'untouched'

/**
 * summary.json: what `analyze` found in a run. Lists come largest first.
 */
export interface Summary {
  /**
   * The version of this format. A reader takes any 1.x.
   */
  schema_version: string
  run_ids: string[]
  /**
   * When the earliest of them began.
   */
  created_at: string
  /**
   * What the works were read from.
   */
  sources: string[]
  /**
   * False if a run is unfinished or a shard is missing.
   */
  complete: boolean
  /**
   * What a reader must know before trusting the figures.
   */
  warnings: string[]
  coverage: Coverage
  packs: PackCount[]
  types: TypeCount[]
  /**
   * Every vocabulary tag that is proposed, and the 100 commonest values of each open type.
   */
  tags: TagCount[]
  rules: RuleCount[]
  /**
   * Known only where there is a run.json.
   */
  never_fired: SilentRule[]
  withheld: Withheld
  /**
   * The entries of the `subjects` lists.
   */
  subjects: {
    distinct: number
    outcomes: OutcomeCount[]
  }
  diagnostics: Diagnostic[]
  /**
   * The 100 largest clusters.
   */
  unmapped: Cluster[]
  suggestions: Suggestion[]
  deprecated: Deprecation[]
  sample: {
    size: number
    seed: number
  }
  against?: Comparison
  labels?: LabelScores
}
/**
 * This interface was referenced by `Summary`'s JSON-Schema
 * via the `definition` "Coverage".
 */
export interface Coverage {
  /**
   * Works read: the sum of classified and empty.
   */
  works: number
  /**
   * Works with something for the packs to read: the sum of proposals and unmatched.
   */
  classified: number
  proposals: number
  /**
   * Proposals with at least one tag.
   */
  tagged: number
  tags: number
  /**
   * `tagged`, as a share of `classified`.
   */
  share: number
  /**
   * Proposals for a work that already has one.
   */
  repeated: number
  /**
   * From run.json, as are unmatched and rejected.
   */
  empty: number
  /**
   * Works without a tag that --matched-only left out.
   */
  unmatched: number
  rejected: number
}
/**
 * This interface was referenced by `Summary`'s JSON-Schema
 * via the `definition` "PackCount".
 */
export interface PackCount {
  pack: string
  versions: string[]
  mapping_versions: string[]
  works: number
  tags: number
  /**
   * `works`, as a share of the classified works.
   */
  share: number
  rules_fired: number
  rules_never_fired: number
}
/**
 * This interface was referenced by `Summary`'s JSON-Schema
 * via the `definition` "TypeCount".
 */
export interface TypeCount {
  type: string
  works: number
  tags: number
  distinct_tags: number
  /**
   * `works`, as a share of the classified works.
   */
  share: number
}
/**
 * This interface was referenced by `Summary`'s JSON-Schema
 * via the `definition` "TagCount".
 */
export interface TagCount {
  type: string
  value: string
  works: number
  /**
   * `works`, as a share of the classified works.
   */
  share: number
  slug?: string
  key?: string
  deprecated?: boolean
}
/**
 * This interface was referenced by `Summary`'s JSON-Schema
 * via the `definition` "RuleCount".
 */
export interface RuleCount {
  rule_id: string
  pack: string
  type: string
  works: number
  /**
   * More than `works` where the rule gives a work several values.
   */
  tags: number
  /**
   * `works`, as a share of the classified works.
   */
  share: number
  withheld: number
  value?: string
  description?: string
}
/**
 * This interface was referenced by `Summary`'s JSON-Schema
 * via the `definition` "SilentRule".
 */
export interface SilentRule {
  rule_id: string
  pack: string
  type: string
  value?: string
  /**
   * Above 0 if it matched, and was ruled out every time.
   */
  withheld: number
  switched_off: boolean
}
/**
 * This interface was referenced by `Summary`'s JSON-Schema
 * via the `definition` "Withheld".
 */
export interface Withheld {
  matches: number
  works: number
  /**
   * The 500 commonest.
   */
  reasons: {
    reason: string
    matches: number
    rules: string[]
    /**
     * A subject.
     */
    example: string
  }[]
}
/**
 * This interface was referenced by `Summary`'s JSON-Schema
 * via the `definition` "OutcomeCount".
 */
export interface OutcomeCount {
  outcome: Outcome
  /**
   * A use is one subject on one work.
   */
  uses: number
}
/**
 * This interface was referenced by `Summary`'s JSON-Schema
 * via the `definition` "Diagnostic".
 */
export interface Diagnostic {
  kind: 'unmapped_subjects' | 'dropped_subjects' | 'reading_levels' | 'classification_codes' | 'subject_references'
  works: number
  uses: number
  spellings: number
  commonest: {
    subject: string
    works: number
  }[]
}
/**
 * This interface was referenced by `Summary`'s JSON-Schema
 * via the `definition` "Cluster".
 */
export interface Cluster {
  /**
   * Its commonest spelling.
   */
  subject: string
  /**
   * Works with any of its spellings.
   */
  works: number
  spellings: number
  /**
   * The next commonest.
   */
  other_spellings: string[]
}
/**
 * This interface was referenced by `Summary`'s JSON-Schema
 * via the `definition` "Suggestion".
 */
export interface Suggestion {
  /**
   * The commonest spelling of an unmapped cluster.
   */
  subject: string
  works: number
  type: string
  value: string
  /**
   * How many of those works get the tag from other subjects.
   */
  with_tag: number
}
/**
 * This interface was referenced by `Summary`'s JSON-Schema
 * via the `definition` "Deprecation".
 */
export interface Deprecation {
  /**
   * TYPE:SLUG
   */
  tag: string
  label: string
  date: string
  reason: string
  successors: string[]
  /**
   * Works that have the tag, or for which it is proposed.
   */
  works: number
  /**
   * Those that neither have nor get a successor. 0 for a tag that names none.
   */
  without_successor: number
  examples: WorkExample[]
}
/**
 * This interface was referenced by `Summary`'s JSON-Schema
 * via the `definition` "WorkExample".
 */
export interface WorkExample {
  work_key: string
  title: string
  /**
   * TYPE:VALUE
   */
  tag?: string
}
/**
 * With --against.
 *
 * This interface was referenced by `Summary`'s JSON-Schema
 * via the `definition` "Comparison".
 */
export interface Comparison {
  /**
   * The other run's.
   */
  run_ids: string[]
  /**
   * If not, only the works in both runs are compared.
   */
  same_input: boolean
  works_in_both: number
  works_only_here: number
  works_only_there: number
  works_changed: number
  /**
   * Tags that only this run proposes.
   */
  gained: number
  /**
   * Tags that only the other run proposes.
   */
  lost: number
  rules: RuleChange[]
}
/**
 * This interface was referenced by `Summary`'s JSON-Schema
 * via the `definition` "RuleChange".
 */
export interface RuleChange {
  rule_id: string
  gained: number
  lost: number
  gained_examples: WorkExample[]
  lost_examples: WorkExample[]
}
/**
 * With --labels.
 *
 * This interface was referenced by `Summary`'s JSON-Schema
 * via the `definition` "LabelScores".
 */
export interface LabelScores {
  works: number
  /**
   * Labelled works that the run has no proposal for. Their sure tags count as missed.
   */
  without_proposal: number
  types: TypeScore[]
  rules: RuleScore[]
  mistakes: Mistake[]
}
/**
 * This interface was referenced by `Summary`'s JSON-Schema
 * via the `definition` "TypeScore".
 */
export interface TypeScore {
  type: string
  proposed: number
  /**
   * Proposed, and neither sure nor defensible.
   */
  wrong: number
  /**
   * Null when nothing was proposed.
   */
  precision: number | null
  sure: number
  /**
   * Sure tags that were proposed.
   */
  found: number
  /**
   * Null when no label is sure.
   */
  recall: number | null
}
/**
 * This interface was referenced by `Summary`'s JSON-Schema
 * via the `definition` "RuleScore".
 */
export interface RuleScore {
  rule_id: string
  proposed: number
  /**
   * Proposed, and neither sure nor defensible.
   */
  wrong: number
  /**
   * Null when nothing was proposed.
   */
  precision: number | null
}
/**
 * This interface was referenced by `Summary`'s JSON-Schema
 * via the `definition` "Mistake".
 */
export interface Mistake {
  work_key: string
  wrong: string[]
  missed: string[]
}
