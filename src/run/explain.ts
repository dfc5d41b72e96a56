import {explainWithheld} from '../core/withheld-wording.js'
import {fieldsReadBy, furtherFields} from '../core/work.js'
import {parseId} from '../core/work-key.js'
import {LIST_FIELD} from '../core/work-list.js'
import {UsageError} from '../errors.js'
import {plural, shellWord, table} from '../messages/text.js'
import type {InstalledPacks} from '../packs/load/installed.js'
import {type PackChoice, selectPacks} from '../packs/load/selection.js'
import type {PackSetup} from '../packs/load/setup.js'
import type {Diagnostics, Evidence, Proposal} from '../schemas/generated/proposal.js'
import {ClassifierThread} from './classifier-thread.js'
import {keyOf, type MadeUpWork} from './made-up-work.js'
import {DEFAULT_PACK_TIMEOUT_SECONDS, timestamp} from './settings.js'

/** Somebody is waiting at the terminal, and a sound pattern takes microseconds. */
const PATTERN_SECONDS = 5

const DIAGNOSTIC_WORDS: Record<Exclude<keyof Diagnostics, 'withheld'>, string> = {
  unmapped_subjects: 'unmapped: no chosen pack matches it',
  dropped_subjects: 'dropped as noise',
  reading_levels: 'a reading level',
  classification_codes: 'a classification code',
  subject_references: 'a reference to a record, not text',
}

/** Without an id a work is on no list, whatever key it is given. */
function withListsFor({id, fields}: MadeUpWork, packs: PackSetup[]): PackSetup[] {
  const hasList = packs.some(({list}) => list)
  if (id === undefined) {
    const stray = hasList && fields.get('subjects')?.find((subject) => parseId(subject))
    if (!stray) return packs.map((pack) => ({...pack, list: undefined}))
    throw new UsageError(
      `"${stray}" is no subject. To ask the lists about a work, give it as --work ${shellWord(stray)}`,
    )
  }
  if (hasList || [...fields.values()].flat().length > 0) return packs
  const cure = `Give its subjects, or fetch it with: tags-bot run --work ${shellWord(id)}`
  throw new UsageError(`No chosen pack is a list of works, and explain fetches nothing. ${cure}`)
}

/** The proposal for a made-up work with these subjects. */
export async function explain(
  work: MadeUpWork,
  choice: PackChoice,
  installed: InstalledPacks,
  timeoutSeconds?: number,
): Promise<Proposal> {
  const {fields} = work
  if (work.id === undefined && [...fields.values()].every((entries) => entries.length === 0)) {
    throw new UsageError('Give at least one subject, such as: tags-bot explain --all "Pirates--Fiction"')
  }
  const run = {run_id: 'explain', created_at: timestamp(), source_mode: 'explain', input_ref: 'arguments'}
  const patience = {
    seconds: timeoutSeconds ?? DEFAULT_PACK_TIMEOUT_SECONDS,
    patternSeconds: timeoutSeconds ?? PATTERN_SECONDS,
  }
  // It starts while the packs are read.
  const thread = new ClassifierThread(installed.vocabulary, patience)
  try {
    const packs = withListsFor(work, await selectPacks(installed, choice))
    const read = fieldsReadBy(packs.map(({manifest}) => manifest))
    const unread = [...fields.keys()].find(
      (field) => !field.startsWith('subject') && !furtherFields(read).includes(field),
    )
    if (unread) throw new UsageError(`No chosen pack reads the field "${unread}". They read: ${read.join(', ')}`)
    return (await thread.ask({packs, run}, {kind: 'explain', inputs: [{...work, id: keyOf(work.id)}]}))[0]!
  } finally {
    await thread.close()
  }
}

function editionShare(
  {source_snapshot: snapshot, edition_counts: counts}: Proposal['work'],
  field: string,
  value: string,
): string {
  const editions = counts?.fields[field]?.with_value[snapshot[field]!.indexOf(value)]
  return editions === undefined ? '' : `, on ${editions} of ${plural(counts!.total, 'edition')}`
}

export function describeExplanation({work, proposals, evidence, diagnostics}: Proposal, hasId = false): string[] {
  const lists = [...evidence.matched_subjects, ...(diagnostics.withheld ?? [])].filter(
    ({field}) => field === LIST_FIELD,
  )
  const entries = Object.entries({
    ...work.source_snapshot,
    ...(work.title && {title: [work.title]}),
    [LIST_FIELD]: lists.map(({raw}) => raw),
  })
  const details = entries.flatMap(([field, subjects]) =>
    [...new Set(subjects)].flatMap((subject) => {
      const rowsOf = (matches: readonly Evidence[], outcome: 'gives' | 'withheld'): string[][] =>
        matches
          .filter((match) => match.raw === subject && (match.field ?? 'subjects') === field)
          .map(({output_type: type, value, rule_id: rule, reason}) => [
            `  ${outcome}`,
            `${type}: ${value}`,
            (outcome === 'withheld' ? `because ${explainWithheld(reason)}` : reason) + (rule ? ` (${rule})` : ''),
          ])
      const notes = Object.entries(DIAGNOSTIC_WORDS)
        .filter(([name]) => diagnostics[name as keyof typeof DIAGNOSTIC_WORDS]?.includes(subject))
        .map(([, words]) => `  ${words}`)
      const lines = [
        ...table([...rowsOf(evidence.matched_subjects, 'gives'), ...rowsOf(diagnostics.withheld ?? [], 'withheld')]),
        ...notes,
      ]
      if (field === LIST_FIELD) return [`${work.work_id} on the list ${subject}`, ...lines]
      return [
        field === 'subjects' ? subject : `${subject} (${field}${editionShare(work, field, subject)})`,
        ...(lines.length > 0 ? lines : ['  no match']),
      ]
    }),
  )
  const tags = Object.entries(proposals).filter(([, values]) => values.length > 0)
  const verdict = table(tags.map(([type, values]) => [`  ${type}`, values.join('; ')]))
  if (hasId && lists.length === 0) details.push(`${work.work_id} is on no list of the chosen packs.`)
  return [...details, '', ...(verdict.length > 0 ? ['Proposed:', ...verdict] : ['No tag is proposed.'])]
}
