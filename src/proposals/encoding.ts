import {gzipSync} from 'node:zlib'

import type {Proposal} from '../schemas/generated/proposal.js'
import type {RunManifest} from '../schemas/generated/run.js'

export type OutputFormat = RunManifest['format']

/** Proposals repeat themselves so much that the fastest level already shrinks them tenfold. */
const GZIP = {level: 1, memLevel: 9, chunkSize: 2 ** 18}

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
  /** Used again for each batch, as fresh memory is slow to get. */
  private buffer = Buffer.allocUnsafeSlow(2 ** 16)
  private filled = 0

  constructor(readonly format: OutputFormat) {}

  add(proposal: Proposal): void {
    if (this.format !== 'json') return this.addLine(`${JSON.stringify(proposal)}\n`, 'utf8')
    this.count++
    this.documents.push({name: `${proposal.work.work_id}.json`, text: `${JSON.stringify(proposal, null, 2)}\n`})
  }

  /** For the JSON Lines formats: a proposal that is serialized already, with its newline. */
  addLine(line: string, encoding: 'utf8' | 'latin1'): void {
    const needed = this.filled + line.length * (encoding === 'utf8' ? 3 : 1)
    if (needed > this.buffer.length) {
      const larger = Buffer.allocUnsafeSlow(2 * needed)
      this.buffer.copy(larger, 0, 0, this.filled)
      this.buffer = larger
    }
    this.filled += this.buffer.write(line, this.filled, encoding)
    this.count++
  }

  /** Returns what was added since the last call. */
  take(): EncodedProposals {
    const {count, documents} = this
    const lines = this.buffer.subarray(0, this.filled)
    ;[this.count, this.documents, this.filled] = [0, [], 0]
    if (count === 0) return {count}
    if (this.format === 'json') return {count, documents}
    return {count, bytes: new Uint8Array(this.format === 'jsonl' ? lines : gzipSync(lines, GZIP))}
  }
}
