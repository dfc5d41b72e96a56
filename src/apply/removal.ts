import type {OpenLibraryClient, StoredRecord} from '../openlibrary/client.js'
import type {JournalTag} from '../schemas/generated/journal.js'
import {type Decision, type Edit, remembered} from './edit.js'
import {differingFields, type Fields} from './fields.js'
import type {Ledger} from './ledger.js'
import {mergeRecords} from './merge.js'
import type {Standing} from './standing.js'
import {holds, skipped, whyNoWork, withoutTag} from './work-tags.js'

export interface RemovalChoice {
  /** Absent means all. */
  rules?: readonly string[]
  isSelected?: (tag: JournalTag) => boolean
}

export interface RemovalSources {
  client: OpenLibraryClient
  ledger: Ledger
}

/** The chosen tags. One that other rules support as well stays, and loses only the chosen rules. */
function choose({tags}: Standing, {rules, isSelected}: RemovalChoice): JournalTag[] {
  return [...tags.values()].flatMap((tag) => {
    if (isSelected && !isSelected(tag)) return []
    if (!rules) return [tag]
    const others = tag.rules.filter((rule) => !rules.includes(rule))
    if (others.length === tag.rules.length) return []
    return [others.length > 0 ? skipped({...tag, rules: others}, 'other_rule') : tag]
  })
}

/** Takes the bot's tags off a work, and puts back any field that the server damaged. Gives nothing if there is neither. */
export function removal(standing: Standing, choice: RemovalChoice, {client, ledger}: RemovalSources): Edit | undefined {
  const {work, damage, addedAt} = standing
  const tags = choose(standing, choice)
  if (tags.length === 0 && damage.length === 0) return undefined
  const revision = remembered((number: number) => client.getRevision(work, number))

  /** Other people's revisions since the add, but for the last, which is the first that could have put a tag back. */
  function revisionsToSearch(latest: number): number[] {
    if (latest < addedAt + 2) return []
    const own = new Set([...standing.revisions, ...ledger.entriesFor(work).map((entry) => entry.revision)])
    const since = Array.from({length: latest - addedAt}, (_, at) => addedAt + at + 1)
    return since.filter((number) => !own.has(number)).slice(0, -1)
  }

  async function wasPutBack(read: StoredRecord, tag: JournalTag): Promise<boolean> {
    for (const number of revisionsToSearch(read.revision)) {
      const earlier = await revision(number)
      if (!whyNoWork(earlier) && !holds(earlier, tag)) return true
    }
    return false
  }

  async function decide(read: StoredRecord | undefined): Promise<Decision> {
    const noWork = whyNoWork(read)
    if (!read || noWork) return {tags: [], skipped: tags.map((tag) => skipped(tag, tag.skip ?? noWork!))}

    let record = damage.reduceRight<Fields>((now, {sent, stored}) => mergeRecords(stored, sent, now).record, read)
    const decision: Decision = {tags: [], skipped: [], mends: damage.length > 0 || undefined}
    for (const tag of tags) {
      if (tag.skip) decision.skipped.push(tag)
      else if (!holds(record, tag)) decision.skipped.push(skipped(tag, 'already_gone'))
      else if (await wasPutBack(read, tag)) decision.skipped.push(skipped(tag, 'added_by_someone'))
      else {
        record = withoutTag(record, tag)
        decision.tags.push(tag)
      }
    }
    if (differingFields(record, read).length > 0) return {...decision, record}
    return decision.mends ? {...decision, outcome: 'unchanged'} : decision
  }

  const needsNoRecord = damage.length === 0 && tags.every(({skip}) => skip)
  return {work, decide, settled: needsNoRecord ? {tags: [], skipped: tags} : undefined}
}
