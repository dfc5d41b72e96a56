// Generated from schemas/run.schema.json by `npm run generate`. Edit the schema, not this file.

/**
 * run.json: what a run folder holds, and how it was made.
 */
export interface RunManifest {
  /**
   * The version of this format. A reader takes any 1.x.
   */
  schema_version: string
  run_id: string
  created_at: string
  finished_at?: string
  host_version: string
  /**
   * True once the whole source was read and every proposal written.
   */
  complete: boolean
  /**
   * Why an incomplete run stopped, where that is known.
   */
  failure?: string
  source: {
    kind: 'work' | 'batch' | 'file' | 'dump'
    /**
     * The work id, or the name of the input file.
     */
    ref: string
    /**
     * Changes when the input does. Absent for standard input.
     */
    fingerprint?: string
    base_url?: string
  }
  format: 'jsonl.gz' | 'jsonl' | 'json'
  matched_only: boolean
  limit?: number
  shard?: Shard
  packs: RunPack[]
  /**
   * The vocabulary of each proposed type when the run began.
   */
  types: {
    [k: string]: RunType
  }
  counts: RunCounts
  /**
   * The JSON Lines files, in order. Empty for the json format.
   */
  files: RunFile[]
}
/**
 * This interface was referenced by `RunManifest`'s JSON-Schema
 * via the `definition` "Shard".
 */
export interface Shard {
  /**
   * From 1 to count.
   */
  index: number
  count: number
}
/**
 * This interface was referenced by `RunManifest`'s JSON-Schema
 * via the `definition` "RunPack".
 */
export interface RunPack {
  name: string
  package: string
  version: string
  mapping_version: string
  kind: 'mapping' | 'heuristic' | 'normalization' | 'passthrough' | 'model'
  types: string[]
  options?: {
    [k: string]: unknown
  }
  disabled_rules?: string[]
  disabled_tags?: string[]
  /**
   * Every rule that the pack declares, so that one that never fired can be named.
   */
  rules: RunRule[]
}
/**
 * This interface was referenced by `RunManifest`'s JSON-Schema
 * via the `definition` "RunRule".
 */
export interface RunRule {
  /**
   * PACK/RULE, as in the evidence.
   */
  id: string
  type: string
  /**
   * The label that it gives. Absent where code chooses the value.
   */
  value?: string
  description?: string
}
/**
 * This interface was referenced by `RunManifest`'s JSON-Schema
 * via the `definition` "RunType".
 */
export interface RunType {
  open: boolean
  single: boolean
  tags: RunTag[]
}
/**
 * This interface was referenced by `RunManifest`'s JSON-Schema
 * via the `definition` "RunTag".
 */
export interface RunTag {
  slug: string
  label: string
  key?: string
  deprecated?: {
    date: string
    reason: string
    /**
     * TYPE:SLUG
     */
    successors: string[]
    window_days?: number
  }
}
/**
 * This interface was referenced by `RunManifest`'s JSON-Schema
 * via the `definition` "RunCounts".
 */
export interface RunCounts {
  /**
   * Records read: the sum of works, rejected and skipped.
   */
  records: number
  /**
   * Works read: the sum of proposals, empty and unmatched.
   */
  works: number
  /**
   * Proposals written.
   */
  proposals: number
  /**
   * Proposals with at least one tag.
   */
  tagged: number
  /**
   * Works with nothing in any field that the packs read.
   */
  empty: number
  /**
   * Works without a tag that --matched-only left out.
   */
  unmatched: number
  /**
   * Records set aside in rejects.jsonl.
   */
  rejected: number
  /**
   * Records of other types, repeated ids, and other shards' works.
   */
  skipped: number
}
/**
 * This interface was referenced by `RunManifest`'s JSON-Schema
 * via the `definition` "RunFile".
 */
export interface RunFile {
  name: string
  proposals: number
  bytes: number
}
