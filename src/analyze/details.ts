import type {Writable} from 'node:stream'

import {printable} from '../cli/text.js'
import {codeOf} from '../errors.js'
import {findProposals} from '../proposals/proposal-set.js'
import {ruleIdOf} from '../proposals/rule-id.js'
import type {Evidence, Proposal} from '../schemas/generated/proposal.js'
import {RowReader} from './rows.js'

const DIAGNOSTICS = {
  unmapped_subjects: 'unmapped',
  dropped_subjects: 'dropped',
  reading_levels: 'reading levels',
  classification_codes: 'classification codes',
  subject_references: 'references',
} as const

function citation(piece: Evidence): string {
  return `"${piece.raw}"${piece.field ? ` in ${piece.field}` : ''} by ${ruleIdOf(piece)}`
}

/** What would become of one work. */
function describeProposal({work, proposals, evidence, diagnostics}: Omit<Proposal, 'run'>): string[] {
  const tags = Object.entries(proposals).flatMap(([type, values]) =>
    values.flatMap((value) => [
      `  + ${type}: ${value}`,
      ...evidence.matched_subjects
        .filter((piece) => piece.output_type === type && piece.value === value)
        .map((piece) => `      from ${citation(piece)}`),
    ]),
  )
  const withheld = (diagnostics.withheld ?? []).flatMap((piece) => [
    `  withheld ${piece.output_type}: ${piece.value} (${piece.reason})`,
    `      from ${citation(piece)}`,
  ])
  const rest = Object.entries(DIAGNOSTICS).flatMap(([list, name]) => {
    const subjects = diagnostics[list as keyof typeof DIAGNOSTICS] ?? []
    return subjects.length > 0 ? [`  ${name}: ${subjects.join(' | ')}`] : []
  })
  return [`${work.work_id}  ${work.title}`, ...(tags.length > 0 ? tags : ['  no tags']), ...withheld, ...rest, '']
}

/** Prints the dry run work by work. It waits for a slow reader, and stops when one such as `head` has had enough. */
export async function printDetails(paths: readonly string[], output: Writable): Promise<void> {
  for await (const rows of new RowReader(await findProposals(paths)).rows()) {
    const proposals = rows.toString().split('\n').filter(Boolean)
    const lines = proposals.flatMap((row) => describeProposal(JSON.parse(row) as Omit<Proposal, 'run'>))
    const text = lines.map((line) => `${printable(line)}\n`).join('')
    const fault = await new Promise<Error | null | undefined>((resolve) => output.write(text, resolve))
    if (codeOf(fault) === 'EPIPE') return
    if (fault) throw fault
  }
}
