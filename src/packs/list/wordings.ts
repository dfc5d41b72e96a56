import type {LineProblem} from '../files/pack-files.js'
import {NO, NOTHING, YES} from '../table/mappings.js'
import {type Flaw, guessIn, type NewTag, NewTags} from '../table/new-tags.js'
import {type CellProblem, strayNumbers, type TagCells, type TagValue} from '../table/tag-cells.js'
import type {Wording, ListWordings} from './rows.js'

/** Slugs, or the values of an open type. Most wordings give one and forbid none, and are only that text. */
export type Meaning = string | {gives: string[]; forbids: string[]} | (Flaw & CellProblem)

export interface ListTags {
  /** Of each wording. */
  meanings: Meaning[]
  newTags: NewTag[]
  warnings: LineProblem[]
}

interface Values {
  gives: TagValue[]
  forbids: TagValue[]
}

const ITEM_BREAK = /\s*[;|\n]\s*|\s*,\s*(?=not\s|!)/i
const NEGATION = /^(?:not(?:\s+|:\s*)|!\s*)(\S.*)$/i
/** These also begin names, such as `No Man's Land`, so they count only before a known tag. */
const WEAK_NEGATION = /^(?:(?:no|never)(?:\s+|:\s*)|[-–−~¬^]\s*)(\S.*)$/i
/** What a Wikidata query gives for an item that has no label in its language. */
const WIKIDATA_ID = /(?:^|[;|,]\s*)(?:wd:)?(Q\d+)\s*(?:$|[;|,])/
const MAY_NEGATE = /(^|[;|,\n])\s*(not?\b|never\b|[-–−~¬^!])/i

export function isFlaw(meaning: Meaning): meaning is Flaw & CellProblem {
  return typeof meaning !== 'string' && 'cause' in meaning
}

export function valuesIn(meaning: Meaning): string[] {
  return typeof meaning === 'string' ? [meaning] : isFlaw(meaning) ? [] : [...meaning.gives, ...meaning.forbids]
}

/** The name after a `not`. A tag's own name, a confirmed one and `not sure` are no negations. */
function negatedIn(item: string, isConfirmed: boolean, tags: TagCells): string | undefined {
  const [sure, weak] = [NEGATION.exec(item)?.[1], WEAK_NEGATION.exec(item)?.[1]]
  const name = sure ?? weak
  if (name === undefined) return undefined
  // Looking a tag up ignores punctuation, and would find `horror` in `!horror`.
  if (/^\p{L}/u.test(item) && tags.isKnown(item)) return undefined
  if (tags.isKnown(name)) return name
  const whole = tags.parse(item)
  return isConfirmed || ('cause' in whole && whole.isPlaceholder) ? undefined : sure
}

function valuesOf({tag, never}: Wording, isConfirmed: boolean, tags: TagCells): Values | CellProblem {
  if (!never && !MAY_NEGATE.test(tag)) {
    const read = tags.parse(tag.normalize('NFC'), isConfirmed)
    return 'cause' in read ? read : {gives: read.values, forbids: []}
  }
  const forbidsAll = YES.test(never)
  if (forbidsAll && !tag) return {cause: 'it does not say which tag the work must not get', cure: 'Name the tag.'}
  const hasNever = !forbidsAll && !NO.test(never) && !NOTHING.test(never)
  const itemsIn = (cell: string): string[] => (MAY_NEGATE.test(cell) ? cell.split(ITEM_BREAK) : [cell]).filter(Boolean)
  const items = [
    ...itemsIn(tag).map((text) => ({text, isForbidden: forbidsAll})),
    ...itemsIn(hasNever ? never : '').map((text) => ({text, isForbidden: true})),
  ]
  const values: Values = {gives: [], forbids: []}
  for (const {text, isForbidden} of items) {
    const negated = negatedIn(text, isConfirmed, tags)
    const read = tags.parse((negated ?? text).normalize('NFC'), isConfirmed)
    // `none` under the tags must not cancel what the row forbids.
    if ('cause' in read && read.isPlaceholder && items.length > 1 && !isForbidden) continue
    if ('cause' in read) return read
    if (negated !== undefined && read.values.length > 1)
      return {cause: `"${text}" may forbid one tag or several`, cure: 'Put ; between them, and "not" before each.'}
    values[isForbidden || negated !== undefined ? 'forbids' : 'gives'].push(...read.values)
  }
  return values
}

/** Looks the wordings' tags up, as those of a table's rows are. */
export function readWordings({wordings, isGuessed}: ListWordings, tags: TagCells): ListTags {
  const confirmed = new Set(wordings.filter(({isConfirmed}) => isConfirmed).map(({tag}) => tag.toLowerCase()))
  const isStrayNumber = strayNumbers(wordings.map(({tag}) => tag))
  const unknown = new NewTags(tags)

  const meanings = wordings.map((wording): Meaning => {
    const {tag, line, rows} = wording
    const isConfirmed = confirmed.size > 0 && confirmed.has(tag.toLowerCase())
    if (!isConfirmed && isStrayNumber('', tag) && !tags.isKnown(tag))
      return {cause: `"${tag}" is a number, not a tag`, cure: 'Take it out, or write yes in a column "new".'}
    const item = isConfirmed ? undefined : WIKIDATA_ID.exec(tag)?.[1]
    if (item && !tags.isKnown(item))
      return {cause: `"${item}" is a Wikidata id, not a tag`, cure: 'Write its label, or yes in a column "new".'}
    const values = valuesOf(wording, isConfirmed, tags)
    if ('cause' in values) return values
    const guess = isGuessed && guessIn([...values.gives, ...values.forbids])
    if (guess) return guess
    unknown.add(values.gives, line, isConfirmed, rows)
    const [gives, forbids] = [
      values.gives.map((one) => tags.nameOf(one)),
      values.forbids.map((one) => tags.nameOf(one)),
    ]
    if (gives.length !== 1 || forbids.length > 0) return {gives, forbids}
    return gives[0] === tag ? tag : gives[0]!
  })
  const {newTags, slips, warnings} = unknown.judge()
  if (tags.type?.open) return {meanings, newTags, warnings}

  const slugs = new Set([...(tags.type?.tags ?? []), ...newTags].map(({slug}) => slug))
  const checked = meanings.map((meaning): Meaning => {
    const slug = valuesIn(meaning).find((one) => !slugs.has(one))
    if (slug === undefined) return meaning
    const cure = `See: tags-bot tags list --type ${tags.typeName}`
    return slips.get(slug) ?? {cause: `${tags.typeName} has no tag "${slug}" to forbid`, cure}
  })
  return {meanings: checked, newTags, warnings}
}
