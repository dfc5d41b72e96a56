import {createReadStream} from 'node:fs'

import type {Cluster, Suggestion, Summary} from '../../schemas/generated/summary.js'
import type {Sql} from '../../storage/database.js'
import {copyToCsv, guarded} from './csv-file.js'
import {IS_UNMAPPED} from './subject-map.js'

const HEADER = Buffer.from('"subject",works,cluster,tag\n')
const [QUOTE, COMMA, NEWLINE] = [0x22, 0x2c, 0x0a]

const CLUSTERS_SHOWN = 100
const SPELLINGS_SHOWN = 5

/** A suggestion needs this many works, and this share of them must have the tag. */
export const SUGGESTION = {works: 5, share: 0.9} as const
/** A tag that is on more of the other works than this comes with every subject. */
const MOST_ELSEWHERE = 0.5
export const CLUSTERS_TRIED = 2000
export const SUGGESTIONS_FOR_TAG = 3
const SUGGESTIONS_SHOWN = 50

// The subject's words without case, accents or punctuation, each once and in order. C, C++ and C# stay apart.
const WORDS = String.raw`regexp_extract_all(replace(replace(lower(strip_accents(subject)), '''', ''), '’', ''), '[\pL\pN]+[+#]*')`
const FINGERPRINT = `coalesce(nullif(array_to_string(list_sort(list_distinct(${WORDS})), ' '), ''), subject)`

/** Makes the tables `unmapped`, a row a spelling, and `top_spellings`, those of the largest clusters. */
export async function clusterUnmapped(sql: Sql): Promise<void> {
  await sql.run(`
    CREATE TABLE unmapped AS
    SELECT subject, works, ${FINGERPRINT} AS cluster
    FROM (SELECT subject, sum(works)::BIGINT AS works FROM subjects WHERE ${IS_UNMAPPED} GROUP BY subject);

    CREATE TABLE top_spellings AS
    SELECT subject, works, place FROM unmapped JOIN (
      SELECT cluster, row_number() OVER (ORDER BY uses DESC, cluster)::INTEGER AS place
      FROM (SELECT cluster, sum(works) AS uses FROM unmapped GROUP BY cluster ORDER BY uses DESC, cluster LIMIT ${CLUSTERS_TRIED})
    ) USING (cluster);

    CREATE TABLE top_on AS SELECT DISTINCT n, place FROM unmapped_on JOIN top_spellings USING (subject);

    CREATE TABLE top_clusters AS
    SELECT place, works, spellings, names
    FROM (SELECT place, count(*) AS works FROM top_on GROUP BY place) JOIN (
      SELECT place, count(*) AS spellings, list(subject ORDER BY works DESC, subject)[:${SPELLINGS_SHOWN}] AS names
      FROM top_spellings GROUP BY place
    ) USING (place);`)
}

/** With its `tag` column filled in, the file is a mapping table for `packs create`. */
export async function writeUnmapped(sql: Sql, path: string): Promise<void> {
  const query = `SELECT ${guarded('subject')}, works, ${guarded('cluster')}, NULL AS tag FROM unmapped ORDER BY works DESC, unmapped.subject`
  await copyToCsv(sql, query, path, ['subject'])
}

/** Whether a file is anything but a list that `writeUnmapped` wrote, in which every row ends with an empty cell. */
export async function isFilledIn(path: string): Promise<boolean> {
  let [isQuoted, last, lines] = [false, 0, 0]
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
    if (last === 0 && !chunk.subarray(0, HEADER.length).equals(HEADER)) return true
    for (let at = 0; at < chunk.length; last = chunk[at++]!) {
      if (chunk[at] === QUOTE) isQuoted = !isQuoted
      else if (chunk[at] === NEWLINE && !isQuoted && lines++ > 0 && last !== COMMA) return true
    }
  }
  return last !== NEWLINE
}

export async function countClusters(sql: Sql): Promise<Pick<Summary, 'unmapped' | 'unmapped_clusters'>> {
  const {clusters} = await sql.one<{clusters: number}>('SELECT count(DISTINCT cluster) AS clusters FROM unmapped')
  const largest = await sql.all<Cluster>(`
    SELECT names[1] AS subject, works, spellings, names[2:] AS other_spellings
    FROM top_clusters ORDER BY works DESC, subject LIMIT ${CLUSTERS_SHOWN}`)
  return {unmapped: largest, unmapped_clusters: clusters}
}

/** Frequent unmapped subjects that nearly always come with one vocabulary tag. Of several tags, the rarest says most. */
export async function suggestRules(
  sql: Sql,
  proposals: number,
): Promise<Pick<Summary, 'suggestions' | 'more_suggestions'>> {
  const found = await sql.all<Suggestion & {place_for_tag: number}>(`
    WITH together AS (
      SELECT place, type, value, sum(works) AS with_tag
      FROM (SELECT place, tag_id, count(*) AS works FROM tags_on JOIN top_on USING (n) GROUP BY ALL)
      JOIN (SELECT DISTINCT tag_id, type, value FROM tag_counts) USING (tag_id) ANTI JOIN open_types USING (type) GROUP BY ALL
    ),
    best AS (
      SELECT names[1] AS subject, top_clusters.works, type, value, with_tag
      FROM together JOIN top_clusters USING (place) JOIN tag_totals USING (type, value)
      WHERE top_clusters.works >= ${SUGGESTION.works} AND with_tag >= ${SUGGESTION.share} * top_clusters.works
        AND tag_totals.works - with_tag <= ${MOST_ELSEWHERE} * (${proposals} - top_clusters.works)
      QUALIFY row_number() OVER (PARTITION BY place ORDER BY tag_totals.works, type, value) = 1
    )
    SELECT *, row_number() OVER (PARTITION BY type, value ORDER BY works DESC, subject) AS place_for_tag
    FROM best ORDER BY works DESC, subject`)
  const [shown, more]: [Suggestion[], Suggestion[]] = [[], []]
  for (const {place_for_tag: place, ...suggestion} of found) {
    if (place <= SUGGESTIONS_FOR_TAG && shown.length < SUGGESTIONS_SHOWN) shown.push(suggestion)
    else more.push(suggestion)
  }
  return {suggestions: shown, more_suggestions: more}
}
