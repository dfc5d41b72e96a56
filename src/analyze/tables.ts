import {SUBJECT_FIELDS} from '../core/work.js'
import {literal} from './sql-literal.js'

/** Something that is worked out from each batch of proposals, and kept in tables for when all have been read. */
export interface Digest {
  tables: string
  /** Statements over the tables of `readBatch`. */
  perBatch: string
}

export const DIAGNOSTIC_LISTS = [
  'unmapped_subjects',
  'dropped_subjects',
  'reading_levels',
  'classification_codes',
  'subject_references',
] as const

const EVIDENCE = `STRUCT(${['raw', 'field', 'rule_pack', 'rule_id', 'output_type', 'value', 'reason']
  .map((name) => `${name} VARCHAR`)
  .join(', ')})[]`

/** The SQL of `ruleIdOf`. */
export const ruleOf = (piece: string): string =>
  `coalesce(${piece}.rule_id, ${piece}.rule_pack || '/' || ${piece}.output_type || ':' || ${piece}.value)`

const lists = (names: readonly string[]): string => names.map((name) => `"${name}" VARCHAR[]`).join(', ')

const citations = (list: string, isWithheld: boolean): string => `
  SELECT n, coalesce(piece.field, 'subjects') AS field, piece.raw AS subject, ${ruleOf('piece')} AS rule,
    piece.rule_pack AS pack, piece.output_type AS type, piece.value AS value,
    ${isWithheld ? 'piece.reason' : 'NULL'} AS withheld_for
  FROM (SELECT n, unnest(${list}) AS piece FROM batch)`

/**
 * Fills the tables that digests read. `n` numbers the proposals.
 * - `batch`: a row a proposal.
 * - `batch_tags`: a row a proposed tag.
 * - `cited`: a row a piece of evidence, with `withheld_for` set where it was withheld.
 * - `batch_hits`: a row for each rule that supports a proposed tag.
 */
export function readBatch(path: string, furtherFields: readonly string[]): string {
  const snapshot = `STRUCT(${lists([...SUBJECT_FIELDS, ...furtherFields])})`
  return `
    CREATE OR REPLACE TEMP TABLE batch AS
    SELECT n, header, work.work_id AS work_id, work.title AS title, work.source_snapshot AS snapshot, proposals,
      evidence.matched_subjects AS matched, diagnostics.*
    FROM read_json(${literal(path)}, format = 'newline_delimited', hive_partitioning = false, columns = {
      n: 'INTEGER', header: 'INTEGER',
      work: 'STRUCT(work_id VARCHAR, title VARCHAR, source_snapshot ${snapshot})',
      proposals: 'MAP(VARCHAR, VARCHAR[])',
      evidence: 'STRUCT(matched_subjects ${EVIDENCE})',
      diagnostics: 'STRUCT(${lists(DIAGNOSTIC_LISTS)}, withheld ${EVIDENCE})'
    });

    CREATE OR REPLACE TEMP TABLE batch_tags AS
    SELECT DISTINCT n, type, unnest(labels) AS value
    FROM (SELECT n, unnest(map_keys(proposals)) AS type, unnest(map_values(proposals)) AS labels FROM batch);

    CREATE OR REPLACE TEMP TABLE cited AS ${citations('matched', false)} UNION ALL ${citations('withheld', true)};

    CREATE OR REPLACE TEMP TABLE batch_hits AS
    SELECT DISTINCT n, rule, pack, type, value
    FROM cited SEMI JOIN batch_tags USING (n, type, value) WHERE withheld_for IS NULL;`
}

/** Every work and its tags. */
export const WORKS: Digest = {
  tables: `
    CREATE TABLE works (n INTEGER, work_id VARCHAR);
    CREATE TABLE tags (n INTEGER, type VARCHAR, value VARCHAR);`,
  perBatch: `
    INSERT INTO works SELECT n, work_id FROM batch;
    INSERT INTO tags FROM batch_tags;`,
}

/** Which rule gives which tag to which work. It is large, so it is kept only for a comparison or for labels. */
export const HITS: Digest = {
  tables: `
    CREATE TABLE titles (work_id VARCHAR, title VARCHAR);
    CREATE TABLE hits (work_id VARCHAR, rule VARCHAR, type VARCHAR, value VARCHAR);`,
  perBatch: `
    INSERT INTO titles SELECT work_id, title FROM batch WHERE cardinality(proposals) > 0;
    INSERT INTO hits
    SELECT work_id, coalesce(rule, '(no evidence)'), type, value
    FROM batch_tags LEFT JOIN batch_hits USING (n, type, value) JOIN batch USING (n);`,
}
