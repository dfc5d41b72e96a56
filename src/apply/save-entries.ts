import type {WorkEntry} from '../schemas/generated/journal.js'
import type {Decided} from './edit.js'
import type {Unstamped} from './journal.js'

export type Entry = Unstamped<WorkEntry>
export type Job = Pick<WorkEntry, 'action' | 'batch'>

export function entryOf({edit, read, decision}: Decided, {action, batch}: Job, outcome: Entry['outcome']): Entry {
  const {tags, reason, repairs, mends} = decision
  return {
    event: 'work',
    batch,
    action,
    work: edit.work,
    outcome,
    revision_before: read?.revision,
    tags,
    reason,
    repairs,
    mends,
  }
}

/** What a work's decision leaves in the journal, apart from its save. */
export function besidesSave(decided: Decided, job: Job): Entry[] {
  const {outcome, skipped} = decided.decision
  const skips = {...entryOf(decided, job, 'skipped'), tags: skipped, mends: undefined}
  return [...(outcome ? [entryOf(decided, job, outcome)] : []), ...(skipped.length > 0 ? [skips] : [])]
}

export function answered(sending: readonly Entry[], revisions: ReadonlyMap<string, number>): Entry[] {
  return sending.map((entry) => {
    const revision = revisions.get(entry.work)
    return {...entry, outcome: revision ? 'saved' : 'unchanged', revision_after: revision, record: undefined}
  })
}

/** A restore is never in doubt: it stays owed until it is seen to be made. */
export function notSaved(entry: Entry, reason: string, mayYetHappen = false): Entry {
  const isInDoubt = mayYetHappen && entry.action !== 'restore'
  return {...entry, outcome: 'not_saved', tags: [], reason, in_doubt: isInDoubt || undefined, record: undefined}
}
