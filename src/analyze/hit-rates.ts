import type {RunRule} from '../schemas/generated/run.js'
import type {
  Coverage,
  PackCount,
  RuleCount,
  SilentRule,
  TagCount,
  TypeCount,
  Withheld,
} from '../schemas/generated/summary.js'
import type {LoadedRun} from './load.js'
import {DIAGNOSTIC_LISTS, type Digest} from './tables.js'
import type {TagCatalog} from './tag-catalog.js'

/** An open type has no end of values, and a pack with code may word every reason anew. */
const OPEN_VALUES_SHOWN = 100
const REASONS_SHOWN = 500

export const HIT_RATES: Digest = {
  tables: `
    CREATE TABLE coverage_parts (tagged BIGINT, withheld BIGINT, ${DIAGNOSTIC_LISTS.map((list) => `${list} BIGINT`).join(', ')});
    CREATE TABLE type_parts (type VARCHAR, works BIGINT);
    CREATE TABLE pack_parts (pack VARCHAR, works BIGINT, tags BIGINT);
    CREATE TABLE withheld_parts (rule VARCHAR, reason VARCHAR, matches BIGINT, example VARCHAR);`,
  perBatch: `
    INSERT INTO coverage_parts
    SELECT (SELECT count(DISTINCT n) FROM batch_tags),
      ${['withheld', ...DIAGNOSTIC_LISTS].map((list) => `count(*) FILTER (len(${list}) > 0)`).join(', ')}
    FROM batch;
    INSERT INTO type_parts SELECT type, count(DISTINCT n) FROM batch_tags GROUP BY type;
    INSERT INTO pack_parts
    SELECT pack, count(DISTINCT n), count(*) FROM (SELECT DISTINCT n, pack, type, value FROM batch_hits) GROUP BY pack;
    INSERT INTO withheld_parts
    SELECT rule, withheld_for, count(*), min(subject) FROM cited WHERE withheld_for IS NOT NULL GROUP BY ALL;`,
}

/** Rounded, so that summary.json reads well. The counts beside it are exact. */
export function shareOf(part: number, whole: number): number {
  return whole === 0 ? 0 : Math.round((part / whole) * 1e6) / 1e6
}

/** Also makes the table `tag_totals`. */
export async function countCoverage({set, sql, proposals}: LoadedRun): Promise<Coverage> {
  await sql.run('CREATE TABLE tag_totals AS SELECT type, value, count(*) AS works FROM tags GROUP BY ALL')
  const counted = await sql.one<Pick<Coverage, 'tagged' | 'tags' | 'repeated'>>(`
    SELECT (SELECT coalesce(sum(tagged), 0) FROM coverage_parts) AS tagged, (SELECT count(*) FROM tags) AS tags,
      (SELECT count(*) - count(DISTINCT work_id) FROM works) AS repeated`)
  const total = (name: 'empty' | 'unmatched' | 'rejected'): number =>
    set.runs.reduce((sum, {manifest}) => sum + manifest.counts[name], 0)
  const [empty, unmatched] = [total('empty'), total('unmatched')]
  return {
    works: proposals + unmatched + empty,
    classified: proposals + unmatched,
    proposals,
    ...counted,
    share: shareOf(counted.tagged, proposals + unmatched),
    empty,
    unmatched,
    rejected: total('rejected'),
  }
}

function largestFirst<Row extends {works: number}>(rows: Row[], nameOf: (row: Row) => string): Row[] {
  return rows.sort((a, b) => b.works - a.works || (nameOf(a) < nameOf(b) ? -1 : 1))
}

export async function countTypes({set, sql, types}: LoadedRun, classified: number): Promise<TypeCount[]> {
  const counted = await sql.all<Omit<TypeCount, 'share'>>(`
    FROM (SELECT type, sum(works) AS works FROM type_parts GROUP BY type)
    JOIN (SELECT type, sum(works) AS tags, count(*) AS distinct_tags FROM tag_totals GROUP BY type) USING (type)`)
  const named = [...types, ...set.runs.flatMap(({manifest}) => Object.keys(manifest.types))]
  const idle = [...new Set(named)].filter((type) => !counted.some((row) => row.type === type))
  const rows = [...counted, ...idle.map((type) => ({type, works: 0, tags: 0, distinct_tags: 0}))]
  return largestFirst(rows, ({type}) => type).map((row) => ({...row, share: shareOf(row.works, classified)}))
}

