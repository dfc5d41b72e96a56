import type {OpenLibraryClient, StoredRecord} from '../openlibrary/client.js'
import type {JournalTag, WorkEntry} from '../schemas/generated/journal.js'
import type {Fields} from './fields.js'

const MOST_READS = 3

/** What to do to a work, given its record of a moment ago. */
export interface Decision extends Pick<WorkEntry, 'reason' | 'repairs' | 'mends'> {
  /** What to save. Absent when there is nothing to. */
  record?: Fields
  /** What to journal in place of a save. */
  outcome?: 'unchanged' | 'lost'
  tags: JournalTag[]
  skipped: JournalTag[]
}

/** An intention. It is decided anew on a fresh record before every try, so no stale copy is ever sent. */
export interface Edit {
  work: string
  /** For an edit that needs no record. */
  settled?: Decision
  decide(record: StoredRecord | undefined): Promise<Decision>
}

export interface Decided {
  edit: Edit
  read: StoredRecord | undefined
  decision: Decision
}

/** Reads the works, and reads them again if deciding took requests of its own, to keep the lost-update window short. */
export async function decideAll(client: OpenLibraryClient, edits: readonly Edit[]): Promise<Decided[]> {
  for (let reads = 1; ; reads++) {
    const records = await client.getStored(edits.filter(({settled}) => !settled).map(({work}) => work))
    const {requests} = client.connection
    const decided: Decided[] = []
    for (const edit of edits) {
      const read = records.get(edit.work)
      decided.push({edit, read, decision: edit.settled ?? (await edit.decide(read))})
    }
    const isFresh = client.connection.requests === requests
    if (isFresh || reads === MOST_READS || !decided.some(({decision}) => decision.record)) return decided
  }
}

/** Asks once for each key. An edit uses it for what cannot change, such as an earlier revision. */
export function remembered<Key, Value>(ask: (key: Key) => Promise<Value>): (key: Key) => Promise<Value> {
  const answers = new Map<Key, Promise<Value>>()
  return (key) => {
    if (!answers.has(key)) answers.set(key, ask(key))
    return answers.get(key)!
  }
}
