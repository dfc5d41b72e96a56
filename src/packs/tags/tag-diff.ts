import type {Tag} from '@tags-bot/sdk'

import {UsageError} from '../../errors.js'
import {tagId, type TagType, type Vocabulary} from '../../kit/vocabulary.js'
import {didYouMean} from '../../messages/suggestion.js'
import {plural, table} from '../../messages/text.js'
import type {CheckoutTag} from '../../schemas/generated/checkout-vocabulary.js'
import type {InstalledPacks} from '../load/installed.js'
import type {Checkout} from './checkout.js'

/** The type of the tags that a checkout's `parent_genres` names. */
const PARENT_TYPE = 'genres'

export interface TagDifference {
  /** As TYPE:SLUG, with the installed slug if there is one. */
  tag: string
  kind: 'only_installed' | 'only_in_checkout' | 'slug' | 'label' | 'key' | 'parent'
  /** Null on the side that lacks it. For a tag that only one side has, its label. */
  installed: string | null
  checkout: string | null
  /** The installed pack that defines the tag. */
  pack: string | null
}

export interface TagDiff {
  ok: boolean
  /** Those that were compared, and how many tags they have on either side. */
  types: string[]
  tags: number
  differences: TagDifference[]
  /** These are no difference. */
  skipped_types: {type: string; reason: 'open' | 'third_party'}[]
  deprecated: {tag: string; in_checkout: boolean}[]
}

/** One tag, on one side or on both. */
type Pair = {ours: Tag; theirs?: CheckoutTag} | {ours?: undefined; theirs: CheckoutTag}

/** By slug, or else by key: a record under a new slug is one change, and not two tags. */
function pairTags(ours: readonly Tag[], theirs: readonly CheckoutTag[]): Pair[] {
  const unpaired = new Map(theirs.map((tag) => [tag.slug, tag]))
  const take = (slug: string | undefined): CheckoutTag | undefined => {
    const tag = unpaired.get(slug ?? '')
    if (tag) unpaired.delete(tag.slug)
    return tag
  }
  const pairs = ours.map((tag) => ({ours: tag, theirs: take(tag.slug)}))
  const slugsByKey = new Map([...unpaired.values()].map(({key, slug}) => [key, slug]))
  for (const pair of pairs) if (pair.ours.key) pair.theirs ??= take(slugsByKey.get(pair.ours.key))
  return [...pairs, ...[...unpaired.values()].map((tag) => ({theirs: tag}))]
}

const idOf = (type: string, {ours, theirs}: Pair): string => tagId({type, slug: (ours ?? theirs).slug})

/** The checkout's own labels come first, so that a parent's new label is not also reported on all its children. */
function parentId(name: string, parents: readonly Pair[]): string {
  const isNamed = (text: string | undefined): boolean => text?.toLowerCase() === name.toLowerCase()
  const parent =
    parents.find(({theirs}) => isNamed(theirs?.tag) || isNamed(theirs?.slug)) ??
    parents.find(({ours}) => isNamed(ours?.label))
  return parent ? idOf(PARENT_TYPE, parent) : `${PARENT_TYPE}:${name}`
}

type Change = Pick<TagDifference, 'kind' | 'installed' | 'checkout'>

function changesOf({ours, theirs}: Pair, parents: readonly Pair[], vocabulary: Vocabulary): Change[] {
  if (!ours) return [{kind: 'only_in_checkout', installed: null, checkout: theirs.tag}]
  // A pack can never delete a tag, so deprecating it is how a pack follows the checkout.
  if (!theirs) return ours.deprecated ? [] : [{kind: 'only_installed', installed: ours.label, checkout: null}]
  const ourParents = (ours.parents ?? []).map((id) => {
    const parent = vocabulary.findById(id)
    return parent ? tagId(parent) : id
  })
  const theirParents = (theirs.parent_genres ?? []).map((name) => parentId(name, parents))
  const facts: Change[] = [
    {kind: 'slug', installed: ours.slug, checkout: theirs.slug},
    {kind: 'label', installed: ours.label, checkout: theirs.tag},
    {kind: 'key', installed: ours.key ?? null, checkout: theirs.key || null},
    ...[...new Set([...ourParents, ...theirParents])].sort().map((id) => ({
      kind: 'parent' as const,
      installed: ourParents.includes(id) ? id : null,
      checkout: theirParents.includes(id) ? id : null,
    })),
  ]
  return facts.filter(({installed, checkout}) => installed !== checkout)
}

