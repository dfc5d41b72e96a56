import type {Deprecation, WorkExample} from '../schemas/generated/summary.js'
import {copyToCsv, guarded} from './csv-file.js'
import type {Connection} from './database.js'
import type {Digest} from './load.js'
import type {Outline} from './outline.js'
import {Spool} from './spool.js'
import {restore, store} from './stored-text.js'
import type {CatalogTag, TagCatalog} from './tag-catalog.js'

const EXAMPLES = 20

const idOf = ({type, slug}: CatalogTag): string => `${type}:${slug}`

/** Finds the works that a deprecated tag's merge or split would leave without a successor. */
export class Deprecations implements Digest {
  readonly spools: [holders: Spool]
  private readonly successors: Map<CatalogTag, CatalogTag[]>
  /** Those of the deprecated tags and of their successors. */
  private readonly types: Set<string>

  constructor(
    folder: string,
    private readonly catalog: TagCatalog,
  ) {
    const columns = {work_id: 'VARCHAR', is_stranded: 'BOOLEAN', tag: 'TEXT', title: 'TEXT', subjects: 'TEXT'} as const
    this.spools = [new Spool(folder, 'holders', columns)]
    this.successors = new Map(catalog.tags.filter((tag) => tag.deprecated).map((old) => [old, this.successorsOf(old)]))
    this.types = new Set([...this.successors].flat(2).map(({type}) => type))
  }

  /** A work's own tags are in its snapshot under their type's name, if a pack reads that field. */
  add({workId, title, fields, tags}: Outline): void {
    const {types, catalog} = this
    if (types.size === 0) return
    const present = new Set<CatalogTag | undefined>()
    for (const {type, value} of tags) if (types.has(type.name)) present.add(catalog.find(type.name, value))
    for (const {name, entries} of fields) {
      if (types.has(name)) for (const entry of entries) present.add(catalog.find(name, restore(entry)))
    }
    for (const tag of present) {
      if (!tag?.deprecated) continue
      const isStranded =
        tag.deprecated.successors.length > 0 && !this.successors.get(tag)!.some((heir) => present.has(heir))
      this.spools[0].add(`${workId}\t${isStranded}\t${store(idOf(tag))}\t${title}\t${fields[0]!.entries.join(' | ')}\n`)
    }
  }

  /** Leaves out the tags that no work has, unless they are of one of the run's types. */
  async count(sql: Connection, types: readonly string[]): Promise<Deprecation[]> {
    const found: Deprecation[] = []
    for (const old of this.successors.keys()) {
      const {date, reason, successors} = old.deprecated!
      const tag = idOf(old)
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