export async function countTags({sql}: LoadedRun, catalog: TagCatalog, classified: number): Promise<TagCount[]> {
  await sql.define('vocabulary', ['type', 'label'], catalog.tags)
  const counted = await sql.all<Pick<TagCount, 'type' | 'value' | 'works'>>(`
    SELECT type, value, works FROM tag_totals
    QUALIFY row_number() OVER (PARTITION BY type ORDER BY works DESC, value) <= ${OPEN_VALUES_SHOWN}
      OR (type, value) IN (SELECT (type, label) FROM vocabulary)
    ORDER BY works DESC, type, value`)
  return counted.map((row) => {
    const {slug, key, deprecated} = catalog.find(row.type, row.value) ?? {}
    return {...row, share: shareOf(row.works, classified), slug, key, deprecated: deprecated && true}
  })
}

type Declared = RunRule & {pack: string; isOff: boolean}

function declaredRules({set}: LoadedRun): Map<string, Declared> {
  const rules = set.runs.flatMap(({manifest}) =>
    manifest.packs.flatMap(({name, rules: own, disabled_rules: off = []}) =>
      own.map((rule) => ({...rule, pack: name, isOff: off.some((id) => rule.id === `${name}/${id}`)})),
    ),
  )
  return new Map(rules.map((rule) => [rule.id, rule]))
}

export async function countRules(
  run: LoadedRun,
  classified: number,
): Promise<{rules: RuleCount[]; never_fired: SilentRule[]}> {
  const declared = declaredRules(run)
  const withheldRows = await run.sql.all<{rule: string; matches: number}>(
    'SELECT rule, sum(matches) AS matches FROM withheld_parts GROUP BY rule',
  )
  const withheld = new Map(withheldRows.map(({rule, matches}) => [rule, matches]))
  const counted = await run.sql.all<Pick<RuleCount, 'rule_id' | 'pack' | 'type' | 'works' | 'tags'>>(`
    SELECT rule AS rule_id, min(pack) AS pack, min(type) AS type, sum(works) AS works, sum(tags) AS tags
    FROM rule_parts GROUP BY rule ORDER BY works DESC, rule_id`)
  const fired = new Set(counted.map((rule) => rule.rule_id))
  return {
    rules: counted.map((rule) => ({
      ...rule,
      share: shareOf(rule.works, classified),
      withheld: withheld.get(rule.rule_id) ?? 0,
      value: declared.get(rule.rule_id)?.value,
      description: declared.get(rule.rule_id)?.description,
    })),
    never_fired: [...declared.values()]
      .filter(({id}) => !fired.has(id))
      .map(({id, pack, type, value, isOff}) => ({
        rule_id: id,
        pack,
        type,
        value,
        withheld: withheld.get(id) ?? 0,
        switched_off: isOff,
      })),
  }
}

export async function countPacks(
  {set, sql, headers}: LoadedRun,
  {rules, never_fired: silent}: {rules: RuleCount[]; never_fired: SilentRule[]},
  classified: number,
): Promise<PackCount[]> {
  const counted = await sql.all<{pack: string; works: number; tags: number}>(
    'SELECT pack, sum(works) AS works, sum(tags) AS tags FROM pack_parts GROUP BY pack',
  )
  const stamps = [
    ...set.runs.flatMap(({manifest}) => manifest.packs),
    ...headers.flatMap((header) => header.enabled_rule_packs),
  ]
  const names = new Set([...stamps.map(({name}) => name), ...counted.map(({pack}) => pack)])
  const packs = [...names].map((pack) => {
    const {works = 0, tags = 0} = counted.find((row) => row.pack === pack) ?? {}
    const own = stamps.filter(({name}) => name === pack)
    const distinct = (name: 'version' | 'mapping_version'): string[] =>
      [...new Set(own.flatMap((stamp) => stamp[name] ?? []))].sort()
    return {
      pack,
      versions: distinct('version'),
      mapping_versions: distinct('mapping_version'),
      works,
      tags,
      share: shareOf(works, classified),
      rules_fired: rules.filter((rule) => rule.pack === pack).length,
      rules_never_fired: silent.filter((rule) => rule.pack === pack).length,
    }
  })
  return largestFirst(packs, ({pack}) => pack)
}

export async function countWithheld({sql}: LoadedRun): Promise<Withheld> {
  const totals = await sql.one<Omit<Withheld, 'reasons'>>(`
    SELECT coalesce(sum(matches), 0) AS matches, (SELECT coalesce(sum(withheld), 0) FROM coverage_parts) AS works
    FROM withheld_parts`)
  const reasons = await sql.all<Withheld['reasons'][number]>(`
    SELECT reason, sum(matches) AS matches, list(rule ORDER BY matches DESC, rule) AS rules,
      first(example ORDER BY matches DESC, rule) AS example
    FROM (SELECT reason, rule, sum(matches) AS matches, min(example) AS example FROM withheld_parts GROUP BY ALL)
    GROUP BY reason ORDER BY 2 DESC, reason LIMIT ${REASONS_SHOWN}`)
  return {...totals, reasons}
}
