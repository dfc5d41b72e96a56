// Generated from schemas/write-shape.schema.json by `npm run generate`. Edit the schema, not this file.

/**
 * What apply adds to one work.
 */
export interface WriteShape {
  /**
   * The version of this format. Absent means 1.0.
   */
  schema_version?: string
  work_key: string
  /**
   * By work property: a reference for a vocabulary tag, and a string for a value of an open type.
   */
  add: {
    /**
     * @minItems 1
     */
    [k: string]: (
      | string
      | {
          key: string
        }
    )[]
  }
}
