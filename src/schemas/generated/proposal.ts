// Generated from schemas/proposal.schema.json by `npm run generate`. Edit the schema, not this file.

/**
 * The tags proposed for one work, with the evidence for each.
 */
export interface Proposal {
  /**
   * The version of this format. A reader takes any 1.x.
   */
  schema_version: string
  run: RunHeader
  work: {
    work_id: string
    work_key: string
    title: string
    source_snapshot: Snapshot
  }
  /**
   * The proposed values of each type: labels from the vocabulary, or free text in an open type.
   */
  proposals: {
    [k: string]: string[]
  }
  evidence: {
    matched_subjects: Evidence[]
  }
  diagnostics: Diagnostics
}
/**
 * This interface was referenced by `Proposal`'s JSON-Schema
 * via the `definition` "RunHeader".
 */
export interface RunHeader {
  run_id: string
  /**
   * UTC, in ISO 8601.
   */
  created_at: string
  /**
   * Where the works came from: api, file or dump.
   */
  source_mode: string
  /**
   * The work id, or the name of the input file.
   */
  input_ref: string
  enabled_rule_packs: PackStamp[]
}
/**
 * This interface was referenced by `Proposal`'s JSON-Schema
 * via the `definition` "PackStamp".
 */
export interface PackStamp {
  name: string
  version: string
  /**
   * A hash of the pack's data and code.
   */
  mapping_version?: string
}
/**
 * The four subject lists as they were read, and any further field that an enabled pack reads.
 *
 * This interface was referenced by `Proposal`'s JSON-Schema
 * via the `definition` "Snapshot".
 */
export interface Snapshot {
  subjects: string[]
  subject_people: string[]
  subject_places: string[]
  subject_times: string[]
  [k: string]: string[]
}
/**
 * This interface was referenced by `Proposal`'s JSON-Schema
 * via the `definition` "Evidence".
 */
export interface Evidence {
  /**
   * The subject as the work has it.
   */
  raw: string
  normalized: string
  /**
   * The field that holds it. Absent for `subjects`.
   */
  field?: string
  rule_pack: string
  /**
   * PACK/RULE
   */
  rule_id?: string
  output_type: string
  value: string
  reason: string
}
/**
 * This interface was referenced by `Proposal`'s JSON-Schema
 * via the `definition` "Diagnostics".
 */
export interface Diagnostics {
  /**
   * No enabled pack matched these.
   */
  unmapped_subjects: string[]
  /**
   * Noise, such as "Accessible book".
   */
  dropped_subjects: string[]
  reading_levels: string[]
  classification_codes: string[]
  /**
   * Keys that the record holds in place of text. Absent when there are none.
   */
  subject_references?: string[]
  /**
   * Matches that were ruled out, each with the reason.
   */
  withheld?: Evidence[]
}
