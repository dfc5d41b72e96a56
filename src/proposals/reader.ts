import {TagsBotError} from '../errors.js'
import {jsonRecords, type ParsedJson} from '../input/json-records.js'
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

export function checkProposal(record: ParsedJson & {line: number}, path: string): Proposal {
  const place = `${path}, line ${record.line}`
  if (record.fault !== undefined) throw damaged(`${place}: ${record.fault}`)
  const proposal = proposalFormat.check(record.value, place)
  const {work_id: id, work_key: key} = proposal.work
  if (key !== `/works/${id}`) throw damaged(`${place}: the work_id ${id} is not that of the work_key ${key}`)
  return proposal
}

export function checkCount({path, expected}: ProposalFile, count: number): void {
  if (expected === undefined ? count === 0 : count !== expected) {
    throw damaged(
      expected === undefined ? `${path} is empty` : `${path} holds ${count} proposals, and run.json counts ${expected}`,
    )
  }
}

export async function* readProposalFile(file: ProposalFile): AsyncGenerator<StoredProposal> {
  const {path} = file
  let count = 0
  for await (const record of jsonRecords(await openText(path))) {
    count++
    yield {proposal: checkProposal(record, path), path, line: record.line}
  }
  checkCount(file, count)
}

/** Streams checked proposals in the order in which they were written. A bad one throws, with its file and line. */
export async function* readProposals(source: ProposalSet | string | readonly string[]): AsyncGenerator<StoredProposal> {
  const {files} = typeof source === 'object' && 'files' in source ? source : await findProposals(source)
  for (const file of files) yield* readProposalFile(file)
}
