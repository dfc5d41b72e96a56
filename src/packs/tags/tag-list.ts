import type {Deprecation, Tag, UsualGuards} from '@tags-bot/sdk'

import {UsageError} from '../../errors.js'
import {tagId, type TagType, type Vocabulary} from '../../kit/vocabulary.js'
import {didYouMean} from '../../messages/suggestion.js'
import {plural, table} from '../../messages/text.js'
import type {InstalledPack} from '../load/installed.js'
import {archiveDate, statusOf, type TagStatus} from './deprecation.js'

export interface ListedTag {
  id: string
  type: string
  slug: string
  label: string
  key: string | null
  definition: string | null
  /** The pack that defines it. */
  pack: string
  status: TagStatus
  deprecated: (Omit<Deprecation, 'window_days'> & {archive_date: string}) | null
}

export interface ListedType extends Pick<TagType, 'name' | 'open' | 'single' | 'pack' | 'properties'> {
  description: string | null
  tag_types: readonly string[]
  usual_guards: UsualGuards | null
}

export interface TagList {
  types: ListedType[]
  tags: ListedTag[]
  /** How many archived tags were left out. */
  hidden: number
}

export function listedTag(tag: Tag, now: Date): ListedTag {
  const {type, slug, label, key = null, definition = null, pack, deprecated} = tag
  const deprecation = deprecated && {
    date: deprecated.date,
    reason: deprecated.reason,
    successors: deprecated.successors,
    archive_date: archiveDate(deprecated),
  }
  return {
    id: tagId(tag),
    type,
    slug,
    label,
    key,
    definition,
    pack,
    status: statusOf(tag, now),
    deprecated: deprecation ?? null,
  }
}

export function listedType(type: TagType): ListedType {
  const {name, description = null, open, single, pack, properties, tagTypes, usualGuards = null} = type
  return {name, description, open, single, pack, properties, tag_types: tagTypes, usual_guards: usualGuards}
}

export function describeGuards({needs = [], unless = []}: UsualGuards): string {
  return [...needs.map((name) => `needs ${name}`), ...unless.map((name) => `unless ${name}`)].join(', ')
}

export function requireType(name: string, vocabulary: Vocabulary): TagType {
  const type = vocabulary.type(name)
  if (type) return type
  const known = vocabulary.types().map((each) => each.name)
  throw new UsageError(`No installed pack defines "${name}".${didYouMean(name, known)}\nTypes: ${known.join(', ')}`)
}

/** Every command warns of a broken linked pack already. */
export function brokenPackWarnings(packs: readonly InstalledPack[]): string[] {
  return packs
    .filter(({origin, problems}) => origin !== 'linked' && problems.length > 0)
    .map(({name}) => `Warning: the pack ${name} is broken, so its tags may be missing. See: tags-bot packs list`)
}

export function listTags(vocabulary: Vocabulary, choice: {types?: string[]; archived?: boolean}, now: Date): TagList {
  const types = choice.types
    ? [...new Set(choice.types)].map((name) => requireType(name, vocabulary))
    : vocabulary.types()
  const all = types
    .flatMap(({tags}) => tags.toSorted((a, b) => (a.slug < b.slug ? -1 : 1)))
    .map((tag) => listedTag(tag, now))
  const tags = all.filter(({status}) => choice.archived || status !== 'archived')
  return {
    types: types.map(listedType),
    tags,
    hidden: all.length - tags.length,
  }
}

export function describeTagList({types, tags, hidden}: TagList): string[] {
  const rows = tags.map(({id, label, key, pack, status, deprecated}) => [
    id,
    label,
    key ?? '-',
    pack,
    deprecated?.successors.length ? `${status}, use ${deprecated.successors.join(' or ')}` : status,
  ])
  const open = types.filter((type) => type.open).map(({name}) => name)
  return [
    ...(rows.length > 0 ? table([['TAG', 'LABEL', 'KEY', 'PACK', 'STATUS'], ...rows]) : ['No tags.']),
    ...(open.length > 0 ? [`Open types, whose values are free text: ${open.join(', ')}.`] : []),
    ...(hidden > 0 ? [`Not shown: ${plural(hidden, 'archived tag')}. Add --archived.`] : []),
  ]
}

export function describeDefinitions({types, tags}: TagList): string[] {
  const none = 'It has no definition.'
  return types.flatMap(({name, open, description}, position) => [
    ...(position > 0 ? [''] : []),
    `${name}${open ? ' (open)' : ''}: ${description ?? none}`,
    ...tags
      .filter(({type}) => type === name)
      .map(
        ({label, status, definition}) =>
          `  ${label}${status === 'active' ? '' : ` (${status})`}: ${definition ?? none}`,
      ),
  ])
}
