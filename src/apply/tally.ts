import type {JournalTag, SkipReason, WorkEntry} from '../schemas/generated/journal.js'
import type {WriteShape} from '../schemas/generated/write-shape.js'
import type {Decided} from './edit.js'
import {writeShapeOf} from './plan.js'
import {FAULTY_SKIPS} from './skip-reasons.js'
import {standingAfter} from './standing.js'

/** Lists in a summary stop here, so that memory stays flat. The journal has everything. */
const MOST_LISTED = 1000

export interface Skip {
  work_key: string
  tag: string
  reason: SkipReason
}

export interface Summary {
  command: 'apply' | 'rollback'
  dry_run: boolean
  server: string
  run_id: string
  /** Absent in a dry run. */
  journal?: string
  /** False when --limit ended it early. */
  complete: boolean
  counts: {
    batches: number
    /** Works that got or lost a tag in this command, or that would. */
    works: number
    tags: number
    /** Works that the server did not take. The same command tries them again. */
    set_aside: number
    /** Overwritten edits that were put back, and those that were not. */
    restored: number
    unrestored: number
    requests: number
  }
  by_type: Record<string, number>
  /** Tags by reason. */
  skipped: Partial<Record<SkipReason, number>>
  /** The first of the skipped tags, the works set aside, and the additions of a dry run. */
  skips: Skip[]
  set_aside: {work_key: string; reason: string}[]
  changes?: WriteShape[]
  query_misses?: string[]
}

export function needsAttention({counts, skipped}: Summary): boolean {
  return counts.set_aside + counts.unrestored > 0 || FAULTY_SKIPS.some((reason) => skipped[reason])
}

export function isSetAside({action, outcome}: WorkEntry): boolean {
  return action !== 'restore' && (outcome === 'refused' || outcome === 'failed')
}

function listed<Item>(list: Item[], item: Item): void {
  if (list.length < MOST_LISTED) list.push(item)
}

/** Counts what one command does. */
export class Tally {
  readonly summary: Summary

  constructor(head: Pick<Summary, 'command' | 'dry_run' | 'server' | 'run_id' | 'journal'>) {
    this.summary = {
      ...head,
      complete: true,
      counts: {batches: 0, works: 0, tags: 0, set_aside: 0, restored: 0, unrestored: 0, requests: 0},
      by_type: Object.create(null) as Record<string, number>,
      skipped: {},
      skips: [],
      set_aside: [],
      changes: head.dry_run && head.command === 'apply' ? [] : undefined,
    }
  }

  countPlanned(batch: readonly Decided[]): void {
    const {counts, changes} = this.summary
    counts.batches++
    for (const {edit, decision} of batch) {
      this.countTags(decision.tags)
      this.countSkips(edit.work, decision.skipped)
      if (changes && decision.record) listed(changes, writeShapeOf({work: edit.work, tags: decision.tags}))
    }
  }

  /** Takes the entries of a batch that has ended. */
  countDone(entries: readonly WorkEntry[]): void {
    const {command, counts, set_aside: setAside} = this.summary
    const own = entries.filter(({action}) => action === (command === 'apply' ? 'add' : 'remove'))
    const saved = own.filter(({outcome}) => outcome === 'saved')
    const works = new Set(saved.map(({work}) => work))
    if (own.length > 0) counts.batches++

    if (command === 'rollback') for (const {tags} of saved) this.countTags(tags)
    else for (const {work, tags} of standingAfter(entries)) if (works.has(work)) this.countTags([...tags.values()])

    const restores = entries.filter(
      ({action, outcome}) => action === 'restore' && ['saved', 'unchanged'].includes(outcome),
    )
    counts.restored += restores.length
    counts.unrestored += entries.filter(({outcome}) => outcome === 'lost').length
    for (const {work, tags} of new Map(restores.map((entry) => [entry.work, entry])).values())
      this.countSkips(work, tags)

    for (const entry of own) {
      const {work, outcome, tags, reason = ''} = entry
      if (outcome === 'skipped') this.countSkips(work, tags)
      else if (outcome === 'unchanged' && !works.has(work)) {
        this.countSkips(work, tags, command === 'apply' ? 'already_there' : 'already_gone')
      } else if (isSetAside(entry)) {
        counts.set_aside++
        listed(setAside, {work_key: work, reason})
      }
    }
  }

  private countTags(tags: readonly JournalTag[]): void {
    const {counts, by_type: byType} = this.summary
    if (tags.length > 0) counts.works++
    counts.tags += tags.length
    for (const {type} of tags) byType[type] = (byType[type] ?? 0) + 1
  }

  private countSkips(work: string, tags: readonly JournalTag[], otherwise?: SkipReason): void {
    const {skipped, skips} = this.summary
    for (const {tag, skip: reason = otherwise} of tags) {
      if (!reason) continue
      skipped[reason] = (skipped[reason] ?? 0) + 1
      listed(skips, {work_key: work, tag, reason})
    }
  }
}
