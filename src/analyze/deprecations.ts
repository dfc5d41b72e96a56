import {SUBJECT_FIELDS} from '../core/work.js'
import type {Deprecation, WorkExample} from '../schemas/generated/summary.js'
import {copyToCsv, guarded} from './csv-file.js'
import type {Connection} from './database.js'
import {literal} from './sql-literal.js'
import type {Digest} from './tables.js'
import type {CatalogTag, TagCatalog} from './tag-catalog.js'

const EXAMPLES = 20

const idOf = ({type, slug}: CatalogTag): string => `${type}:${slug}`

/** Finds the works that a deprecated tag's merge or split would leave without a successor. */
export class Deprecations {
  private readonly retired: CatalogTag[]
  /** Each deprecated tag, and each tag that may take its place, with the id of the former. */
  private readonly roles: {tag: CatalogTag; old: string; isSuccessor: boolean}[]

  constructor(private readonly catalog: TagCatalog) {
    this.retired = catalog.tags.filter((tag) => tag.deprecated)
    this.roles = this.retired.flatMap((old) => [
      {tag: old, old: idOf(old), isSuccessor: false},
      ...this.successorsOf(old).map((tag) => ({tag, old: idOf(old), isSuccessor: true})),
    ])
  }

  /** A work's own tags are in its snapshot under their type's name, if a pack reads that field. */
  get fields(): string[] {
    const standard: readonly string[] = SUBJECT_FIELDS
    const types = new Set(this.roles.map(({tag}) => tag.type))
    return [...types].filter((type) => /^[a-z][a-z0-9_]*$/.test(type) && !standard.includes(type))
  }

  get digests(): Digest[] {
    if (this.retired.length === 0) return []
    // A work may hold a tag as its key, its slug or its label.
    const names = this.roles.flatMap(({tag: {type, key, slug, label}, old, isSuccessor}) =>
      [key ?? [], slug, label]
        .flat()
        .map((name) => `(${literal(type)}, lower(${literal(name)}), ${literal(old)}, ${isSuccessor})`),
    )
    const held = this.fields.map((type) => `SELECT n, '${type}', unnest(snapshot."${type}") FROM batch`)
    const tables = `
      CREATE TABLE tag_roles AS FROM (VALUES ${names.join(', ')}) roles(type, name, old, is_successor);
      CREATE TABLE holders (tag VARCHAR, work_id VARCHAR, title VARCHAR, subjects VARCHAR, is_stranded BOOLEAN);`
    const perBatch = `
      INSERT INTO holders
      SELECT old, work_id, title, array_to_string(snapshot.subjects, ' | '), is_stranded
      FROM batch JOIN (
        SELECT n, old, NOT bool_or(is_successor) AS is_stranded
        FROM (${['SELECT n, type, value FROM batch_tags', ...held].join(' UNION ALL ')}) present
        JOIN tag_roles ON present.type = tag_roles.type AND lower(value) = name
        GROUP BY n, old HAVING NOT bool_and(is_successor)
      ) USING (n);`
    return [{tables, perBatch}]
  }

  /** Leaves out the tags that no work has, unless they are of one of the run's types. */
  async count(sql: Connection, types: readonly string[]): Promise<Deprecation[]> {
    const found: Deprecation[] = []
    for (const old of this.retired) {
      const {date, reason, successors} = old.deprecated!
      const tag = idOf(old)
      if (successors.length === 0) await sql.run('UPDATE holders SET is_stranded = false WHERE tag = $tag', {tag})
      const counts = await sql.one<Pick<Deprecation, 'works' | 'without_successor'>>(
        'SELECT count(*) AS works, count(*) FILTER (is_stranded) AS without_successor FROM holders WHERE tag = $tag',
        {tag},
      )
      if (counts.works === 0 && !types.includes(old.type)) continue
      const examples = await sql.all<WorkExample>(
        `SELECT '/works/' || work_id AS work_key, title FROM holders WHERE tag = $tag AND is_stranded
         ORDER BY len(work_id), work_id LIMIT ${EXAMPLES}`,
        {tag},
      )
      found.push({tag, label: old.label, date, reason, successors, ...counts, examples})
    }
    return found.sort((a, b) => b.without_successor - a.without_successor || (a.tag < b.tag ? -1 : 1))
  }

  /** A successor that was itself deprecated passes the role on. */
  private successorsOf(old: CatalogTag): CatalogTag[] {
    const line = new Set([old])
    for (const tag of line) {
      for (const id of tag.deprecated?.successors ?? []) line.add(this.catalog.findById(id) ?? old)
    }
    return [...line].slice(1)
  }
}

export async function writeStranded(sql: Connection, path: string): Promise<void> {
  const query = `
    SELECT ${guarded('tag')}, '/works/' || work_id AS work_key, ${guarded('title')}, ${guarded('subjects')}
    FROM holders WHERE is_stranded ORDER BY holders.tag, len(work_id), work_id`
  await copyToCsv(sql, query, path)
}
