import type {ProposalSet} from '../proposals/proposal-set.js'
import type {Comparison, RuleChange, WorkExample} from '../schemas/generated/summary.js'
import {copyToCsv, guarded} from './csv-file.js'
import type {Connection} from './database.js'
import type {LoadedRun} from './load.js'

/** The database schemas of the run that is analyzed, and of the one that it is compared against. */
export const RUN = 'run'
export const OTHER = 'other'
const EXAMPLES = 3

/** What a set of runs read, or nothing if that cannot be told. */
function inputOf({runs, gaps}: ProposalSet): string | undefined {
  const inputs = runs.map(({manifest: {source, limit}}) => source.fingerprint && `${source.fingerprint} ${limit}`)
  if (inputs.length === 0 || gaps.length > 0 || !inputs.every(Boolean)) return undefined
  return [...new Set(inputs)].sort().join()
}

/**
 * Makes the tables `work_sides`, `differing` and `changes`. `sides` is 1 for this run, 2 for the other, and 3 for both.
 * Each statement has one large join or grouping, as DuckDB cannot spill several at once within its limit.
 */
async function findChanges(sql: Connection, isSameInput: boolean): Promise<void> {
  const sidesOf = (columns: string, view: string): string => `
    SELECT ${columns}, bit_or(side) AS sides
    FROM (SELECT ${columns}, 1 AS side FROM ${RUN}.${view} UNION ALL SELECT ${columns}, 2 FROM ${OTHER}.${view})
    GROUP BY ${columns}`
  const changesIn = (schema: string, side: number, change: string): string => `
    CREATE TABLE untitled AS
    FROM ${schema}.hits SEMI JOIN (FROM differing WHERE sides = ${side}) USING (work_id, type, value);
    INSERT INTO titled
    SELECT '${change}', rule, work_id, type || ':' || value, title FROM ${schema}.titles JOIN untitled USING (work_id);
    DROP TABLE untitled;`
  const keepShared = `CREATE OR REPLACE TABLE differing AS
    FROM differing ANTI JOIN (FROM work_sides WHERE sides <> 3) USING (work_id);`
  await sql.run(`
    CREATE TABLE work_sides AS ${sidesOf('work_id', 'works')};
    CREATE TABLE differing AS ${sidesOf('work_id, type, value', 'hits')} HAVING sides <> 3;
    ${isSameInput ? '' : keepShared}
    CREATE TABLE titled (change VARCHAR, rule VARCHAR, work_id VARCHAR, tag VARCHAR, title VARCHAR);
    ${changesIn(RUN, 1, 'gained')}
    ${changesIn(OTHER, 2, 'lost')}
    CREATE TABLE changes AS SELECT DISTINCT * FROM titled;
    DROP TABLE titled`)
}

/** Both runs must be loaded with their hits. A tag that only moves from one rule to another is no change. */
export async function compareRuns(run: LoadedRun, other: LoadedRun): Promise<Comparison> {
  const {sql} = run
  // From one input, a missing proposal is a finding: --matched-only writes none for a work that lost its last tag.
  const isSameInput = inputOf(run.set) !== undefined && inputOf(run.set) === inputOf(other.set)
  await sql.makeRoomFor(Math.max(run.counts.proposals, run.counts.tags + other.counts.tags))
  await findChanges(sql, isSameInput)
  const works = await sql.one<Pick<Comparison, 'works_in_both' | 'works_only_here' | 'works_only_there'>>(`
    SELECT count(*) FILTER (sides = 3) AS works_in_both, count(*) FILTER (sides = 1) AS works_only_here,
      count(*) FILTER (sides = 2) AS works_only_there
    FROM work_sides`)
  const totals = await sql.one<Pick<Comparison, 'works_changed' | 'gained' | 'lost'>>(`
    SELECT (SELECT count(DISTINCT work_id) FROM differing) AS works_changed,
      count(*) FILTER (sides = 1) AS gained, count(*) FILTER (sides = 2) AS lost
    FROM differing`)
  return {
    run_ids: runIdsOf(other),
    same_input: isSameInput,
    ...works,
    ...totals,
    rules: await changesByRule(sql),
  }
}

export function runIdsOf({set, headers}: LoadedRun): string[] {
  return [...new Set([...set.runs.map(({manifest}) => manifest), ...headers].map((part) => part.run_id))].sort()
}

async function changesByRule(sql: Connection): Promise<RuleChange[]> {
  const rows = await sql.all<{rule: string; change: 'gained' | 'lost'; tags: number; examples: WorkExample[]}>(`
    SELECT rule, change, count(*) AS tags,
      min_by({work_key: '/works/' || work_id, title: title, tag: tag}, md5(work_id || tag), ${EXAMPLES}) AS examples
    FROM changes GROUP BY rule, change ORDER BY rule`)
  const rules = new Map<string, RuleChange>()
  for (const {rule: id, change, tags, examples} of rows) {
    const rule = rules.get(id) ?? {rule_id: id, gained: 0, lost: 0, gained_examples: [], lost_examples: []}
    rules.set(id, {...rule, [change]: tags, [`${change}_examples`]: examples})
  }
  return [...rules.values()].sort((a, b) => b.gained + b.lost - (a.gained + a.lost))
}

export async function writeChanges(sql: Connection, path: string): Promise<void> {
  const query = `
    SELECT change, ${guarded('rule_id')}, '/works/' || work_id AS work_key, ${guarded('title')}, ${guarded('tag')}
    FROM (SELECT *, rule AS rule_id FROM changes) ORDER BY rule, change, len(work_id), work_id, tag`
  await copyToCsv(sql, query, path, ['title', 'tag'])
}
