// Generated from schemas/apply-checkpoint.schema.json by `npm run generate`. Edit the schema, not this file.

/**
 * A summary of a journal's start, so that a resumed command reads only the rest. It can be rebuilt from the journal.
 */
export interface ApplyCheckpoint {
  /**
   * The version of this format. A reader takes any 1.x.
   */
  schema_version: string
  /**
   * How much of the journal it covers.
   */
  journal_bytes: number
  next_batch: number
  run_id?: string
  /**
   * A server whose history lacks this save is another server.
   */
  first_save?: {
    work: string
    save: string
    revision: number
  }
  /**
   * A batch that failed a gate, and is not yet rolled back.
   */
  owed_rollback?: {
    batch: number
    /**
     * Where its entries start in the journal, in bytes.
     */
    since: number
    failures: string[]
  }
  /**
   * How far each choice of tags has got through the proposals.
   */
  passes: {
    [k: string]: {
      /**
       * Proposals done.
       */
      position: number
      /**
       * How many of them are to be tried again.
       */
      set_aside: number
      /**
       * Where its entries start in the journal, in bytes.
       */
      since: number
    }
  }
  /**
   * Saves that overwrote an edit which is not yet back.
   */
  owed_restores: WorkEntry[]
  /**
   * Saves that were given up without a clear reply. The next command looks for them in the history.
   */
  doubtful_saves?: WorkEntry[]
  /**
   * A rollback has removed tags since the last batch of an apply.
   */
  rolled_back?: boolean
  /**
   * The ledger that knows all of this journal.
   */
  ledger_id?: string
}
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
  skip?:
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
