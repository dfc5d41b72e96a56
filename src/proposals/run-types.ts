import type {Vocabulary} from '../kit/vocabulary.js'
import {foldText} from '../messages/text.js'
import type {RunManifest, RunTag, RunType} from '../schemas/generated/run.js'

type KnownType = Omit<RunType, 'tags'> & {tags: readonly RunTag[]}

/** The types and tags as a run knew them. The installed packs stand in for loose files, which carry no vocabulary. */
export class RunTypes {
  private readonly types: Map<string, KnownType>

  constructor(
    ofRun: RunManifest['types'],
    private readonly installed?: Vocabulary,
  ) {
    const own = Object.entries(ofRun)
    this.types = new Map<string, KnownType>(own.length > 0 ? own : installed?.types().map((type) => [type.name, type]))
  }

  get names(): string[] {
    return [...this.types.keys()]
  }

  type(name: string): KnownType | undefined {
    return this.types.get(name)
  }

  withSlug(type: string, slug: string | undefined): RunTag | undefined {
    return slug === undefined ? undefined : this.types.get(type)?.tags.find((tag) => tag.slug === slug)
  }

  /** By its label or its slug, as a person might type either. */
  find(type: string, name: string): RunTag | undefined {
    const tags = this.types.get(type)?.tags ?? []
    const folded = foldText(name)
    return (
      tags.find(({label}) => label === name) ?? tags.find(({slug, label}) => [slug, foldText(label)].includes(folded))
    )
  }

  /** What a tag means, or for a value of an open type, what the type does. Runs before format 1.2 say neither. */
  definitionOf({type, value}: {type: string; value: string}): string | undefined {
    const own = this.types.get(type)
    const tag = own?.tags.find(({label}) => label === value)
    return (
      tag?.definition ??
      this.installed?.find(type, tag?.slug ?? value)?.definition ??
      (own?.open ? (own.description ?? this.installed?.type(type)?.description) : undefined)
    )
  }
}
