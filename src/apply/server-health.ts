import {randomUUID} from 'node:crypto'

import {TagsBotError} from '../errors.js'
import type {OpenLibraryClient} from '../openlibrary/client.js'
import {isTemporary, rateLimited, type Reply} from '../openlibrary/connection.js'
import type {SaveResult} from '../openlibrary/save-reply.js'
import {SAVE_PATH, type Session} from '../openlibrary/session.js'
import type {Job} from './save-entries.js'
import {labelOf} from './save-label.js'

/** So many lone works failing in a row, with no success between them, point to the server and not to the works. */
const SUSPICIOUS_STREAK = 3

interface FailedPart {
  edits: readonly unknown[]
  isLastTry?: boolean
}

/** Tells a bad record from a server that takes no save. */
export class ServerHealth {
  private streak = 0

  constructor(private readonly tools: {client: OpenLibraryClient; session: Session; runId: string}) {}

  noteSuccess(): void {
    this.streak = 0
  }

  /** Throws unless the fault can lie with a record, which splitting the batch would then isolate. */
  async requireWorking(job: Job, {kind}: SaveResult, reply: Reply, part: FailedPart): Promise<void> {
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
    const {client, session, runId} = this.tools
    for (let attempt = 1; ; attempt++) {
      const reply = await session.saveMany([], labelOf(runId, job, randomUUID()))
      const mayPass = isTemporary(reply) && reply.status !== 500
      if (!mayPass || !(await client.connection.backOff(attempt, SAVE_PATH, reply))) return reply.status === 200
    }
  }
}
