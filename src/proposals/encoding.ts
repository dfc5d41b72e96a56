import {gzipSync} from 'node:zlib'

import type {Proposal} from '../schemas/generated/proposal.js'
import type {RunManifest} from '../schemas/generated/run.js'

export type OutputFormat = RunManifest['format']

/** Some proposals, ready to be written: bytes to append to a JSON Lines file, or a readable file for each. */
export interface EncodedProposals {
  count: number
  bytes?: Uint8Array<ArrayBuffer>
  documents?: {name: string; text: string}[]
}

/** Gathers proposals in a run's format. Each batch is a gzip member of its own, so threads can compress side by side. */
export class ProposalEncoder {
  private texts: string[] = []
  private names: string[] = []

  constructor(private readonly format: OutputFormat) {}

  add(proposal: Proposal): void {
    this.texts.push(`${JSON.stringify(proposal, null, this.format === 'json' ? 2 : undefined)}\n`)
    this.names.push(`${proposal.work.work_id}.json`)
  }

  /** Returns what was added since the last call. */
  take(): EncodedProposals {
    const {texts, names} = this
    ;[this.texts, this.names] = [[], []]
    const count = texts.length
    if (count === 0) return {count}
    if (this.format === 'json')
      return {count, documents: texts.map((text, position) => ({name: names[position]!, text}))}
    const plain = Buffer.from(texts.join(''))
    return {count, bytes: new Uint8Array(this.format === 'jsonl' ? plain : gzipSync(plain, {level: 1}))}
  }
}
