import {randomUUID} from 'node:crypto'

import type {Log} from '../cli/logger.js'
import {TagsBotError} from '../errors.js'
import type {OpenLibraryClient} from '../openlibrary/client.js'
import {isTemporary, rateLimited, type Reply} from '../openlibrary/connection.js'
import {readSaveReply, type SaveResult} from '../openlibrary/save-reply.js'
import {SAVE_PATH, type SaveLabel, type Session} from '../openlibrary/session.js'
import type {WorkEntry} from '../schemas/generated/journal.js'
import {type Decided, decideAll, type Edit} from './edit.js'
import type {Unstamped} from './journal.js'
import type {Recorder} from './recorder.js'
import {restoration} from './restoration.js'
import {findSave} from './save-history.js'

/** So many lone works failing in a row, with no success between them, point to the server and not to the works. */
const SUSPICIOUS_STREAK = 3
/** A restore can overwrite another edit, and so need a restore itself. */
const MOST_RESTORE_ROUNDS = 8

const WORDING = {
  add: {action: 'add-tags', comment: 'Add tags'},
  remove: {action: 'remove-tags', comment: 'Roll back tags'},
  restore: {action: 'restore-edit', comment: 'Restore an edit that the bot overwrote'},
}

type Entry = Unstamped<WorkEntry>
export type Job = Pick<WorkEntry, 'action' | 'batch'>

/** Edits that go in one save. */
interface Part {
  edits: readonly Edit[]
  attempt: number
  /** Set on the halves of a part that has used up its tries, so that they do not use them up again. */
  isLastTry?: boolean
}

export interface SaverTools {
  client: OpenLibraryClient
  session: Session
  recorder: Recorder
  runId: string
  log: Log
}

