import {mkdirSync} from 'node:fs'
import {join} from 'node:path'

import type {Log} from '../cli/logger.js'
import {startProgress} from '../cli/progress.js'
import type {ProposalSet} from '../proposals/proposal-set.js'
import type {RunHeader} from '../schemas/generated/proposal.js'
import type {Connection, Database} from './database.js'
import type {Draw} from './sampler.js'
import {viewSpools} from './spool.js'
import {survey} from './survey.js'
import type {SurveyPlan} from './survey-part.js'
import {addTallies, type Counts} from './tally.js'

export interface LoadedRun {
  set: ProposalSet
  /** Has a view of each spool. */
  sql: Connection
  headers: RunHeader[]
  counts: Counts
  draws: Draw[]
}

/** Surveys a run into a database schema of its own. */
export async function loadRun(
  database: Database,
  set: ProposalSet,
  {schema, ...plan}: Omit<SurveyPlan, 'folder'> & {schema: string},
  log: Log,
): Promise<LoadedRun> {
  const folder = join(database.scratch, schema)
  mkdirSync(folder)
  const progress = await startProgress('proposals', log)
  const onProgress = (proposals: number, share: number): void => progress.update(proposals, share)
  const parts = await survey(set, {...plan, folder}, {signal: database.signal, onProgress}).finally(() =>
    progress.stop(),
  )
  const sql = await database.connect(schema)
  await viewSpools(sql, folder, Math.max(...parts.map(({longestRow}) => longestRow!)))
  return {
    set,
    sql,
    headers: parts.flatMap(({headers}) => headers),
    counts: parts.map(({counts}) => counts!).reduce(addTallies),
    draws: parts.flatMap(({draws}) => draws ?? []),
  }
}
