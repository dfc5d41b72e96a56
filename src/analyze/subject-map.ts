import {SUBJECT_FIELDS} from '../core/work.js'
import type {Diagnostic, Outcome, OutcomeCount} from '../schemas/generated/summary.js'
import {copyToCsv, guarded} from './csv-file.js'
import type {Connection} from './database.js'
import {DIAGNOSTIC_LISTS, type Digest} from './tables.js'

/** What can become of a subject on one work, each with a bit of `marks`. Of several, the first counts. */
const MARKS = {
  tagged: 1,
  withheld: 2,
  dropped_subjects: 4,
  reading_levels: 8,
  classification_codes: 16,
  subject_references: 32,
  unmapped_subjects: 64,
} as const

const OUTCOMES: Record<keyof typeof MARKS, Outcome> = {
  tagged: 'tagged',
  withheld: 'withheld',
  dropped_subjects: 'dropped',
  reading_levels: 'reading_level',
  classification_codes: 'classification_code',
  subject_references: 'reference',
  unmapped_subjects: 'unmapped',
}

const OUTCOME = `CASE ${Object.entries(MARKS)
  .map(([name, bit]) => `WHEN marks & ${bit} > 0 THEN '${OUTCOMES[name as keyof typeof MARKS]}'`)
  .join(' ')} ELSE 'untouched' END`

export const IS_UNMAPPED = `marks & ${MARKS.unmapped_subjects} > 0`

const entries = (field: string, list: string, mark: number): string =>
  `SELECT n, '${field}' AS field, unnest(${list}) AS subject, ${mark} AS mark, 0::UBIGINT AS fate FROM batch`

// These diagnostics name no field, and may be about an entry of any of the lists.
const strays = (list: 'dropped_subjects' | 'subject_references'): string => `
  SELECT n, unnest(CASE WHEN len(fields) = 0 THEN ['subjects'] ELSE fields END), subject, ${MARKS[list]}, 0::UBIGINT
  FROM (
    SELECT n, subject, list_where(
      [${SUBJECT_FIELDS.map((field) => `'${field}'`).join(', ')}],
      [${SUBJECT_FIELDS.map((field) => `list_contains(snapshot.${field}, subject)`).join(', ')}]
    ) AS fields
    FROM (SELECT n, snapshot, unnest(${list}) AS subject FROM batch WHERE len(${list}) > 0)
  )`

const SIGHTINGS = [
  ...SUBJECT_FIELDS.map((field) => entries(field, `snapshot.${field}`, 0)),
  ...(['unmapped_subjects', 'reading_levels', 'classification_codes'] as const).map((list) =>
    entries('subjects', list, MARKS[list]),
  ),
  strays('dropped_subjects'),
  strays('subject_references'),
  `SELECT n, field, subject, if(withheld_for IS NULL, ${MARKS.tagged}, ${MARKS.withheld}),
     hash(concat_ws(chr(0), rule, type, value, withheld_for))
   FROM cited WHERE field <> 'title'`,
].join(' UNION ALL ')

const joined = (text: string, isWithheld: boolean): string =>
  `array_to_string(list_sort(list_distinct(list(if(withheld_for IS ${isWithheld ? 'NOT' : ''} NULL, ${text}, NULL)))), ' | ')`

/**
 * A branch is all that the rules made of one subject on one work. It is known by the sum of its parts' hashes, and is
 * put into words only when it is first seen, as joining texts for every subject of every work would be slow.
 */
export const SUBJECT_MAP: Digest = {
  tables: `
    CREATE TABLE subject_parts (field VARCHAR, subject VARCHAR, marks INTEGER, branch HUGEINT, works INTEGER);
    CREATE TABLE branches (branch HUGEINT, tags VARCHAR, rules VARCHAR, withheld VARCHAR, withheld_rules VARCHAR, reasons VARCHAR);
    CREATE TABLE unmapped_on (n INTEGER, spelling UBIGINT);`,
  perBatch: `
    CREATE OR REPLACE TEMP TABLE mentions AS
    SELECT n, field, subject, bit_or(mark) AS marks, sum(fate) AS branch FROM (${SIGHTINGS}) GROUP BY n, field, subject;

    INSERT INTO subject_parts SELECT field, subject, marks, branch, count(*) FROM mentions GROUP BY ALL;
    INSERT INTO unmapped_on SELECT n, hash(subject) FROM mentions WHERE ${IS_UNMAPPED};

    INSERT INTO branches
    SELECT branch, ${joined(`type || ':' || value`, false)}, ${joined('rule', false)},
      ${joined(`type || ':' || value`, true)}, ${joined('rule', true)}, ${joined('withheld_for', true)}
    FROM cited JOIN (
      SELECT DISTINCT ON (branch) branch, n, field, subject
      FROM mentions ANTI JOIN branches USING (branch) WHERE branch <> 0
    ) USING (n, field, subject)
    GROUP BY branch;`,
}

/** Adds up the batches, into the table `subjects`. */
export async function totalSubjects(sql: Connection): Promise<void> {
  await sql.run(`
    CREATE TABLE subjects AS
    SELECT field, subject, marks, branch, sum(works)::BIGINT AS works FROM subject_parts GROUP BY ALL;
    DROP TABLE subject_parts;`)
}

export async function writeMap(sql: Connection, path: string): Promise<void> {
  const words = ['tags', 'rules', 'withheld', 'withheld_rules', 'reasons']
  await copyToCsv(
    sql,
    `SELECT ${guarded('subject')}, ${guarded('field')}, subject_works, works, outcome, ${words.map(guarded).join(', ')}
     FROM (
       SELECT *, sum(works) OVER (PARTITION BY field, subject)::BIGINT AS subject_works
       FROM (
         SELECT field, subject, ${OUTCOME} AS outcome, ${words.join(', ')}, sum(works)::BIGINT AS works
         FROM subjects LEFT JOIN (SELECT DISTINCT ON (branch) * FROM branches) USING (branch) GROUP BY ALL
       )
     ) plan
     ORDER BY subject_works DESC, plan.subject, plan.field, works DESC, outcome, hash(${words.map((word) => `plan.${word}`).join(', ')})`,
    path,
  )
}

/** What became of the entries of `subjects`, the list that is being migrated. */
export async function countOutcomes(sql: Connection): Promise<{distinct: number; outcomes: OutcomeCount[]}> {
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

export async function countDiagnostics(sql: Connection): Promise<Diagnostic[]> {
  const diagnostics: Diagnostic[] = []
  for (const kind of DIAGNOSTIC_LISTS) {
    const found = await sql.one<Omit<Diagnostic, 'kind'>>(`
      WITH listed AS (SELECT subject, sum(works) AS works FROM subjects WHERE marks & ${MARKS[kind]} > 0 GROUP BY subject)
      SELECT (SELECT coalesce(sum(${kind}), 0) FROM coverage_parts) AS works,
        coalesce(sum(works), 0) AS uses, count(*) AS spellings,
        (SELECT coalesce(list({subject: subject, works: works} ORDER BY works DESC, subject), [])
         FROM (FROM listed ORDER BY works DESC, subject LIMIT ${EXAMPLES})) AS commonest
      FROM listed`)
    diagnostics.push({kind, ...found})
  }
  return diagnostics
}
