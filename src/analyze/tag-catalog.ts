import type {Vocabulary} from '../kit/vocabulary.js'
import type {ProposalSet} from '../proposals/proposal-set.js'
import type {RunTag} from '../schemas/generated/run.js'

export interface CatalogTag extends RunTag {
  type: string
}

/**
 * The tags as the run knew them, with what the installed packs add: tags for proposals that come without a run.json,
 * and deprecations since the run.
 */
export class TagCatalog {
  private readonly types = new Map<string, {open: boolean; tags: Map<string, CatalogTag>}>()
  private readonly byName = new Map<string, CatalogTag>()

  constructor({runs}: ProposalSet, installed?: Vocabulary) {
    for (const {manifest} of runs) {
      for (const [type, {open, tags}] of Object.entries(manifest.types)) this.add(type, open, tags)
    }
    for (const {name, open, tags} of installed?.types() ?? []) this.add(name, open, tags)
  }

  get openTypes(): string[] {
    return [...this.types].filter(([, {open}]) => open).map(([type]) => type)
  }

  get tags(): CatalogTag[] {
    return [...this.types.values()].flatMap(({tags}) => [...tags.values()])
  }

  /** By slug, label or key, in any letter case. */
  find(type: string, name: string): CatalogTag | undefined {
    return this.byName.get(`${type}:${name}`.toLowerCase())
  }

  /** By `TYPE:SLUG`. */
  findById(id: string): CatalogTag | undefined {
    return this.byName.get(id.toLowerCase())
  }

  private add(type: string, open: boolean, tags: readonly RunTag[]): void {
    if (!this.types.has(type)) this.types.set(type, {open, tags: new Map()})
    const known = this.types.get(type)!.tags
    for (const {slug, label, key, deprecated} of tags) {
      const tag = known.get(slug) ?? {type, slug, label}
      known.set(slug, Object.assign(tag, {key: tag.key ?? key, deprecated: deprecated ?? tag.deprecated}))
      for (const name of [slug, label, key ?? slug]) this.byName.set(`${type}:${name}`.toLowerCase(), tag)
    }
  }
}
