import {dirname, join} from 'node:path'

import {messageOf} from '../errors.js'
import {parseJson} from '../input/json-records.js'
import {type LineBlock, lineBlocks} from '../input/lines.js'
import {peek} from '../input/peek.js'
import {openText, type TextInput} from '../input/text-input.js'
import type {ProposalFile, ProposalSet} from '../proposals/proposal-set.js'
import {checkCount, checkProposal, readProposalFile} from '../proposals/reader.js'
import type {Proposal, RunHeader} from '../schemas/generated/proposal.js'
import {BODY_START, usualBody} from './usual-layout.js'

const SNIFF_BYTES = 2 ** 16

function wellFormed(_name: string, value: unknown): unknown {
  return typeof value === 'string' ? value.toWellFormed() : value
}

/** A run that is killed, or is still at work, may have written only a part of its last lines. */
async function* withoutTornEnd(path: string): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0)
  try {
    for await (const chunk of (await openText(path)).chunks) {
      const end = chunk.lastIndexOf('\n') + 1
      if (end > 0) yield Buffer.concat([rest, chunk.subarray(0, end)])
      rest = end > 0 ? chunk.subarray(end) : Buffer.concat([rest, chunk])
    }
  } catch (error) {
    if (!messageOf(error).includes('the gzip data is cut short')) throw error
  }
}

async function openJsonLines(path: string): Promise<TextInput | undefined> {
  if (!/\.(jsonl|ndjson)(\.gz)?$/i.test(path)) return undefined
  const input = await openText(path)
  const [head, chunks] = await peek(input.chunks, SNIFF_BYTES)
  if (/^\{[^\n]*\}\r?\n/.test(head.toString('latin1', 0, SNIFF_BYTES))) return {...input, chunks}
  for await (const _ of chunks) break
  return undefined
}

/**
 * Turns proposal files into checked JSON Lines for DuckDB. Each row is a proposal with a serial number `n`, and with
 * the number of its run's header in place of that header, which is about half of the bytes.
 */
export class RowReader {
  readonly headers: RunHeader[] = []
  /** The types that the proposals name, with or without values. */
  readonly types = new Set<string>()
  count = 0
  /** How much of the set was read, from 0 to 1. */
  share = 0
  private readonly headerNumbers = new Map<string, number>()
  /** How the last line that was checked in full began. */
  private known: {start: string; header: number} | undefined

  constructor(private readonly set: ProposalSet) {}

  async *rows(): AsyncGenerator<Buffer> {
    const {files, runs} = this.set
    const unfinished = new Set(runs.filter(({manifest}) => !manifest.complete).map(({path}) => join(path, '.')))
    for (const [position, file] of files.entries()) {
      const folder = dirname(file.path)
      const mayBeTorn = unfinished.has(folder) && dirname(files[position + 1]?.path ?? '/') !== folder
      yield* mayBeTorn ? this.rowsOfLastFile(file) : this.rowsOfFile(file, position)
      this.share = (position + 1) / files.length
    }
  }

  private async *rowsOfFile(file: ProposalFile, position: number): AsyncGenerator<Buffer> {
    const input = await openJsonLines(file.path)
    if (!input) {
      for await (const {proposal} of readProposalFile(file)) yield Buffer.from(this.rowOf(proposal))
      return
    }
    const before = this.count
    for await (const block of lineBlocks(input)) {
      this.share = (position + (input.share() ?? 0)) / this.set.files.length
      yield this.rowsOfBlock(block, file.path)
    }
    checkCount(file, this.count - before)
  }

  private async *rowsOfLastFile({path}: ProposalFile): AsyncGenerator<Buffer> {
    if (path.endsWith('.json')) {
      const parts: Buffer[] = []
      for await (const part of withoutTornEnd(path)) parts.push(part)
      const text = Buffer.concat(parts).toString()
      if (/^\}/m.test(text)) yield Buffer.from(this.rowOf(checkProposal({line: 1, ...parseJson(text)}, path)))
      return
    }
    const input = {name: path, chunks: withoutTornEnd(path), share: () => undefined}
    for await (const block of lineBlocks(input)) yield this.rowsOfBlock(block, path)
  }

  /** Bytes are handled as Latin-1, which copies them without decoding. `lineBlocks` has seen that they are UTF-8. */
  private rowsOfBlock({bytes, firstLine}: LineBlock, path: string): Buffer {
    const lines = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1').split('\n')
    const rows = lines.map((line, at) => this.usualRow(line) ?? this.checkedRow(line, firstLine + at, path))
    return Buffer.from(rows.join(''), 'latin1')
  }

  private usualRow(line: string): string | undefined {
    const {known} = this
    if (!known || line.slice(0, known.start.length) !== known.start) return undefined
    const body = usualBody(line, known.start.length)
    return body && `{"n":${this.count++},"header":${known.header}${body}\n`
  }

  private checkedRow(bytes: string, line: number, path: string): string {
    const text = Buffer.from(bytes, 'latin1').toString().trim()
    if (!text) return ''
    const proposal = checkProposal({line, ...parseJson(text, line)}, path)
    const {schema_version: version, run} = proposal
    const start = Buffer.from(JSON.stringify({schema_version: version, run}).slice(0, -1)).toString('latin1')
    if (bytes.startsWith(start + BODY_START)) this.known = {start, header: this.numberOf(run)}
    return Buffer.from(this.rowOf(proposal)).toString('latin1')
  }

  private rowOf({run, work, proposals, evidence, diagnostics}: Proposal): string {
    for (const type of Object.keys(proposals)) this.types.add(type)
    const row = {n: this.count++, header: this.numberOf(run), work, proposals, evidence, diagnostics}
    return `${JSON.stringify(row, wellFormed)}\n`
  }

  private numberOf(run: RunHeader): number {
    // Files of single works differ in their time and input, which would make a header for each.
    const key = JSON.stringify([run.run_id, run.enabled_rule_packs])
    if (!this.headerNumbers.has(key)) this.headerNumbers.set(key, this.headers.push(run) - 1)
    return this.headerNumbers.get(key)!
  }
}
