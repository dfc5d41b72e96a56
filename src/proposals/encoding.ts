import {gzipSync} from 'node:zlib'

import type {Proposal} from '../schemas/generated/proposal.js'
import type {RunManifest} from '../schemas/generated/run.js'
import {ByteSink} from './byte-sink.js'

export type OutputFormat = RunManifest['format']

/** Proposals repeat themselves so much that a low level shrinks them tenfold. Level 1 is no quicker. */
const GZIP = {level: 2, chunkSize: 2 ** 18}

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

  constructor(readonly format: OutputFormat) {}

  add(proposal: Proposal): void {
    if (this.format !== 'json') return this.nextLine().text(`${JSON.stringify(proposal)}\n`)
    this.count++
    this.documents.push({name: `${proposal.work.work_id}.json`, text: `${JSON.stringify(proposal, null, 2)}\n`})
  }

  /** For the JSON Lines formats: counts one proposal, which the caller writes, with its newline. */
  nextLine(): ByteSink {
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
    return {count, bytes: new Uint8Array(this.format === 'jsonl' ? lines : gzipSync(lines, GZIP))}
  }
}
