import type {JournalTag, SkipReason, WorkEntry} from '../schemas/generated/journal.js'
import {claimOf} from './work-tags.js'

/** What is left of one batch's changes to one work. */
export interface Standing {
  work: string
  /** By claim. */
  tags: Map<string, JournalTag>
  /** The revisions that the batch, its restores and its rollbacks made. */
  revisions: number[]
  /** The last revision in which the batch put the tags there. */
  addedAt: number
  damage: NonNullable<WorkEntry['damage']>[]
}

const NO_LONGER_OURS: readonly (SkipReason | undefined)[] = ['already_gone', 'added_by_someone']

function follow(standing: Standing, entry: WorkEntry): void {
  const {action, outcome, tags, revision_after: revision} = entry
  if (entry.damage) standing.damage.push(entry.damage)
  if (outcome === 'damaged') for (const tag of tags) standing.tags.delete(claimOf(tag))
  if (outcome === 'saved' && revision) standing.revisions.push(revision)

  if (action === 'remove' && outcome === 'skipped') {
    for (const tag of tags) {
      if (tag.skip === 'other_rule') standing.tags.set(claimOf(tag), {...tag, skip: undefined})
      else if (NO_LONGER_OURS.includes(tag.skip)) standing.tags.delete(claimOf(tag))
    }
  }
  // An add that changed nothing means that someone else had made the same edit.
  if (outcome !== 'saved' && (outcome !== 'unchanged' || action === 'add')) return
  if (entry.mends) standing.damage = []
  for (const tag of tags) {
    if (action === 'remove' || tag.skip) standing.tags.delete(claimOf(tag))
    else {
      standing.tags.set(claimOf(tag), standing.tags.get(claimOf(tag)) ?? tag)
      standing.addedAt = revision ?? standing.addedAt
    }
  }
}

/** Takes a batch's entries, oldest first. Gives the works that still have something of it. */
export function standingAfter(entries: readonly WorkEntry[]): Standing[] {
  const works = new Map<string, Standing>()
  for (const entry of entries) {
    const {work} = entry
    if (!works.has(work)) works.set(work, {work, tags: new Map(), revisions: [], addedAt: 0, damage: []})
    follow(works.get(work)!, entry)
  }
  return [...works.values()].filter(({tags, damage}) => tags.size > 0 || damage.length > 0)
}
