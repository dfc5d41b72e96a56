import {DIAGNOSTIC_LISTS} from '../../proposals/read/outline.js'
import {restored} from '../../proposals/read/stored-text.js'
import type {Diagnostic, Outcome, OutcomeCount} from '../../schemas/generated/summary.js'
import type {Sql} from '../../storage/database.js'
import type {HitCounts} from '../collect/counts.js'
import {BRANCH_WORDS, MARKS} from '../collect/mentions.js'
import {copyToCsv, guarded} from './csv-file.js'

/** Of several that apply, the first counts. */
export const OUTCOMES: Record<keyof typeof MARKS, Outcome> = {
  tagged: 'tagged',
  withheld: 'withheld',
  dropped_subjects: 'dropped',
  reading_levels: 'reading_level',
  classification_codes: 'classification_code',
  subject_references: 'reference',
  unmapped_subjects: 'unmapped',
}

const OUTCOME = `CASE ${Object.entries(OUTCOMES)
  .map(([name, outcome]) => `WHEN marks & ${MARKS[name as keyof typeof MARKS]} > 0 THEN '${outcome}'`)
  .join(' ')} ELSE 'untouched' END`

export const IS_UNMAPPED = `marks & ${MARKS.unmapped_subjects} > 0`

/** Adds up the mentions, into the table `subjects`. */
export async function totalSubjects(sql: Sql): Promise<void> {
  await sql.run(`
    CREATE TABLE subjects AS
    SELECT ${restored('field')} AS field, ${restored('subject')} AS subject, marks, branch, works
    FROM (SELECT field, subject, marks, branch, sum(works)::BIGINT AS works FROM mentions GROUP BY ALL)`)
}

export async function writeMap(sql: Sql, path: string): Promise<void> {
  const words = BRANCH_WORDS.join(', ')
  // Branches that read the same become one, and are numbered, so that the large sort handles no long text.
  await sql.run(`
    CREATE TABLE wordings AS
    SELECT (row_number() OVER (ORDER BY ${words}))::INTEGER AS wording, * FROM (SELECT DISTINCT ${words} FROM branches);

    CREATE TABLE plan AS
    SELECT *, sum(works) OVER (PARTITION BY field, subject)::BIGINT AS subject_works
    FROM (
      SELECT field, subject, ${OUTCOME} AS outcome, wording, sum(works)::BIGINT AS works
      FROM subjects JOIN (SELECT branch, wording FROM branches JOIN wordings USING (${words})) USING (branch) GROUP BY ALL
    )`)
  await copyToCsv(
    sql,
    `SELECT ${guarded('subject')}, ${guarded('field')}, subject_works, works, outcome, ${words}
     FROM plan JOIN (SELECT wording, ${BRANCH_WORDS.map(guarded).join(', ')} FROM wordings) USING (wording)
     ORDER BY subject_works DESC, plan.subject, plan.field, works DESC, outcome, wording`,
    path,
    ['subject', 'tags', 'withheld', 'reasons', 'withheld_because'],
  )
  await sql.run('DROP TABLE plan; DROP TABLE wordings')
}

/** What became of the entries of `subjects`, the list that is being migrated. */
export async function countOutcomes(sql: Sql): Promise<{distinct: number; outcomes: OutcomeCount[]}> {
  const counted = await sql.all<OutcomeCount>(`
    SELECT ${OUTCOME} AS outcome, sum(works) AS uses FROM subjects WHERE field = 'subjects' GROUP BY ALL`)
  const {spellings} = await sql.one<{spellings: number}>(
    `SELECT count(DISTINCT subject) AS spellings FROM subjects WHERE field = 'subjects'`,
  )
  const outcomes = [...Object.values(OUTCOMES), 'untouched' as const].map((outcome) => ({
    outcome,
    uses: counted.find((row) => row.outcome === outcome)?.uses ?? 0,
  }))
  return {distinct: spellings, outcomes}
}

const EXAMPLES = 10

export async function countDiagnostics(sql: Sql, counts: HitCounts): Promise<Diagnostic[]> {
  const diagnostics: Diagnostic[] = []
  for (const [at, kind] of DIAGNOSTIC_LISTS.entries()) {
    const found = await sql.one<Omit<Diagnostic, 'kind' | 'works'>>(`
      WITH marked AS NOT MATERIALIZED (FROM subjects WHERE marks & ${MARKS[kind]} > 0),
        listed AS (SELECT subject, sum(works) AS works FROM marked GROUP BY subject)
      SELECT coalesce(sum(works), 0) AS uses, count(*) AS spellings,
        (SELECT coalesce(sum(works), 0) FROM marked WHERE field <> 'subjects') AS uses_in_other_fields,
        (SELECT coalesce(list({subject: subject, works: works} ORDER BY works DESC, subject), [])
         FROM (FROM listed ORDER BY works DESC, subject LIMIT ${EXAMPLES})) AS commonest
      FROM listed`)
    diagnostics.push({kind, works: counts.withDiagnostic[at]!, ...found})
  }
  return diagnostics
}
