import type {Tag, UsualGuards} from '@tags-bot/sdk'

import {allEntries} from '../../core/work-list.js'
import {TagsBotError, UsageError} from '../../errors.js'
import {qualifiedRuleId} from '../../kit/rules/rules.js'
import {tagId, type Vocabulary} from '../../kit/vocabulary.js'
import {didYouMean} from '../../messages/suggestion.js'
import {plural, table} from '../../messages/text.js'
import type {InstalledPacks} from '../load/installed.js'
import {loadPack, type PackContent} from '../load/pack-content.js'
import {rulesOf} from '../load/setup.js'
import {usualGuardsOf} from '../load/usual-guards.js'
import {successorsReached} from './deprecation.js'
import {describeGuards, type ListedTag, listedTag, type ListedType, listedType, requireType} from './tag-list.js'

export interface TagDetails extends ListedTag {
  parents: string[]
  children: string[]
  /** The deprecated tags that name this one as a successor. */
  replaces: string[]
  /** The active tags that its successors lead to. */
  use_instead: string[]
  /** The names that its type may have on a server: as a work's property, and as a record's tag_type. */
  properties: readonly string[]
  tag_types: readonly string[]
  usual_guards: UsualGuards
  /** The rules that give it. */
  rules: string[]
  /** The rules that take it as their input, as in a merge or a split. */
  migration_rules: string[]
  /** The lists of works that name it, with the number of works that each gives it and forbids it. */
  lists: {pack: string; gives: number; forbids: number}[]
}

function listing({manifest, list}: PackContent, tag: Tag): TagDetails['lists'] {
  const counts = {pack: manifest.name, gives: 0, forbids: 0}
  for (const {value, isForbidden} of list?.works.type === tag.type ? allEntries(list.works) : [])
    if (value === tag.slug) counts[isForbidden ? 'forbids' : 'gives']++
  return counts.gives + counts.forbids > 0 ? [counts] : []
}

export interface TypeDetails extends ListedType {
  /** As TYPE:SLUG. */
  tags: string[]
}

function unknownTag(message: string): TagsBotError {
  return new TagsBotError('UNKNOWN_TAG', `${message}\nSee the tags with: tags-bot tags list --archived`)
}

/** By TYPE:SLUG, TYPE:LABEL or key, or by a bare slug or label that only one type has. */
function requireTag(name: string, vocabulary: Vocabulary): Tag {
  const key = /^(?:\/tags\/)?(OL\d+T)$/.exec(name)?.[1]
  if (key) {
    const tag = vocabulary.findByKey(`/tags/${key}`)
    if (tag) return tag
    throw unknownTag(`No installed vocabulary has the key /tags/${key}.`)
  }

  const [, typeName, value = name] = /^([^:]*):(.*)$/s.exec(name) ?? []
  const types = typeName === undefined ? vocabulary.types() : [requireType(typeName, vocabulary)]
  const found = types.flatMap((type) => vocabulary.find(type.name, value) ?? [])
  if (found.length > 1) throw new UsageError(`"${name}" names several tags: ${found.map(tagId).join(', ')}. Name one.`)
  if (found[0]) return found[0]
  if (typeName !== undefined && types[0]!.open) {
    const cause = `${typeName} is an open type: its values are free text, with no tag to show.`
    throw new TagsBotError('UNKNOWN_TAG', `${cause}\nSee its definition with: tags-bot tags show ${typeName}`)
  }
  const slugs = types.flatMap(({tags}) => tags.map(({slug}) => slug))
  throw unknownTag(
    `There is no tag "${name}".${didYouMean(value, typeName === undefined ? [...slugs, ...types.map((type) => type.name)] : slugs)}`,
  )
}

