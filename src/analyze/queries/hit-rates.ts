import type {RunRule} from '../../schemas/generated/run.js'
import type {Coverage, PackCount, RuleCount, SilentRule, TagCount, TypeCount} from '../../schemas/generated/summary.js'
import type {TagCatalog} from '../tag-catalog.js'
import {type LoadedRun, stampsOf} from './load.js'

/** An open type has no end of values. */
const OPEN_VALUES_SHOWN = 100

/** Makes the tables that the other counts read. */
export async function totalHits({sql}: LoadedRun, catalog: TagCatalog): Promise<void> {
  await sql.define(
    'open_types',
    ['type'],
    catalog.openTypes.map((type) => ({type})),
  )
  await sql.run(
    'CREATE TABLE tag_totals AS SELECT type, value, sum(works)::BIGINT AS works FROM tag_counts GROUP BY ALL',
  )
}

/** Rounded, so that summary.json reads well. The counts beside it are exact. */
export function shareOf(part: number, whole: number): number {
  return whole === 0 ? 0 : Math.round((part / whole) * 1e6) / 1e6
}

export async function countCoverage({set, sql, counts}: LoadedRun): Promise<Coverage> {
  const {proposals, tagged, tags} = counts
  const {repeated} = await sql.one<{repeated: number}>(
    'SELECT count(*) - count(DISTINCT work_id) AS repeated FROM works',
  )
  const total = (name: 'empty' | 'unmatched' | 'rejected'): number =>
    set.runs.reduce((sum, {manifest}) => sum + manifest.counts[name], 0)
  const [empty, unmatched] = [total('empty'), total('unmatched')]
  return {
    works: proposals + unmatched + empty,
    classified: proposals + unmatched,
    proposals,
    tagged,
    tags,
    share: shareOf(tagged, proposals + unmatched),
    repeated,
    empty,
    unmatched,
    rejected: total('rejected'),
  }
}

function largestFirst<Row extends {works: number}>(rows: Row[], nameOf: (row: Row) => string): Row[] {
  return rows.sort((a, b) => b.works - a.works || (nameOf(a) < nameOf(b) ? -1 : 1))
}

export async function countTypes({set, sql, counts}: LoadedRun, classified: number): Promise<TypeCount[]> {
  const distinct = await sql.all<{type: string; tags: number}>(
    'SELECT type, count(*) AS tags FROM tag_totals GROUP BY type',
  )
  const names = new Set([...counts.types.keys(), ...set.runs.flatMap(({manifest}) => Object.keys(manifest.types))])
  const types = [...names].map((type) => {
    const {works = 0, tags = 0} = counts.types.get(type) ?? {}
    const distinctTags = distinct.find((row) => row.type === type)?.tags ?? 0
    return {type, works, tags, distinct_tags: distinctTags, share: shareOf(works, classified)}
  })
  return largestFirst(types, ({type}) => type)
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
    'SELECT rule, sum(matches) AS matches FROM withheld GROUP BY rule',
  )
  const withheld = new Map(withheldRows.map(({rule, matches}) => [rule, matches]))
  const counted = largestFirst(
    [...run.counts.rules].map(([id, rule]) => ({rule_id: id, ...rule})).filter(({works}) => works > 0),
    (rule) => rule.rule_id,
  )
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
      }))
      .sort((a, b) => b.withheld - a.withheld),
  }
}

export function countPacks(
  run: LoadedRun,
  {rules, never_fired: silent}: {rules: RuleCount[]; never_fired: SilentRule[]},
  classified: number,
): PackCount[] {
  const [{counts}, stamps] = [run, stampsOf(run)]
  const names = new Set([...stamps.map(({name}) => name), ...counts.packs.keys()])
  const packs = [...names].map((pack) => {
    const {works = 0, tags = 0} = counts.packs.get(pack) ?? {}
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
