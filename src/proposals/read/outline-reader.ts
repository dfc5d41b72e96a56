import {PROPOSAL_VERSIONS} from '../../core/proposal.js'
import type {Proposal, RunHeader} from '../../schemas/generated/proposal.js'
import {Dictionary} from './dictionary.js'
import {BODY_START, type Layout, layoutWith, usualOutline} from './fast-path.js'
import {type Outline, outlineOf} from './outline.js'
import type {ProposalFile} from './proposal-set.js'
import {type Decoder, readBatches, type StoredProposal} from './reader.js'

const VERSIONS_IN_A_RUN = new Set(Object.values(PROPOSAL_VERSIONS)).size

export interface OutlinedProposal {
  outline: Outline
  /** One object for each run and choice of packs. */
  header: RunHeader
  /** The line as it is stored, which is good until the next batch, or the proposal where it had to be parsed. */
  stored: Buffer | Proposal
}

export function wholeProposal({stored}: OutlinedProposal): Proposal {
  return Buffer.isBuffer(stored) ? (JSON.parse(stored.toString()) as Proposal) : stored
}

/** Reads proposals as outlines, by the fast path wherever a line is laid out as a run writes it. */
export class OutlineReader implements Decoder<OutlinedProposal> {
  private readonly headers = new Map<string, RunHeader>()
  /** How the last lines that were checked in full began. One run writes several versions of the format. */
  private known: {start: Buffer; header: RunHeader; layout: Layout}[] = []

  constructor(private readonly dictionary = new Dictionary()) {}

  async *read(file: ProposalFile): AsyncGenerator<Iterable<OutlinedProposal>> {
    for await (const batch of readBatches(file, this)) {
      yield batch
      this.dictionary.trim()
    }
  }

  fromLine(line: Buffer): OutlinedProposal | undefined {
    const known = this.known.find(({start}) => line.length > start.length && start.compare(line, 0, start.length) === 0)
    if (!known) return undefined
    const {start, header, layout} = known
    // Latin-1 copies the bytes without decoding them, and the reader has seen that they are UTF-8.
    const outline = usualOutline(line.toString('latin1', start.length), layout, this.dictionary)
    return outline && {outline, header, stored: line}
  }

  fromChecked({proposal}: StoredProposal, text: string): OutlinedProposal {
    const {schema_version: version, run} = proposal
    // Files of single works differ in their time and input, which would make a header for each.
    const key = JSON.stringify([run.run_id, run.enabled_rule_packs])
    const header = this.headers.get(key) ?? run
    this.headers.set(key, header)
    const start = JSON.stringify({schema_version: version, run}).slice(0, -1)
    if (text.startsWith(start + BODY_START)) {
      const latest = {start: Buffer.from(start), header, layout: layoutWith(Object.keys(proposal.proposals))}
      this.known = [latest, ...this.known.filter((other) => !other.start.equals(latest.start))].slice(
        0,
        VERSIONS_IN_A_RUN,
      )
    }
    return {outline: outlineOf(proposal, this.dictionary), header, stored: proposal}
  }
}
