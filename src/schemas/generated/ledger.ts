// Generated from schemas/ledger.schema.json by `npm run generate`. Edit the schema, not this file.

/**
 * One line of this machine's memory of the tags that the bot has added on a server.
 */
export interface LedgerEntry {
  /**
   * The version of this format. A reader takes any 1.x.
   */
  schema_version: string
  work: string
  /**
   * An add is noted before it is sent. void takes it back. The last line for a save counts.
   */
  action: 'add' | 'remove' | 'void'
  save: string
  /**
   * The revision that the save made, or was about to make.
   */
  revision: number
  /**
   * Each as the property, a colon, and the key or text.
   */
  tags: string[]
  /**
   * UTC, in ISO 8601.
   */
  time: string
}
