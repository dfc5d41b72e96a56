// Generated from schemas/reject.schema.json by `npm run generate`. Edit the schema, not this file.

/**
 * One line of rejects.jsonl: a record that was set aside.
 */
export interface Reject {
  /**
   * The version of this format. A reader takes any 1.x.
   */
  schema_version: string
  /**
   * The line of the input on which the record starts.
   */
  line: number
  /**
   * The work's key, where it could be read.
   */
  key?: string
  /**
   * The pack at fault, if one was.
   */
  pack?: string
  reason: string
  /**
   * The start of the record.
   */
  excerpt?: string
}
