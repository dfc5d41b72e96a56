// Generated from schemas/approval.schema.json by `npm run generate`. Edit the schema, not this file.

/**
 * approval.json: who approved which proposals, when and how.
 */
export interface Approval {
  /**
   * The version of this format. A reader takes any 1.x.
   */
  schema_version: string
  run_id: string
  approved_by: string
  /**
   * UTC, in ISO 8601.
   */
  approved_at: string
  /**
   * review and verdicts rest on samples. rule and all were approved without sampling.
   */
  method: 'review' | 'verdicts' | 'rule' | 'all'
  /**
   * run.json and every proposal file.
   */
  files: {
    /**
     * Relative to the approved folder.
     */
    name: string
    sha256: string
  }[]
}
