import {plural} from '../cli/text.js'
import type {OpenLibraryClient} from '../openlibrary/client.js'
import type {WorkEntry} from '../schemas/generated/journal.js'
import {asServed, differingFields, fieldOf, type Fields} from './fields.js'
import type {Recorder} from './recorder.js'
import {holds, withoutTag} from './work-tags.js'

const WORKS_NAMED = 3

export const GATE_CRITERIA = [
  'count: as many works have their new tags as were planned',
  'coverage: no work is left without any of its new tags',
  "fields: no old subject, old tag or other field was changed by the bot's save",
]

/** A save beside what the server made of it. */
interface Outcome {
  entry: WorkEntry
  sent: Fields
  stored: Fields
}

function some(outcomes: readonly Outcome[]): string {
  const works = [...new Set(outcomes.map(({entry}) => entry.work))]
  const more = works.length > WORKS_NAMED ? ', …' : ''
  return `${plural(works.length, 'work')} (${works.slice(0, WORKS_NAMED).join(', ')}${more})`
}

function only(record: Fields, names: readonly string[]): Fields {
  return Object.fromEntries(names.map((name) => [name, fieldOf(record, name)]))
}

/** Each save is judged by the revision that it made, so that someone's later edit neither fails it nor hides a fault. */
async function readOutcomes(client: OpenLibraryClient, recorder: Recorder): Promise<Outcome[]> {
  const saves = recorder.state.open.filter(({save, outcome}) => save && ['saved', 'unchanged'].includes(outcome))
  const records = await client.getStored([...new Set(saves.map(({work}) => work))])
  const outcomes: Outcome[] = []
  for (const entry of saves) {
    const {work, revision_before: before = 0, revision_after: made} = entry
    const latest = records.get(work)
    const isSuperseded = latest && latest.revision > (made ?? before)
    if (isSuperseded && !made) continue
    const stored = isSuperseded ? await client.getRevision(work, made!) : (latest ?? {})
    // Without sent.jsonl, as when only the journal was kept, the tags can still be checked.
    const sent = recorder.sentRecord(entry) ?? stored
    outcomes.push(isSuperseded ? {entry, sent: asServed(sent), stored: asServed(stored)} : {entry, sent, stored})
  }
  return outcomes
}

function tagFailures(outcomes: readonly Outcome[]): string[] {
  const adds = outcomes.filter(({entry}) => entry.action === 'add')
  const short = adds.filter(({entry, stored}) => !entry.tags.every((tag) => holds(stored, tag)))
  if (short.length === 0) return []
  return [
    `count: ${adds.length - short.length} of the ${plural(adds.length, 'planned work')} have their new tags`,
    `coverage: a new tag is missing on ${some(short)}`,
  ]
}

function fieldFailures(outcomes: readonly Outcome[]): string[] {
  const changedIn = ({entry, sent, stored}: Outcome): string[] => {
    const newTags = entry.action === 'add' ? entry.tags : []
    return differingFields(newTags.reduce(withoutTag, sent), newTags.reduce(withoutTag, stored))
  }
  const harmed = outcomes.filter((outcome) => changedIn(outcome).length > 0)
  if (harmed.length === 0) return []
  return [`fields: the save changed ${[...new Set(harmed.flatMap(changedIn))].join(', ')} on ${some(harmed)}`]
}

/** Checks the saves of the batch in progress on freshly read records, and journals any damage. Gives the failures. */
export async function checkGates(client: OpenLibraryClient, recorder: Recorder): Promise<string[]> {
  const outcomes = await readOutcomes(client, recorder)
  const damaged = outcomes.filter(({sent, stored}) => differingFields(sent, stored).length > 0)
  recorder.record(
    damaged.map(({entry, sent, stored}) => {
      const names = differingFields(sent, stored)
      const damage = {sent: only(sent, names), stored: only(stored, names)}
      return {...entry, outcome: 'damaged', tags: [], mends: undefined, damage}
    }),
  )
  return [...tagFailures(outcomes), ...fieldFailures(damaged)]
}
