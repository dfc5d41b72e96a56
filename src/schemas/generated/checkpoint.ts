// Generated from schemas/checkpoint.schema.json by `npm run generate`. Edit the schema, not this file.

/**
 * checkpoint.json: where an unfinished run resumes.
 */
export interface RunCheckpoint {
  /**
   * The version of this format. A reader takes any 1.x.
   */
  schema_version: string
  /**
   * How much of the input is in the output: lines of a dump, records of any other source.
   */
  position: number
  /**
   * How much of rejects.jsonl belongs to those records.
   */
  rejects_bytes: number
  counts: RunCounts
  files: RunFile[]
}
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
export interface RunFile {
  name: string
  proposals: number
  bytes: number
}
