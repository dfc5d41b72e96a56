// Generated from schemas/pack-cases.schema.json by `npm run generate`. Edit the schema, not this file.

/**
 * TYPE:LABEL, TYPE:SLUG, TYPE:* for any tag of the type, or DIAGNOSTIC:SUBJECT such as withheld:Crime.
 *
 * This interface was referenced by `CasesFile`'s JSON-Schema
 * via the `definition` "Expectation".
 */
export type Expectation = string

/**
 * A pack's examples, which are its tests too.
 */
export interface CasesFile {
  $schema?: string
  /**
   * The version of this format. A reader takes any 1.x.
   */
  schema_version: string
  /**
   * @minItems 1
   */
  cases: PackCase[]
}
/**
 * This interface was referenced by `CasesFile`'s JSON-Schema
 * via the `definition` "PackCase".
 */
export interface PackCase {
  /**
   * What the case shows.
   */
  name: string
  /**
   * The fields of a work. A key and a title are made up if absent.
   */
  work: {
    [k: string]: string | string[]
  }
  options?: {
    [k: string]: unknown
  }
  must?: Expectation[]
  never?: Expectation[]
}
