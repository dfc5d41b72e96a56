import {REVIEWER_FIELD} from '../core/proposal.js'
import {LIST_FIELD} from '../core/work-list.js'
import type {EditionCounts} from '../kit/editions.js'
import {isEditionField} from '../kit/fields.js'
import {foldText, formatNumber, plural} from '../messages/text.js'
import type {Citation, Outline} from '../proposals/read/outline.js'
import {decoded} from '../proposals/read/stored-text.js'
import type {Snapshot} from '../schemas/generated/proposal.js'

export interface SampleOptions {
  size?: number
  seed?: number
}

/** One tag on one work: what a verdict is about. */
export interface WorkTag {
  work_key: string
  type: string
  value: string
}

export function keyOf({work_key: work, type, value}: WorkTag): string {
  return `${work} ${type}:${value}`
}

/** As TYPE:VALUE, in one letter case: an open type's value is the same tag however a later run spells it. */
export function tagName({type, value}: Pick<WorkTag, 'type' | 'value'>): string {
  return `${type}:${foldText(value)}`
}

export function tagFromKey(key: string): WorkTag {
  const [, work = '', type = '', value = ''] = /^(\S+) ([^:]+):(.*)$/s.exec(key) ?? []
  return {work_key: work, type, value}
}

export interface SampleEvidence {
  subject: string
  field: string
  /** For a field of the editions: how many of them have this value. */
  editions?: {count: number; total: number}
}

/** A proposed tag, with what a reviewer needs to judge it. */
export interface Sample extends WorkTag {
  title: string
  description?: string
  /** The snapshot's `subjects`. */
  subjects: string[]
  /** Its other lists that are not empty. */
  other_fields: Partial<Snapshot>
  /** What the rules cite for this tag. */
  evidence: SampleEvidence[]
  /** All that the work is proposed, as TYPE:VALUE. */
  work_tags: string[]
}

/** What a `Sample` says of the work, as JSON. Most are pushed out of their draw before they are ever parsed. */
export function packSample(outline: Outline, cited: readonly Citation[]): string {
  const {title, description, editionCounts, fields, tags} = outline
  const lists = fields.flatMap(({name, entries}) => (entries.length > 0 ? `"${name}":["${entries.join('","')}"]` : []))
  const evidence = cited.map(({subject, attribution}) => `{"subject":"${subject}","field":"${attribution.field}"}`)
  const workTags = tags.map(({storedType, storedValue}) => `"${storedType}:${storedValue}"`)
  return decoded(
    `{"title":"${title}","fields":{${lists.join()}},"evidence":[${evidence.join()}],"work_tags":[${workTags.join()}]` +
      `${description ? `,"description":"${description}"` : ''}${editionCounts ? `,"counts":${editionCounts}` : ''}}`,
  )
}

type Packed = Pick<Sample, 'title' | 'description' | 'evidence' | 'work_tags'> & {
  fields: Partial<Snapshot>
  counts?: EditionCounts
}

export function unpackSample({work_key, type, value}: WorkTag, packed: string): Sample {
  const {fields, counts, ...rest} = JSON.parse(packed) as Packed
  for (const piece of rest.evidence) {
    const count = counts?.fields[piece.field]?.with_value[fields[piece.field]?.indexOf(piece.subject) ?? -1]
    if (count !== undefined) piece.editions = {count, total: counts!.total}
  }
  const {subjects = [], ...others} = fields
  return {work_key, type, value, subjects, other_fields: others, ...rest}
}

/** Where a piece of evidence stands, such as "3 of 5 editions: genres". Empty for the work's subjects. */
export function sourceOf({field, editions}: SampleEvidence): string {
  if (field === LIST_FIELD) return 'a list of works'
  if (field === REVIEWER_FIELD) return 'a reviewer'
  if (!isEditionField(field)) return field === 'subjects' ? '' : field
  const holders = editions ? `${formatNumber(editions.count)} of ${plural(editions.total, 'edition')}` : 'editions'
  return `${holders}: ${field.slice('edition_'.length)}`
}

export interface RuleSamples {
  id: string
  pack: string
  type: string
  description?: string
  /** The pack's mapping version, or its version where the proposals give none. */
  mapping_version: string
  /** The run of its first sample. */
  run_id: string
  /** How many (work, value) pairs the rule proposes. */
  count: number
  /** In the order of the draw, so that any first part of them is a random sample too. */
  samples: Sample[]
}
