import {TagsBotError} from '../errors.js'
import {jsonRecords} from '../input/json-records.js'
import {openText} from '../input/text-input.js'
import {Format} from '../schemas/format.js'
import type {Proposal} from '../schemas/generated/proposal.js'
import {findProposals, type ProposalFile, type ProposalSet} from './proposal-set.js'

export const proposalFormat = new Format<Proposal>('proposal')

export interface StoredProposal {
  proposal: Proposal
  path: string
  line: number
}

function damaged(message: string): TagsBotError {
  return new TagsBotError('DAMAGED_PROPOSALS', `${message}. Restore the file, or run it again.`)
}

export async function* readProposalFile({path, expected}: ProposalFile): AsyncGenerator<StoredProposal> {
  let count = 0
  for await (const record of jsonRecords(await openText(path))) {
    const place = `${path}, line ${record.line}`
    if (record.fault !== undefined) throw damaged(`${place}: ${record.fault}`)
    const proposal = proposalFormat.check(record.value, place)
    const {work_id: id, work_key: key} = proposal.work
    if (key !== `/works/${id}`) throw damaged(`${place}: the work_id ${id} is not that of the work_key ${key}`)
    count++
    yield {proposal, path, line: record.line}
  }
  if (expected === undefined ? count === 0 : count !== expected) {
    throw damaged(
      expected === undefined ? `${path} is empty` : `${path} holds ${count} proposals, and run.json counts ${expected}`,
    )
  }
}

/** Streams checked proposals in the order in which they were written. A bad one throws, with its file and line. */
export async function* readProposals(source: ProposalSet | string | readonly string[]): AsyncGenerator<StoredProposal> {
  const {files} = typeof source === 'object' && 'files' in source ? source : await findProposals(source)
  for (const file of files) yield* readProposalFile(file)
}
