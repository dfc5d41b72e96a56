import {restored} from '../../proposals/read/stored-text.js'
import type {Withheld} from '../../schemas/generated/summary.js'
import type {LoadedRun} from './load.js'

/** A pack with code may word every reason anew. */
const REASONS_SHOWN = 500
const TAGS_SHOWN = 3

/** Lists and examples are made for the commonest reasons alone, as DuckDB cannot spill them. */
export async function countWithheld({sql, counts}: LoadedRun): Promise<Withheld> {
  await sql.run(`
    CREATE TABLE reason_totals AS SELECT reason, sum(matches)::BIGINT AS matches FROM withheld GROUP BY reason;
    CREATE TABLE top_reasons AS FROM reason_totals ORDER BY matches DESC, reason LIMIT ${REASONS_SHOWN};
    CREATE TABLE top_withheld AS SELECT *, type || ':' || value AS tag FROM withheld SEMI JOIN top_reasons USING (reason);

    CREATE TABLE top_tags AS
    SELECT reason, count(*) AS distinct_tags, min_by(tag, (-matches, tag), ${TAGS_SHOWN}) AS tags
    FROM (SELECT reason, tag, sum(matches)::BIGINT AS matches FROM top_withheld GROUP BY ALL) GROUP BY reason`)
  const totals = await sql.one<Pick<Withheld, 'matches' | 'distinct_reasons'>>(
    'SELECT coalesce(sum(matches), 0) AS matches, count(*) AS distinct_reasons FROM reason_totals',
  )
  const reasons = await sql.all<Withheld['reasons'][number]>(`
    WITH by_rule AS (
      SELECT reason, rule, sum(matches) AS matches,
        min_by(shortest_subject, (strlen(shortest_subject), shortest_subject)) AS subject
      FROM top_withheld GROUP BY ALL
    ),
    rules AS (
      SELECT reason, list(rule ORDER BY matches DESC, rule) AS rules,
        first(${restored('subject')} ORDER BY matches DESC, rule) AS example
      FROM by_rule GROUP BY reason
    ),
    examples AS (
      SELECT reason, min_by(
        {work_key: '/works/' || work_id, title: ${restored('title')}, subject: ${restored('subject')},
          field: ${restored('field')}, tag: tag, gets_tag: gets_tag},
        (gets_tag, list_position(tags, tag), len(work_id), work_id, subject, title, field)
      ) AS example_match
      FROM top_withheld JOIN top_tags USING (reason) WHERE list_contains(tags, tag) GROUP BY reason
    )
    SELECT reason, matches, rules, example, tags, distinct_tags, example_match
    FROM top_reasons JOIN rules USING (reason) JOIN top_tags USING (reason) JOIN examples USING (reason)
    ORDER BY matches DESC, reason`)
  await sql.run('DROP TABLE reason_totals; DROP TABLE top_reasons; DROP TABLE top_withheld; DROP TABLE top_tags')
  return {...totals, works: counts.withWithheld, reasons}
}
