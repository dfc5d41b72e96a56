import type {Log} from '../cli/logger.js'
import type {Approval} from '../schemas/generated/approval.js'
import {Judgements} from './judgements.js'
import type {ReviewedRun} from './reviewed-run.js'
import type {Criteria} from './sieve.js'
import {type Standing, standingOf} from './standing.js'
import {findVerdicts} from './verdict-file.js'

/** How the user asks for rules to be approved. */
export interface Basis {
  all?: boolean
  rules?: readonly string[]
  minPrecision: number
}

export interface Grounds extends Omit<Criteria, 'isSelected'> {
  /** What approval.json says of them. */
  record: Pick<Approval, 'method' | 'sampled' | 'sample' | 'min_precision' | 'verdicts_file'>
}

/** --all respects a reviewer's rejection. Only naming the rule overrules it. */
function unsampledStanding(id: string, basis: Basis, judgements: Judgements, log: Log): Standing | undefined {
  if (basis.rules && !basis.rules.includes(id)) return undefined
  const decided = standingOf(undefined, judgements.decisionOn(id), basis.minPrecision)
  if (decided.status === 'rejected') {
    if (!basis.rules) return decided
    log.warn(`--rule approves ${id}, although it was ${decided.reason}`)
  }
  return {status: 'unsampled', reason: 'approved without sampling', decision: decided.decision}
}

export async function gatherGrounds(run: ReviewedRun, basis: Basis, log: Log): Promise<Grounds> {
  const stored = await findVerdicts(run)
  const judgements = new Judgements(stored?.state.entries)
  const wrongTags = judgements.wrongTags()
  if (basis.all || basis.rules) {
    const record = {method: basis.rules ? 'rule' : 'all', sampled: false} as const
    return {record, wrongTags, standingOf: (id) => unsampledStanding(id, basis, judgements, log)}
  }
  return {
    record: {method: 'review', sampled: true, min_precision: basis.minPrecision},
    wrongTags,
    standingOf: (id) => standingOf(undefined, judgements.decisionOn(id), basis.minPrecision),
  }
}
