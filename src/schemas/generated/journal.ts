// Generated from schemas/journal.schema.json by `npm run generate`. Edit the schema, not this file.

/**
 * One line of journal.jsonl, the audit log of apply and rollback on one server.
 */
export type JournalEntry = WorkEntry | BatchEntry | StartEntry
export type SkipReason =
  | 'already_there'
  | 'merged'
  | 'deleted'
  | 'missing'
  | 'subjects_gone'
  | 'other_value'
  | 'removed_by_someone'
  | 'odd_value'
  | 'no_key'
  | 'deprecated'
  | 'unknown_tag'
  | 'bad_tag'
  | 'undeclared'
  | 'bad_property'
  | 'already_gone'
  | 'added_by_someone'
  | 'other_rule'

/**
 * What is about to happen to a work, or what did.
 */
export interface WorkEntry {
  /**
   * The version of this format. A reader takes any 1.x.
   */
  schema_version: string
  /**
   * UTC, in ISO 8601.
   */
  time: string
  event: 'work'
  /**
   * A rollback carries the number of the batch that it undoes.
   */
  batch: number
  /**
   * restore puts back an edit that a save overwrote.
   */
  action: 'add' | 'remove' | 'restore'
  work: string
  /**
   * sending is followed by another entry for the same save. lost is an overwritten edit that only a person can put back.
   */
  outcome: 'sending' | 'saved' | 'unchanged' | 'not_saved' | 'skipped' | 'refused' | 'failed' | 'damaged' | 'lost'
  /**
   * The tags added, removed or skipped. In a restore, those of the save that it repairs, with `skip` on each that the bot gives up. In a damaged entry, those that the server did not store.
   */
  tags: JournalTag[]
  reason?: string
  /**
   * The save's id, which is also in the server's history.
   */
  save?: string
  /**
   * The revision that was read.
   */
  revision_before?: number
  /**
   * The revision that the save made.
   */
  revision_after?: number
  /**
   * In a restore, the revision that overwrote the edit.
   */
  repairs?: number
  /**
   * The whole record that is sent. Only in sent.jsonl, which holds the batch in progress.
   */
  record?: {
    [k: string]: unknown
  }
  /**
   * The fields that the server did not store as they were sent.
   */
  damage?: {
    sent: {
      [k: string]: unknown
    }
    stored: {
      [k: string]: unknown
    }
  }
  /**
   * With not_saved: no clear reply came, so the server may yet carry the save out.
   */
  in_doubt?: boolean
  /**
   * This removal also puts back damaged fields.
   */
  mends?: boolean
}
export interface JournalTag {
  /**
   * TYPE:SLUG, or TYPE:TEXT in an open type.
   */
  tag: string
  /**
   * The work property.
   */
  type: string
  /**
   * The tag's key, or the text.
   */
  value: string
  /**
   * The rules that support it.
   */
  rules: string[]
  /**
   * Written as a string, not as a reference.
   */
  open?: boolean
  /**
   * The work may have one value only.
   */
  single?: boolean
  /**
   * The server wants a lone value, not a list.
   */
  unique?: boolean
  /**
   * The property held a lone value, which became a list.
   */
  was_lone?: boolean
  support?: Support[]
  skip?: SkipReason
}
/**
 * A subject that a rule gave the tag for.
 */
export interface Support {
  rule: string
  /**
   * Absent for `subjects`.
   */
  field?: string
  text: string
}
/**
 * A batch has ended, and its gates were checked.
 */
export interface BatchEntry {
  /**
   * The version of this format. A reader takes any 1.x.
   */
  schema_version: string
  /**
   * UTC, in ISO 8601.
   */
  time: string
  event: 'batch'
  /**
   * gate is the rollback that follows a failed gate.
   */
  command: 'apply' | 'rollback' | 'gate'
  batch: number
  outcome: 'passed' | 'failed'
  failures?: string[]
  /**
   * A hash of the approval and of the tags that were chosen and writable.
   */
  pass?: string
  /**
   * How many proposals that pass has behind it.
   */
  position?: number
  /**
   * Works to try again.
   */
  set_aside?: string[]
  /**
   * Works that need no further try.
   */
  cleared?: string[]
}
/**
 * A command began to write.
 */
export interface StartEntry {
  /**
   * The version of this format. A reader takes any 1.x.
   */
  schema_version: string
  /**
   * UTC, in ISO 8601.
   */
  time: string
  event: 'start'
  command: 'apply' | 'rollback'
  server: string
  run_id: string
  approved_by?: string
}
