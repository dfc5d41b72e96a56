// Generated from schemas/queries.schema.json by `npm run generate`. Edit the schema, not this file.

/**
 * Searches that must go on finding the works that readers expect.
 */
export interface CanonicalQueries {
  $schema?: string
  /**
   * The version of this format. Absent means 1.0.
   */
  schema_version?: string
  /**
   * @minItems 1
   */
  queries: CanonicalQuery[]
}
/**
 * A subject, a tag, or both to compare them.
 *
 * This interface was referenced by `CanonicalQueries`'s JSON-Schema
 * via the `definition` "CanonicalQuery".
 */
export interface CanonicalQuery {
  subject?: string
  /**
   * TYPE:SLUG
   */
  tag?: string
  /**
   * Work ids that must be among the first five results.
   *
   * @minItems 1
   * @maxItems 5
   */
  expect: string[]
}
