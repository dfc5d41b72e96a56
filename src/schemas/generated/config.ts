// Generated from schemas/config.schema.json by `npm run generate`. Edit the schema, not this file.

/**
 * run.toml. Paths are relative to the file.
 */
export interface RunConfig {
  /**
   * The version of this format. A reader takes any 1.x.
   */
  schema_version?: string
  /**
   * One work id, fetched through the API.
   */
  work?: string
  /**
   * A file of work ids, fetched through the API.
   */
  batch?: string
  /**
   * A file of works.
   */
  file?: string
  /**
   * An Open Library dump.
   */
  dump?: string
  /**
   * Run every pack that proposes one of these types.
   */
  types?: string[]
  /**
   * Run these packs.
   */
  packs?: string[]
  /**
   * Run every pack.
   */
  all?: boolean
  out?: string
  run_id?: string
  format?: 'jsonl.gz' | 'jsonl' | 'json'
  matched_only?: boolean
  limit?: number
  workers?: number
  /**
   * K/N
   */
  shard?: string
  base_url?: string
  /**
   * Requests a second.
   */
  rate?: number
  /**
   * Seconds that a pack may spend on one work.
   */
  pack_timeout?: number
  /**
   * Settings for single packs, by name.
   */
  pack?: {
    [k: string]: PackConfig
  }
}
/**
 * This interface was referenced by `RunConfig`'s JSON-Schema
 * via the `definition` "PackConfig".
 */
export interface PackConfig {
  /**
   * A semver range that the installed pack must meet.
   */
  version?: string
  /**
   * Checked by the pack's own schema.
   */
  options?: {
    [k: string]: unknown
  }
  /**
   * Rule ids, with or without PACK/ in front.
   */
  disabled_rules?: string[]
  /**
   * SLUG or TYPE:SLUG.
   */
  disabled_tags?: string[]
}
