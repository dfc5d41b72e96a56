import {basename, join} from 'node:path'

import {messageOf} from '../errors.js'
import {parseJson} from '../input/json-records.js'
import {wholeLines} from '../input/lines.js'
import {peek} from '../input/peek.js'
import {close, openText, type TextInput} from '../input/text-input.js'
import type {ProposalFile, ProposalSet} from '../proposals/proposal-set.js'
import {checkCount, checkProposal, readProposalFile} from '../proposals/reader.js'
import type {Proposal, RunHeader} from '../schemas/generated/proposal.js'
import type {Dictionary} from './dictionary.js'
import {type Outline, outlineOf} from './outline.js'
import {BODY_START, type Layout, layoutWith, usualOutline} from './usual-layout.js'

const SNIFF_BYTES = 2 ** 16
/** Small enough to stay in the processor's cache. */
const BLOCK_BYTES = 2 ** 17
const NEWLINE = 0x0a

/** `n` numbers the proposals. */
export type Visitor = (outline: Outline, n: number, header: RunHeader) => void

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
  await close(chunks)
  return undefined
}

/** One pass over a set's proposals. It refuses what `readProposals` refuses, in the same words. */
export class Scan {
  /** One for each run and choice of packs. */
  readonly headers = new Map<string, RunHeader>()
  count = 0
  /** How the last line that was checked in full began. */
  private known: {start: Buffer; header: RunHeader; layout: Layout} | undefined

  constructor(
    private readonly set: ProposalSet,
    private readonly dictionary: Dictionary,
    private readonly visit: Visitor,
  ) {}

  /** Reads the set's file at this position. After each few proposals it yields how many it has visited in all. */
  async *read(position: number): AsyncGenerator<number> {
    const {files, runs} = this.set
    const [file, next] = [files[position]!, files[position + 1]]
    const isIn = (folder: string, {path}: ProposalFile): boolean => join(folder, basename(path)) === path
    const mayBeTorn = runs.some(
      ({path, manifest}) => !manifest.complete && isIn(path, file) && !(next && isIn(path, next)),
    )
    yield* mayBeTorn ? this.readLastFile(file) : this.readFile(file)
  }

  private async *readFile(file: ProposalFile): AsyncGenerator<number> {
    const input = await openJsonLines(file.path)
    if (!input) {
      for await (const {proposal} of readProposalFile(file)) {
        this.take(proposal)
        yield this.pause()
      }
      return
    }
    const before = this.count
    yield* this.readLines(input)
    checkCount(file, this.count - before)
  }

  private async *readLastFile({path}: ProposalFile): AsyncGenerator<number> {
    const chunks = withoutTornEnd(path)
    if (!path.endsWith('.json')) {
      yield* this.readLines({name: path, chunks, share: () => undefined})
      return
    }
    const parts: Buffer[] = []
    for await (const part of chunks) parts.push(part)
    const text = Buffer.concat(parts).toString()
    if (/^\}/m.test(text)) this.take(checkProposal({line: 1, ...parseJson(text)}, path))
    yield this.pause()
  }

  private async *readLines(input: TextInput): AsyncGenerator<number> {
    let line = 1
    for await (const block of wholeLines(input, BLOCK_BYTES, () => line)) {
      line = this.readBlock(block, line, input.name)
      yield this.pause()
    }
  }

  private pause(): number {
    this.dictionary.trim()
    return this.count
  }

  /** Gives the next line's number. Latin-1 copies the bytes without decoding them, and `wholeLines` has seen that they are UTF-8. */
  private readBlock(block: Buffer, firstLine: number, path: string): number {
    let line = firstLine
    for (let start = 0, end; start < block.length; start = end + 1, line++) {
      end = block.indexOf(NEWLINE, start)
      if (end === -1) end = block.length
      const {known} = this
      const body = start + (known?.start.length ?? 0)
      const isKnown = known && body < end && known.start.compare(block, start, body) === 0
      const outline = isKnown && usualOutline(block.toString('latin1', body, end), known.layout, this.dictionary)
      if (outline) this.visit(outline, this.count++, known.header)
      else this.readInFull(block.toString('utf8', start, end).trim(), line, path)
    }
    return line
  }

  private readInFull(text: string, line: number, path: string): void {
    if (!text) return
    const proposal = checkProposal({line, ...parseJson(text, line)}, path)
    const header = this.take(proposal)
    const {schema_version: version, run} = proposal
    const start = JSON.stringify({schema_version: version, run}).slice(0, -1)
    if (text.startsWith(start + BODY_START))
      this.known = {start: Buffer.from(start), header, layout: layoutWith(Object.keys(proposal.proposals))}
  }

  private take(proposal: Proposal): RunHeader {
    // Files of single works differ in their time and input, which would make a header for each.
    const key = JSON.stringify([proposal.run.run_id, proposal.run.enabled_rule_packs])
    const header = this.headers.get(key) ?? proposal.run
    this.headers.set(key, header)
    this.visit(outlineOf(proposal, this.dictionary), this.count++, header)
    return header
  }
}
