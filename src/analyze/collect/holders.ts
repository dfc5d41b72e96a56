import {tagId} from '../../kit/vocabulary.js'
import type {Outline} from '../../proposals/read/outline.js'
import {restore, store} from '../../proposals/read/stored-text.js'
import type {CatalogTag, TagCatalog} from '../tag-catalog.js'
import type {Spool, Spools} from './spool.js'

/** Finds the works that a deprecated tag's merge or split would leave without a successor. */
export class DeprecatedTagHolders {
  private readonly holders: Spool
  private readonly successors: Map<CatalogTag, CatalogTag[]>
  /** Those of the deprecated tags and of their successors. */
  private readonly types: Set<string>

  constructor(
    spools: Spools,
    private readonly catalog: TagCatalog,
    chosenTypes?: readonly string[],
  ) {
    this.holders = spools.open('holders')
    this.successors = new Map(
      catalog.tags
        .filter((tag) => tag.deprecated && (chosenTypes?.includes(tag.type) ?? true))
        .map((old) => [old, catalog.successorsOf(old)]),
    )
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
      if (!tag?.deprecated || !this.successors.has(tag)) continue
      const isStranded =
        tag.deprecated.successors.length > 0 && !this.successors.get(tag)!.some((heir) => present.has(heir))
      const subjects = fields[0]!.entries.join(' | ')
      this.holders
        .text(workId)
        .text(String(isStranded))
        .text(store(tagId(tag)))
        .text(title)
        .text(subjects)
        .endRow()
    }
  }
}
