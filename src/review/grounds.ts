import {basename} from 'node:path'

import type {Log} from '../cli/logger.js'
import {plural} from '../cli/text.js'
import {STDIN} from '../input/text-input.js'
import {sha256Of} from '../proposals/approval.js'
import type {Approval} from '../schemas/generated/approval.js'
import type {SamplePlan} from '../schemas/generated/verdicts.js'
import {Judgements} from './judgements.js'
import type {ReviewedRun} from '../proposals/reviewed-run.js'
import {choosePlan, drawWatched, estimateFor, type Watch} from './sample.js'
import {planOfSheet} from './sheet-plan.js'
import type {Criteria} from './sieve.js'
import {type Standing, standingOf} from './standing.js'
import {findVerdicts, fixedPlan} from './verdict-file.js'
import {addSheet, readSheet} from './verdict-sheet.js'

/** How the user asks for rules to be approved. */
export interface Basis {
  all?: boolean
  rules?: readonly string[]
  /** A samples.csv that someone filled in. */
  verdictsFile?: string
  sample?: Partial<SamplePlan>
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
  const wrong = judgements.timesMarkedWrong(id)
  if (wrong > 0) log.warn(`${id} is approved without sampling, although it has ${plural(wrong, 'tag')} marked wrong.`)
  return {status: 'unsampled', reason: 'approved without sampling', decision: decided.decision}
}

export async function gatherGrounds(run: ReviewedRun, basis: Basis, watch: Watch): Promise<Grounds> {
  const {log} = watch
  const stored = await findVerdicts(run)
  const judgements = new Judgements(stored?.state.entries)
  const sheet = basis.verdictsFile
  const rows = sheet === undefined ? [] : await readSheet(sheet, run.identity, log)
  const onPage = fixedPlan(stored)
  const onSheet = sheet === undefined || sheet === STDIN ? undefined : await planOfSheet(sheet, run.identity)
  const sample = choosePlan(basis.sample ?? {}, onPage, onSheet)
  const isSampled = !basis.all && !basis.rules
  const rules = rows.length > 0 || (isSampled && onPage) ? await drawWatched(run.set, sample, watch) : []
  addSheet(judgements, rows, rules, sample, log)

  const wrongTags = judgements.wrongTags()
  const source =
    sheet === undefined || sheet === STDIN
      ? {}
      : {verdicts_file: {name: basename(sheet), sha256: await sha256Of(sheet)}}
  if (!isSampled) {
    const record = {method: basis.rules ? 'rule' : 'all', sampled: false, ...source} as const
    return {record, wrongTags, standingOf: (id) => unsampledStanding(id, basis, judgements, log)}
  }
  const estimates = new Map(rules.map((rule) => [rule.id, estimateFor(rule, judgements, sample)]))
  const method = sheet === undefined ? 'review' : 'verdicts'
  return {
    record: {method, sampled: true, sample, min_precision: basis.minPrecision, ...source},
    wrongTags,
    standingOf: (id) => standingOf(estimates.get(id), judgements.decisionOn(id), basis.minPrecision),
  }
}
