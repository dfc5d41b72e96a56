import type {OpenLibraryClient, StoredRecord} from '../openlibrary/client.js'
import type {JournalTag, SkipReason, WorkEntry} from '../schemas/generated/journal.js'
import {type Decision, type Edit, remembered} from './edit.js'
import {differingFields, type Fields, isWork} from './fields.js'
import {mergeRecords} from './merge.js'
import {holds, holdsLike, objectionTo, whyNoWork, withoutTag} from './work-tags.js'

interface Versions {
  /** What the bot had read. */
  base: Fields
  /** The last of the edits that it overwrote. */
  theirs: Fields
  current: StoredRecord
}

type Restored = Pick<Decision, 'record' | 'reason' | 'outcome'>

function restore({base, theirs, current}: Versions, overwriter: number): Restored {
  if (isWork(theirs) && isWork(current)) {
    const {record, conflicts} = mergeRecords(base, theirs, current)
    return {record, reason: conflicts.length > 0 ? `a later edit of ${conflicts.join(', ')} stands` : undefined}
  }
  if (current.revision === overwriter) {
    const reason = isWork(current)
      ? undefined
      : 'someone edited the work after it was merged or deleted, and that stands'
    return {record: theirs, reason}
  }
  if (!isWork(theirs) && !isWork(current)) return {record: current}
  const cause = isWork(current)
    ? `it had ${whyNoWork(theirs)} the work, which has been edited again since`
    : `the work has been ${whyNoWork(current)} since`
  return {outcome: 'lost', reason: cause}
}

/** Why the bot would not have added a tag, had it seen the edit. */
function whyGivenUp(tag: JournalTag, record: Fields, {base, theirs}: Versions): SkipReason | undefined {
  if (tag.skip === 'already_there' || (holdsLike(theirs, tag) && !holdsLike(base, tag))) return 'already_there'
  if (!isWork(record)) return whyNoWork(record)
  return holds(record, tag) ? objectionTo(withoutTag(record, tag), tag) : (tag.skip ?? 'already_gone')
}

/** Puts back what a save overwrote: the revisions between the one that it read and the one that it made. */
export function restoration(save: WorkEntry, client: OpenLibraryClient): Edit {
  const {work, revision_before: before = 0, revision_after: repairs = 0} = save
  const revision = remembered((number: number) => client.getRevision(work, number))

  async function decide(current: StoredRecord | undefined): Promise<Decision> {
    if (!current) return {outcome: 'lost', reason: 'the record is gone', repairs, tags: [], skipped: []}
    const versions = {base: await revision(before), theirs: await revision(repairs - 1), current}
    const {record: restored, ...rest} = restore(versions, repairs)
    if (!restored) return {...rest, repairs, tags: [], skipped: []}

    let record = restored
    const tags = (save.action === 'remove' ? [] : save.tags).map((tag) => {
      const skip = whyGivenUp(tag, record, versions)
      const isTheirs = skip === 'already_there' && (tag.skip === skip || holds(versions.theirs, tag))
      if (skip && !isTheirs) record = withoutTag(record, tag)
      return {...tag, skip}
    })
    const isNeeded = differingFields(record, current).length > 0
    return {...rest, ...(isNeeded ? {record} : {outcome: 'unchanged'}), repairs, tags, skipped: []}
  }

  return {work, decide}
}