export async function tagDetails(name: string, {packs, vocabulary}: InstalledPacks, now: Date): Promise<TagDetails> {
  const tag = requireTag(name.trim(), vocabulary)
  const type = vocabulary.type(tag.type)!
  const isThis = (id: string): boolean => vocabulary.findById(id) === tag
  const naming = (list: (other: Tag) => readonly string[] | undefined): string[] =>
    vocabulary.types().flatMap(({tags}) => tags.filter((other) => list(other)?.some(isThis)).map(tagId))

  const concerned = packs.filter(({types, manifest}) => [...types, ...(manifest?.reads ?? [])].includes(tag.type))
  const loaded = await Promise.all(concerned.map((pack) => loadPack(pack, vocabulary)))
  const rules = loaded.flatMap(({content}) =>
    content ? rulesOf(content).map((rule) => ({...rule, id: qualifiedRuleId(content.manifest.name, rule.id)})) : [],
  )
  return {
    ...listedTag(tag, now),
    parents: tag.parents ?? [],
    children: naming(({parents}) => parents),
    replaces: naming(({deprecated}) => deprecated?.successors),
    use_instead: successorsReached(tagId(tag), vocabulary).filter((id) => {
      const successor = vocabulary.findById(id)
      return successor && !successor.deprecated
    }),
    properties: type.properties,
    tag_types: type.tagTypes,
    usual_guards: usualGuardsOf({type: tag.type, tag: tag.slug}, vocabulary),
    rules: rules.filter((rule) => rule.type === tag.type && rule.tag === tag.slug).map(({id}) => id),
    migration_rules: rules.filter(({match}) => match?.tag?.some(isThis)).map(({id}) => id),
    lists: loaded.flatMap(({content}) => (content ? listing(content, tag) : [])),
  }
}

/** Nothing, unless `name` is a type's. A bare name that is also a tag's means the tag. */
export function typeDetails(name: string, vocabulary: Vocabulary): TypeDetails | undefined {
  const type = vocabulary.type(name.trim().replace(/:$/, ''))
  if (!type || vocabulary.types().some((other) => vocabulary.find(other.name, name.trim()))) return undefined
  return {...listedType(type), tags: type.tags.map(tagId).sort()}
}

function factRows(facts: Record<string, string | readonly string[] | null | undefined>): string[] {
  return table(
    Object.entries(facts).flatMap(([name, values]) =>
      [values ?? []].flat().map((value, position) => [position === 0 ? `  ${name}` : '', value]),
    ),
  )
}

const alternatives = (names: readonly string[]): string | null => (names.length > 1 ? names.join(', or ') : null)

export function describeTypeDetails(type: TypeDetails): string[] {
  const values = type.open
    ? 'free text'
    : `${plural(type.tags.length, 'tag')}. See: tags-bot tags list --type ${type.name}`
  const facts = {
    Pack: type.pack,
    Definition: type.description,
    Values: values,
    'On one work': type.single ? 'at most one' : null,
    Property: alternatives(type.properties),
    'Tag type': alternatives(type.tag_types),
    'Usual guards': describeGuards(type.usual_guards ?? {}) || null,
  }
  return [type.name, ...factRows(facts)]
}

export function describeTagDetails(tag: TagDetails): string[] {
  const {deprecated, status} = tag
  const successors = deprecated?.successors ?? []
  const facts = {
    Label: tag.label,
    Key: tag.key ?? 'none, so apply looks for its record by type and slug',
    Pack: tag.pack,
    Definition: tag.definition,
    Status: deprecated ? `${status}: it is no longer proposed or applied` : status,
    Deprecated: deprecated?.date,
    [status === 'archived' ? 'Archived' : 'Archived from']: deprecated?.archive_date,
    Reason: deprecated?.reason,
    Successors: deprecated && successors.length === 0 ? 'none' : successors,
    'Use instead': String(tag.use_instead) === String(successors) ? [] : tag.use_instead,
    Replaces: tag.replaces,
    Broader: tag.parents,
    Narrower: tag.children,
    Property: alternatives(tag.properties),
    'Tag type': alternatives(tag.tag_types),
    'Usual guards': describeGuards(tag.usual_guards) || null,
    Rules: tag.rules,
    Lists: tag.lists.map(
      ({pack, gives, forbids}) =>
        `${pack} gives it to ${plural(gives, 'work')}, and forbids it to ${plural(forbids, 'work')}`,
    ),
    'Migrated by': tag.migration_rules,
  }
  return [tag.id, ...factRows(facts)]
}
