import {workNumber} from '../../core/work-key.js'
import type {Evidence, Proposal} from '../../schemas/generated/proposal.js'
import type {Attribution, Dictionary, RuleEntry, TagEntry} from './dictionary.js'
import {store, type StoredText} from './stored-text.js'

export const DIAGNOSTIC_LISTS = [
  'unmapped_subjects',
  'dropped_subjects',
  'reading_levels',
  'classification_codes',
  'subject_references',
] as const

export interface Citation {
  subject: StoredText
  attribution: Attribution
}

/** What the stages need of most proposals, in a form that is quick to get. */
export interface Outline {
  workId: string
  workNumber: number
  title: StoredText
  description: StoredText | undefined
  /** The JSON of `work.edition_counts`, with a character for each byte. */
  editionCounts: string | undefined
  /** The snapshot: first the four subject lists, in their usual order. */
  fields: {name: StoredText; entries: readonly StoredText[]}[]
  /** Each once. */
  tags: TagEntry[]
  matched: readonly Citation[]
  withheld: readonly Citation[]
  /** In the order of `DIAGNOSTIC_LISTS`. */
  diagnostics: (readonly StoredText[])[]
}

export function outlineOf({work, proposals, evidence, diagnostics}: Proposal, dictionary: Dictionary): Outline {
  const cite = ({raw, rule_pack, rule_id, output_type, value, reason, field}: Evidence): Citation => {
    const members = Object.entries({rule_pack, rule_id, output_type, value, reason, field}).flatMap(([name, text]) =>
      text === undefined ? [] : `"${name}":"${store(text)}"`,
    )
    return {subject: store(raw), attribution: dictionary.attribution(`${members.join(',')}}`)}
  }
  const {subjects, subject_people, subject_places, subject_times, ...further} = work.source_snapshot
  const fields = [{subjects, subject_people, subject_places, subject_times}, further].flatMap((part) =>
    Object.entries(part),
  )
  for (const type of Object.keys(proposals)) dictionary.type(type)
  const tags = Object.entries(proposals).flatMap(([type, values]) =>
    values.map((value) => dictionary.tag(type, store(value))),
  )
  return {
    workId: work.work_id,
    workNumber: workNumber(work.work_key),
    title: store(work.title),
    description: work.description && store(work.description),
    editionCounts: work.edition_counts && Buffer.from(JSON.stringify(work.edition_counts)).toString('latin1'),
    fields: fields.map(([name, entries]) => ({name: store(name), entries: entries.map(store)})),
    tags: [...new Set(tags)],
    matched: evidence.matched_subjects.map(cite),
    withheld: (diagnostics.withheld ?? []).map(cite),
    diagnostics: DIAGNOSTIC_LISTS.map((list) => (diagnostics[list] ?? []).map(store)),
  }
}

export function rulesBehind(tag: TagEntry, {matched}: Outline): RuleEntry[] {
  const rules: RuleEntry[] = []
  for (const {attribution} of matched)
    if (attribution.tag === tag && !rules.includes(attribution.rule)) rules.push(attribution.rule)
  return rules
}

/** One attribution for each rule that supports a proposed tag. */
export function hitsOf({matched, tags}: Outline): Attribution[] {
  const hits: Attribution[] = []
  for (const {attribution} of matched) {
    const isNew =
      tags.includes(attribution.tag) &&
      !hits.some(({rule, tag}) => rule === attribution.rule && tag === attribution.tag)
    if (isNew) hits.push(attribution)
  }
  return hits
}