/** The site's names are not settled, so a folder may have one of a type's other names. */
function underInstalledNames(checkout: Checkout, types: readonly TagType[]): Checkout {
  return new Map(
    [...checkout].map(([folder, tags]) => {
      const type = types.find(({properties, tagTypes}) => [...properties, ...tagTypes].includes(folder))
      const isOtherName = type && !checkout.has(type.name) && !types.some(({name}) => name === folder)
      return [isOtherName ? type.name : folder, tags]
    }),
  )
}

function chooseTypes(known: readonly string[], chosen: readonly string[] = known): string[] {
  const unknown = chosen.find((name) => !known.includes(name))
  if (unknown === undefined) return [...new Set(chosen)].sort()
  throw new UsageError(
    `Neither an installed pack nor the checkout has the type "${unknown}".${didYouMean(unknown, known)}`,
  )
}

/** Compares tags, labels, keys and parents. Their order and the wording of definitions do not count. */
export function diffTags({packs, vocabulary}: InstalledPacks, folders: Checkout, chosen?: readonly string[]): TagDiff {
  const checkout = underInstalledNames(folders, vocabulary.types())
  const pairsOf = (type: string): Pair[] => pairTags(vocabulary.type(type)?.tags ?? [], checkout.get(type) ?? [])
  const parents = pairsOf(PARENT_TYPE)
  const bundled = packs.filter(({origin, hidesBundled}) => origin === 'bundled' || hidesBundled).map(({name}) => name)
  const diff: TagDiff = {ok: true, types: [], tags: 0, differences: [], skipped_types: [], deprecated: []}

  for (const name of chooseTypes([...vocabulary.types().map((type) => type.name), ...checkout.keys()], chosen)) {
    const type = vocabulary.type(name)
    if (type && !checkout.has(name) && (type.open || !bundled.includes(type.pack))) {
      diff.skipped_types.push({type: name, reason: type.open ? 'open' : 'third_party'})
      continue
    }
    diff.types.push(name)
    for (const pair of pairsOf(name).sort((a, b) => (idOf(name, a) < idOf(name, b) ? -1 : 1))) {
      const [tag, pack] = [idOf(name, pair), pair.ours?.pack ?? null]
      diff.tags++
      diff.differences.push(...changesOf(pair, parents, vocabulary).map((change) => ({tag, ...change, pack})))
      if (pair.ours?.deprecated) diff.deprecated.push({tag, in_checkout: pair.theirs !== undefined})
    }
  }
  if (diff.types.length === 0) {
    const types = diff.skipped_types.map(
      ({type, reason}) => `${type} (${reason === 'open' ? 'an open' : "another pack's"} type)`,
    )
    const cure = `Name one of its types: ${[...checkout.keys()].join(', ')}.`
    throw new UsageError(`There is nothing to compare, as the checkout lists no tags of ${types.join(', ')}. ${cure}`)
  }
  return {...diff, ok: diff.differences.length === 0}
}

export function describeTagDiff({types, tags, differences, skipped_types: skipped, deprecated}: TagDiff): string[] {
  const rows = differences.map(({tag, kind, installed, checkout, pack}) =>
    [tag, kind.replaceAll('_', ' '), installed, checkout, pack].map((cell) => cell ?? '-'),
  )
  const notes = {
    'Not compared, as they are open types': skipped.flatMap(({type, reason}) => (reason === 'open' ? type : [])),
    "Not compared, as they are other people's types": skipped.flatMap(({type, reason}) =>
      reason === 'open' ? [] : type,
    ),
    'Deprecated here, and still in the checkout': deprecated.flatMap((each) => (each.in_checkout ? each.tag : [])),
  }
  const outcome = rows.length > 0 ? plural(rows.length, 'difference') : 'no difference'
  return [
    ...(rows.length > 0 ? table([['TAG', 'DIFFERENCE', 'INSTALLED', 'CHECKOUT', 'PACK'], ...rows]) : []),
    ...Object.entries(notes).flatMap(([note, names]) => (names.length > 0 ? `${note}: ${names.join(', ')}.` : [])),
    `Compared ${plural(tags, 'tag')} of ${plural(types.length, 'type')}: ${outcome}.`,
  ]
}