function entryOf({edit, read, decision}: Decided, {action, batch}: Job, outcome: Entry['outcome']): Entry {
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
function besidesSave(decided: Decided, job: Job): Entry[] {
  const {outcome, skipped} = decided.decision
  const skips = {...entryOf(decided, job, 'skipped'), tags: skipped, mends: undefined}
  return [...(outcome ? [entryOf(decided, job, outcome)] : []), ...(skipped.length > 0 ? [skips] : [])]
}

function answered(sending: readonly Entry[], revisions: ReadonlyMap<string, number>): Entry[] {
  return sending.map((entry) => {
    const revision = revisions.get(entry.work)
    return {...entry, outcome: revision ? 'saved' : 'unchanged', revision_after: revision, record: undefined}
  })
}

function notSaved(entry: Entry, reason: string): Entry {
  return {...entry, outcome: 'not_saved', tags: [], reason, record: undefined}
}

function halves({edits}: Part, isLastTry?: boolean): Part[] {
  const middle = Math.ceil(edits.length / 2)
  return [edits.slice(0, middle), edits.slice(middle)].map((half) => ({edits: half, attempt: 1, isLastTry}))
}

/** Gets edits onto the server, journals each step, and restores whatever a save overwrites. */
export class Saver {
  /** Saves that got no reply and were not in the history. A slow server may yet carry one out. */
  private doubtful: Entry[][] = []
  private readonly triedRestores = new Set<WorkEntry>()
  private streak = 0

  constructor(private readonly tools: SaverTools) {}

  /** `fresh` is what `decideAll` has just made of these edits, if the caller had to look first. */
  async commit(job: Job, edits: readonly Edit[], fresh?: Decided[]): Promise<void> {
    this.doubtful = this.doubtful.filter(([entry]) => entry!.action === job.action)
    await this.saveAll(job, edits, fresh)
    this.doubtful = []
  }

  /** Finds out what became of a save that a dead process left without an answer, and makes the restores that are owed. */
  async recover(): Promise<void> {
    const {recorder} = this.tools
    const sending = recorder.state.unanswered().map((entry) => ({...entry, record: recorder.sentRecord(entry)}))
    if (sending.length > 0) {
      const revisions = await this.lookUp(sending)
      if (!revisions) this.doubtful.push(sending)
      const reason = 'the bot stopped before the server had saved it'
      recorder.record(revisions ? answered(sending, revisions) : sending.map((entry) => notSaved(entry, reason)))
    }
    await this.restoreOwed()
  }

  private async saveAll(job: Job, edits: readonly Edit[], fresh?: Decided[]): Promise<void> {
    const parts: Part[] = [{edits, attempt: 1}]
    for (let part = parts.shift(); part; part = parts.shift(), fresh = undefined) {
      parts.unshift(...(await this.attempt(job, part, fresh)))
      if (job.action !== 'restore') await this.restoreOwed()
    }
  }

  private async restoreOwed(): Promise<void> {
    const {client, recorder} = this.tools
    for (let round = 0; round < MOST_RESTORE_ROUNDS; round++) {
      const owed = recorder.state.checkpoint.owed_restores.filter((save) => !this.triedRestores.has(save))
      for (const batch of new Set(owed.map((save) => save.batch))) {
        const saves = [
          ...new Map(owed.filter((save) => save.batch === batch).map((save) => [save.work, save])).values(),
        ]
        await this.saveAll(
          {action: 'restore', batch},
          saves.map((save) => restoration(save, client)),
        )
        for (const save of saves) this.concludeRestore(save)
      }
    }
  }

  private concludeRestore(save: WorkEntry): void {
    const {recorder, log} = this.tools
    const {work, revision_after: revision = 0} = save
    const last = recorder.state.open.findLast((entry) => entry.work === work && entry.repairs === revision)
    const isOwed = recorder.state.checkpoint.owed_restores.includes(save)
    if (isOwed) this.triedRestores.add(save)
    const fate = isOwed
      ? 'could not be restored yet, and the next apply or rollback tries again'
      : last?.outcome === 'lost'
        ? 'must be restored by hand'
        : 'is restored'
    const edit = `someone's edit (revision ${revision - 1})`
    log.warn(`${work}: the bot's save overwrote ${edit}, which ${fate}${last?.reason ? `: ${last.reason}` : ''}.`)
  }

  /** One read and at most one save. Gives the parts that are still to do. */
  private async attempt(job: Job, part: Part, fresh?: Decided[]): Promise<Part[]> {
    const {client, session, recorder} = this.tools
    const all = fresh ?? (await decideAll(client, part.edits))
    const decided = all.filter(({decision}) => decision.record)
    const idle = all.filter(({decision}) => !decision.record)
    const save = randomUUID()
    const sending = decided.map((one) => ({...entryOf(one, job, 'sending'), save, record: one.decision.record}))

    let reply: Reply | undefined
    if (sending.length > 0) {
      recorder.keepSent(sending)
      recorder.record(sending.map((entry) => ({...entry, record: undefined})))
      reply = await session.saveMany(
        sending.map(({record}) => record!),
        this.labelOf(job, save),
      )
    }
    const rest = {...part, edits: decided.map(({edit}) => edit)}
    const left = reply ? await this.settle(job, rest, sending, reply) : []

    // A work that seems to need nothing may owe that to an earlier save of ours.
    const late = await this.findLateSaves(
      job,
      idle.filter(({edit}) => !edit.settled).map(({edit}) => edit.work),
    )
    const again = new Set(left.flatMap(({edits}) => edits))
    const done = all.filter(({edit}) => !again.has(edit) && !late.has(edit.work))
    recorder.record(done.flatMap((one) => besidesSave(one, job)))
    return left
  }

  private async settle(job: Job, part: Part, sending: Entry[], reply: Reply): Promise<Part[]> {
    const {client, recorder} = this.tools
    const {connection} = client
    let result: SaveResult = readSaveReply(reply)
    const isLastTry = part.isLastTry && (result.kind === 'conflict' || reply.status === 500)
    const waitToRetry = async (): Promise<boolean> => !isLastTry && connection.backOff(part.attempt, SAVE_PATH, reply)

    let mayRetry = false
    if (result.kind === 'unknown') {
      // The wait comes first, as the server may still be at work on it.
      mayRetry = await waitToRetry()
      const revisions = await this.lookUp(sending)
      if (revisions) result = {kind: 'saved', revisions}
      else this.doubtful.push(sending)
    }
    if (result.kind === 'saved') {
      const entries = answered(sending, result.revisions)
      recorder.record(entries)
      this.streak = 0
      await this.findLateSaves(
        job,
        entries.filter(({outcome}) => outcome === 'unchanged').map(({work}) => work),
      )
      return []
    }

    const reason = connection.describe(reply)
    const named = result.kind === 'refused' ? result.work : undefined
    const culprit = sending.find(({work}) => work === named)
    recorder.record(sending.map((entry) => notSaved(entry, reason)))
    if (culprit) {
      this.setAside(culprit, 'refused', reason)
      return [{...part, edits: part.edits.filter(({work}) => work !== named)}]
    }
    if (result.kind === 'conflict' || result.kind === 'throttled') mayRetry = await waitToRetry()
    if (mayRetry) return [{...part, attempt: part.attempt + 1}]
    await this.requireWorkingServer(job, result, reply, part)
    if (part.edits.length > 1) return halves(part, result.kind !== 'refused')
    this.setAside(sending[0]!, result.kind === 'refused' ? 'refused' : 'failed', reason)
    return []
  }

  /** Throws unless the fault can lie with a record, which splitting the batch would then isolate. */
  private async requireWorkingServer(job: Job, {kind}: SaveResult, reply: Reply, part: Part): Promise<void> {
    const {client} = this.tools
    const {baseUrl} = client.connection
    const answer = client.connection.describe(reply)
    if (kind === 'throttled') throw rateLimited(baseUrl)
    if (kind === 'denied') {
      const cure = "Ask Open Library's staff to flag it as a bot, or to add it to /usergroup/api."
      throw new TagsBotError('NO_WRITE_RIGHTS', `The account has no write rights on ${baseUrl}: ${answer}. ${cure}`)
    }
    if (kind === 'conflict') return
    const isSuspicious = part.edits.length === 1 && ++this.streak % SUSPICIOUS_STREAK === 0
    if (kind === 'refused' && (!isSuspicious || (await this.takesSaves(job)))) return
    // A record can crash the server's handler. Any other 5xx comes from in front of it.
    if (reply.status === 500 && !isSuspicious && (part.isLastTry || (await this.takesSaves(job)))) return
    const cure = "Check --base-url, the account's rights and the server's health."
    throw new TagsBotError('SERVER_FAILED', `Cannot save to ${baseUrl}, whatever the record: ${answer}. ${cure}`)
  }

  /** An empty batch changes nothing, and shows whether the server takes any save at all. */
  private async takesSaves(job: Job): Promise<boolean> {
    const {client, session} = this.tools
    for (let attempt = 1; ; attempt++) {
      const reply = await session.saveMany([], this.labelOf(job, randomUUID()))
      const mayPass = isTemporary(reply) && reply.status !== 500
      if (!mayPass || !(await client.connection.backOff(attempt, SAVE_PATH, reply))) return reply.status === 200
    }
  }

  private setAside(entry: Entry, outcome: 'refused' | 'failed', reason: string): void {
    this.tools.recorder.record([{...entry, outcome, reason, save: undefined, record: undefined}])
    this.tools.log.warn(`${entry.work} is set aside: ${reason}.`)
  }

  /** The revisions that a save made, or nothing if it did not happen. */
  private async lookUp(sending: readonly Entry[]): Promise<Map<string, number> | undefined> {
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

  /** Journals the doubtful saves of these works that did go through, and gives all the works in them. */
  private async findLateSaves({action, batch}: Job, works: readonly string[]): Promise<Set<string>> {
    const {client, recorder} = this.tools
    const found = new Set<string>()
    for (const sending of this.doubtful.filter(([entry]) => entry!.action === action)) {
      const witness = sending.find(({work}) => works.includes(work))
      const revisions = witness && (await findSave(client, witness.work, witness.save!))
      if (!revisions) continue
      this.doubtful = this.doubtful.filter((other) => other !== sending)
      const saved = sending.filter(({work}) => revisions.has(work)).map((entry) => ({...entry, batch}))
      recorder.keepSent(saved)
      // The first line tells the ledger again of the save that it was told to forget.
      recorder.record([...saved.map((entry) => ({...entry, record: undefined})), ...answered(saved, revisions)])
      for (const {work} of saved) found.add(work)
    }
    return found
  }

  private labelOf({action, batch}: Job, save: string): SaveLabel {
    const {runId} = this.tools
    const {comment, action: kind} = WORDING[action]
    return {
      action: kind,
      comment: `${comment} (tags-bot, run ${runId}, batch ${batch})`,
      data: {run: runId, batch, save},
    }
  }
}
