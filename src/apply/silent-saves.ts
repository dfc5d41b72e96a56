import type {OpenLibraryClient} from '../openlibrary/client.js'
import {SAVE_TIMEOUT_MS} from '../openlibrary/session.js'
import type {WorkEntry} from '../schemas/generated/journal.js'
import type {Recorder} from './recorder.js'
import {answered, type Entry, type Job, notSaved} from './save-entries.js'
import {findSave} from './save-history.js'

/** Finds out what became of saves that got no clear reply. A slow server may carry one out minutes later. */
export class SilentSaves {
  /** Those that were not in the history, and that the batch in progress may yet run into. */
  private watched: Entry[][] = []

  constructor(private readonly tools: {client: OpenLibraryClient; recorder: Recorder}) {}

  /** The revisions that a save made, or nothing if it has not happened. It is then watched. */
  async lookUp(sending: Entry[]): Promise<Map<string, number> | undefined> {
    const revisions = await this.findInHistory(sending)
    if (!revisions) this.watched.push(sending)
    return revisions
  }

  stopWatching(): void {
    this.watched = []
  }

  /** Journals the fate of the save that was under way when a process died. */
  async settleUnanswered(): Promise<void> {
    const {recorder} = this.tools
    const sending = recorder.state.unanswered().map((entry) => ({...entry, record: recorder.sentRecord(entry)}))
    if (sending.length === 0) return
    const revisions = await this.lookUp(sending)
    const reason = 'the bot stopped before the server had saved it'
    recorder.record(revisions ? answered(sending, revisions) : sending.map((entry) => notSaved(entry, reason, true)))
  }

  /** Journals a save that an earlier command left in doubt, if it has happened since or no longer can. */
  async settleDoubt(sending: WorkEntry[]): Promise<void> {
    const isOver = Date.now() - Date.parse(sending[0]!.time) > SAVE_TIMEOUT_MS
    const revisions = await this.findInHistory(sending)
    if (revisions) this.recordLate(sending, revisions)
    else if (isOver) this.tools.recorder.record(sending.map((entry) => notSaved(entry, 'the server never saved it')))
    else this.watched.push(sending)
  }

  /** Journals the watched saves of these works that did go through, and gives all the works in them. */
  async findLate({action, batch}: Job, works: readonly string[]): Promise<Set<string>> {
    const {client, recorder} = this.tools
    const found = new Set<string>()
    for (const sending of this.watched.filter(([entry]) => entry!.action === action)) {
      const witness = sending.find(({work}) => works.includes(work))
      const revisions = witness && (await findSave(client, witness.work, witness.save!))
      if (!revisions) continue
      this.watched = this.watched.filter((other) => other !== sending)
      const saved = sending.filter(({work}) => revisions.has(work)).map((entry) => ({...entry, batch}))
      recorder.keepSent(saved)
      this.recordLate(saved, revisions)
      for (const {work} of saved) found.add(work)
    }
    return found
  }

  /** The first lines tell the ledger again of the save that it was told to forget. */
  private recordLate(sending: readonly Entry[], revisions: ReadonlyMap<string, number>): void {
    const again = sending.map((entry) => ({...entry, record: undefined}))
    this.tools.recorder.record([...again, ...answered(sending, revisions)])
  }

  private async findInHistory(sending: readonly Entry[]): Promise<Map<string, number> | undefined> {
    const {client} = this.tools
    const records = await client.getStored(sending.map(({work}) => work))
    // A save is all or nothing, so one work that has not moved settles it.
    if (sending.some(({work, revision_before: before}) => records.get(work)?.revision === before)) return undefined
    for (const {work, save} of sending) {
      const revisions = await findSave(client, work, save!)
      if (revisions) return revisions
    }
    return undefined
  }
}
