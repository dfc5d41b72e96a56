import type {Proposal} from '../schemas/generated/proposal.js'
import type {RunManifest} from '../schemas/generated/run.js'
import {ByteSink} from './byte-sink.js'
import {GzipMember} from './gzip-member.js'

export type OutputFormat = RunManifest['format']

/** Some proposals, ready to be written: bytes to append to a JSON Lines file, or a readable file for each. */
export interface EncodedProposals {
  count: number
  bytes?: Uint8Array<ArrayBuffer>
  documents?: {name: string; text: string}[]
}

/** Gathers proposals in a run's format. Each batch is a gzip member of its own, so threads can compress side by side. */
export class ProposalEncoder {
  private count = 0
  private documents: {name: string; text: string}[] = []
  private readonly sink = new ByteSink()
  private readonly gzip: GzipMember | undefined

  constructor(readonly format: OutputFormat) {
    this.gzip = format === 'jsonl.gz' ? new GzipMember() : undefined
  }

  add(proposal: Proposal): void {
    if (this.format !== 'json') return this.nextLine().text(`${JSON.stringify(proposal)}\n`)
    this.count++
    this.documents.push({name: `${proposal.work.work_id}.json`, text: `${JSON.stringify(proposal, null, 2)}\n`})
  }

  /** For the JSON Lines formats: counts one proposal, which the caller writes, with its newline. */
  nextLine(): ByteSink {
    // Lines are compressed while they are still in the processor's cache.
    if (this.gzip && this.sink.length > this.gzip.chunkBytes / 2) this.gzip.write(this.sink.take())
    this.count++
    return this.sink
  }

  /** Returns what was added since the last call. */
  take(): EncodedProposals {
    const {count, documents} = this
    const lines = this.sink.take()
    ;[this.count, this.documents] = [0, []]
    if (count === 0) return {count}
    if (this.format === 'json') return {count, documents}
    this.gzip?.write(lines)
    return {count, bytes: this.gzip?.end() ?? new Uint8Array(lines)}
  }
}
