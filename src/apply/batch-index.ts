import type {WorkEntry} from '../schemas/generated/journal.js'
import type {Edit} from './edit.js'
import {readJournal} from './journal.js'
import {removal, type RemovalChoice, type RemovalSources} from './removal.js'
import {standingAfter} from './standing.js'

/** Where each batch's entries are in a journal, so that only one batch need be in memory at a time. */
export class BatchIndex {
  private readonly ranges = new Map<number, [start: number, end: number][]>()

  private constructor(private readonly journal: string) {}

  static async read(journal: string, from: number, onEntry?: (entry: WorkEntry) => void): Promise<BatchIndex> {
    const index = new BatchIndex(journal)
    for await (const {entry, start, end} of readJournal(journal, from)) {
      if (entry.event !== 'work') continue
      onEntry?.(entry)
      const ranges = index.ranges.get(entry.batch) ?? []
      const last = ranges.at(-1)
      if (last?.[1] === start) last[1] = end
      else index.ranges.set(entry.batch, [...ranges, [start, end]])
    }
    return index
  }

  newestFirst(): number[] {
    return [...this.ranges.keys()].sort((a, b) => b - a)
  }

  /** The edits that would undo the chosen part of what is left of a batch. */
  async undoing(batch: number, choice: RemovalChoice, sources: RemovalSources): Promise<Edit[]> {
    const entries: WorkEntry[] = []
    for (const [start, end] of this.ranges.get(batch) ?? []) {
      for await (const {entry} of readJournal(this.journal, start, end)) if (entry.event === 'work') entries.push(entry)
    }
    return standingAfter(entries).flatMap((standing) => removal(standing, choice, sources) ?? [])
  }
}
