import type {ProposalSet} from '../proposals/proposal-set.js'
import type {LoadedRun, LoadOptions} from './load.js'
import {type Digest, ruleOf} from './tables.js'

/** The fewest samples that, all right, put a rule's precision above 95% with 95% confidence. */
export const DEFAULT_SAMPLE_SIZE = 59
export const DEFAULT_SEED = 1

export interface SampleOptions {
  size?: number
  seed?: number
}

/** One tag that one rule proposes for one work. */
export interface Sample {
  work_key: string
  title: string
  type: string
  value: string
  /** The snapshot's `subjects`. */
  subjects: string[]
  /** What the rule cites for this tag. */
  evidence: {subject: string; field: string}[]
}

export interface RuleSamples {
  id: string
  pack: string
  type: string
  description?: string
  /** The pack's mapping version, or its version where the proposals give none. */
  mapping_version: string
  /** The run of its first sample. */
  run_id: string
  /** How many (work, value) pairs the rule proposes. */
  count: number
  /** In the order of the draw, so that any first part of them is a random sample too. */
  samples: Sample[]
}

/** Keeps each rule's proposals with the smallest hashes, which no order of files or shards can change. */
export function sampleDigest({size = DEFAULT_SAMPLE_SIZE, seed = DEFAULT_SEED}: SampleOptions): Digest {
  return {
    tables: `
      CREATE TABLE rule_parts (rule VARCHAR, pack VARCHAR, type VARCHAR, tags BIGINT, works BIGINT);
      CREATE TABLE drawn (
        rule VARCHAR, rank VARCHAR, header INTEGER, work_id VARCHAR, title VARCHAR, type VARCHAR, value VARCHAR,
        subjects VARCHAR[], evidence STRUCT(subject VARCHAR, field VARCHAR)[]
      );
      CREATE VIEW ranked AS
      SELECT rule, rank, dense_rank() OVER (PARTITION BY rule ORDER BY rank) AS place FROM drawn QUALIFY place <= ${size};`,
    perBatch: `
      INSERT INTO rule_parts SELECT rule, min(pack), min(type), count(*), count(DISTINCT n) FROM batch_hits GROUP BY rule;

      INSERT INTO drawn
      WITH cutoffs AS (SELECT rule, min(rank, ${size})[${size}] AS cutoff FROM (SELECT DISTINCT rule, rank FROM drawn) GROUP BY rule),
      candidates AS (
        SELECT n, rule, type, value, md5(concat_ws(chr(10), '${seed}', rule, '/works/' || work_id, value)) AS rank
        FROM batch_hits JOIN batch USING (n) LEFT JOIN cutoffs USING (rule)
        WHERE rank < coalesce(cutoff, 'g')
        QUALIFY dense_rank() OVER (PARTITION BY rule ORDER BY rank) <= ${size}
      )
      SELECT rule, rank, header, work_id, title, type, value, snapshot.subjects, [
        {subject: piece.raw, field: coalesce(piece.field, 'subjects')}
        FOR piece IN matched IF piece.value = value AND ${ruleOf('piece')} = rule
      ]
      FROM candidates JOIN batch USING (n);`,
  }
}

/** What `sampleDigest` drew, largest rule first. */
export async function readSamples({set, sql, headers}: LoadedRun): Promise<RuleSamples[]> {
  const declared = new Map(
    set.runs.flatMap(({manifest}) => manifest.packs.flatMap((pack) => pack.rules)).map((rule) => [rule.id, rule]),
  )
  const counted = await sql.all<Pick<RuleSamples, 'id' | 'pack' | 'type' | 'count'>>(`
    SELECT rule AS id, min(pack) AS pack, min(type) AS type, sum(tags) AS count
    FROM rule_parts GROUP BY rule ORDER BY count DESC, id`)
  const drawn = await sql.all<Sample & {rule: string; rank: string; header: number}>(`
    SELECT rule, rank, header, '/works/' || work_id AS work_key, title, type, value, subjects, evidence
    FROM drawn SEMI JOIN ranked USING (rule, rank) ORDER BY rank, header`)

  const rules = new Map<string, RuleSamples>(
    counted.map((rule) => [
      rule.id,
      {...rule, description: declared.get(rule.id)?.description, mapping_version: '', run_id: '', samples: []},
    ]),
  )
  let lastRank = ''
  for (const {rule: id, rank, header, ...sample} of drawn) {
    // A work that has two proposals is drawn once.
    if (rank === lastRank) continue
    lastRank = rank
    const rule = rules.get(id)!
    if (rule.samples.push(sample) > 1) continue
    const {run_id: runId, enabled_rule_packs: stamps} = headers[header]!
    const stamp = stamps.find(({name}) => name === rule.pack)
    Object.assign(rule, {run_id: runId, mapping_version: stamp?.mapping_version ?? stamp?.version ?? ''})
  }
  return [...rules.values()]
}

/** A seeded random sample of each rule, largest rule first. */
export async function drawSamples(
  set: ProposalSet,
  options: SampleOptions = {},
  {signal, onProgress}: Pick<LoadOptions, 'onProgress'> & {signal?: AbortSignal} = {},
): Promise<RuleSamples[]> {
  // Loaded late, as commands read this file's defaults at every start.
  const [{withDatabase}, {loadRun}] = await Promise.all([import('./database.js'), import('./load.js')])
  const loading = {digests: [sampleDigest(options)], onProgress}
  return withDatabase(async (database) => readSamples(await loadRun(database, set, loading)), signal)
}
