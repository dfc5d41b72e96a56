import type {Work} from '@tags-bot/sdk'
import {editionCountsOf} from '../kit/editions.js'
import {entriesOf} from '../kit/fields.js'
import type {HostKit} from '../kit/kit.js'
import type {Diagnostics, Evidence, Proposal, Snapshot} from '../schemas/generated/proposal.js'
import type {Findings} from './pack-result.js'
import {createWork} from './work.js'
import {LIST_FIELD} from './work-list.js'

/** A proposal states the lowest version that has all its fields, so that most stay just as older programs know them. */
export const PROPOSAL_VERSIONS = {plain: '1.0', withExtras: '1.1', withList: '1.2', withAdded: '1.2'} as const

/** What evidence has as its `field` when a reviewer added the tag. Its `raw` is then the reviewer's name. */
export const REVIEWER_FIELD = 'reviewer'

export type WorkExtras = Pick<Proposal['work'], 'description' | 'edition_counts'>

/** What a proposal says of its work beside the snapshot, if anything. Only a tagged work is ever shown to a reviewer. */
export function extrasOf(work: Work, {matched}: Findings, description: string | undefined): WorkExtras | undefined {
  const [shown, counts] = [matched.length > 0 ? description : undefined, editionCountsOf(work)]
  if (!shown && !counts) return undefined
  return {...(shown && {description: shown}), ...(counts && {edition_counts: counts})}
}

const isFromList = ({field}: Evidence): boolean => field === LIST_FIELD

export function proposalVersion(extras: WorkExtras | undefined, {matched, withheld}: Findings): string {
  if (matched.some(isFromList) || withheld.some(isFromList)) return PROPOSAL_VERSIONS.withList
  return extras ? PROPOSAL_VERSIONS.withExtras : PROPOSAL_VERSIONS.plain
}

export function snapshotOf(work: Work, furtherFields: readonly string[]): Snapshot {
  const snapshot: Snapshot = {
    subjects: [...work.subjects],
    subject_people: [...work.subject_people],
    subject_places: [...work.subject_places],
    subject_times: [...work.subject_times],
  }
  for (const field of furtherFields) {
    const entries = entriesOf(work, field)
    if (entries.length > 0) snapshot[field] = [...entries]
  }
  return snapshot
}

/** The work that a proposal was made from. */
export function workOf({work}: Proposal, furtherFields: readonly string[]): Work {
  const fields = new Map(Object.entries(work.source_snapshot))
  return createWork(
    work.work_key,
    work.title,
    (field) => fields.get(field)?.slice(),
    furtherFields,
    work.edition_counts && {counts: work.edition_counts},
  )
}

/** Where a type takes one value and the evidence gives several, none is proposed. */
export function withholdConflicts(type: string, findings: Findings): void {
  const first = findings.matched.find((evidence) => evidence.output_type === type)
  if (!findings.matched.some(({output_type, value}) => output_type === type && value !== first?.value)) return
  const list = findings.matched.find(({output_type, field}) => output_type === type && field === LIST_FIELD)
  const reason = `conflict: ${list ? `the list ${list.raw} and other evidence` : 'the subjects'} give more than one ${type}`
  for (const evidence of findings.matched)
    if (evidence.output_type === type) findings.withheld.push({...evidence, reason})
  findings.matched = findings.matched.filter((evidence) => evidence.output_type !== type)
}

function cites(evidence: readonly Evidence[], subject: string): boolean {
  for (const {raw, field} of evidence) if (field === undefined && raw === subject) return true
  return false
}

function addOnce(list: string[], entry: string): void {
  if (!list.includes(entry)) list.push(entry)
}

function addReferences(diagnostics: Diagnostics, entries: readonly string[], kit: HostKit): void {
  for (let at = 0, {length} = entries; at < length; at++) {
    const entry = entries[at]!
    const isReference = entry.startsWith('/') && kit.parseSubject(entry).diagnostic === 'subject_references'
    if (isReference) addOnce((diagnostics.subject_references ??= []), entry)
  }
}

export function diagnosticsOf(work: Work, {matched, withheld, dropped}: Findings, kit: HostKit): Diagnostics {
  const diagnostics: Diagnostics = {
    unmapped_subjects: [],
    dropped_subjects: [],
    reading_levels: [],
    classification_codes: [],
    withheld,
  }
  for (const {raw, diagnostic} of kit.subjectsOf(work)) {
    if (diagnostic) (diagnostics[diagnostic] ??= []).push(raw)
    else if (!cites(matched, raw) && !cites(withheld, raw) && !(dropped.length > 0 && dropped.includes(raw))) {
      diagnostics.unmapped_subjects.push(raw)
    }
  }
  addReferences(diagnostics, work.subject_people, kit)
  addReferences(diagnostics, work.subject_places, kit)
  addReferences(diagnostics, work.subject_times, kit)
  for (const entry of dropped) addOnce(diagnostics.dropped_subjects, entry)
  return diagnostics
}

/** `rule_id` is optional in the format. Without it, all of a pack's evidence for one tag counts as one rule. */
export function ruleIdOf({rule_id: id, rule_pack: pack, output_type: type, value}: Evidence): string {
  return id ?? `${pack}/${type}:${value}`
}
