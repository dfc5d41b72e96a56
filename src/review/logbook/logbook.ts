import {randomUUID} from 'node:crypto'

import type {RunTypes} from '../../proposals/run-types.js'
import {keyOf} from '../../sampling/samples.js'
import type {KeptVerdict, LogbookEntry} from '../../schemas/generated/logbook.js'
import type {JudgedTag, Verdict} from './verdict.js'

const LOGBOOK_VERSION = '1.1'

export interface LogbookStorage {
  /** What has been added since the last call, by anyone. It may repeat entries. */
  readNew(): LogbookEntry[]
  /** Is given all entries, and stores those that it lacks. */
  save(entries: readonly LogbookEntry[]): void
}

export interface LogbookUser {
  reviewer: string
  /** The run under review, as entries name it. */
  run: string
  types: RunTypes
}

export type EntryContent = Partial<Omit<LogbookEntry, 'schema_version' | 'id' | 'at' | 'run'>>

/** The entries that have this member. */
export type EntryWith<Member extends keyof LogbookEntry> = LogbookEntry & Required<Pick<LogbookEntry, Member>>

/** One verdict, with the entry that gave it. */
export interface LoggedVerdict extends JudgedTag {
  key: string
  entry: LogbookEntry
}

const inOrder = (a: LogbookEntry, b: LogbookEntry): number =>
  a.at === b.at ? (a.id < b.id ? -1 : 1) : a.at < b.at ? -1 : 1

/** All that reviewers did, on any run. Nothing is ever taken out: an undo is an entry too. */
export class Logbook {
  entries: LogbookEntry[] = []
  /** Rises when entries of others are taken in, which may lie in the past. */
  merges = 0
  /** How many entries bear on each type alone, and under '' those that may bear on any. */
  private readonly changes = new Map<string, number>()
  private readonly ids = new Set<string>()
  /** When each entry was taken back. */
  private readonly undone = new Map<string, string>()
  /** By `keyOf`, oldest first. */
  private readonly verdicts = new Map<string, LoggedVerdict[]>()
  private readonly current = new Map<string, LoggedVerdict>()
  private readonly screens = new Map<string, LoggedVerdict[]>()

  constructor(
    private readonly storage: LogbookStorage,
    readonly user: LogbookUser,
  ) {
    this.refresh()
  }

  /** Takes in what other processes have added. */
  refresh(): void {
    const added = this.storage.readNew().filter(({id}) => !this.ids.has(id) && this.ids.add(id))
    if (added.length === 0) return
    const all = [...this.entries, ...added].sort(inOrder)
    for (const index of [this.undone, this.verdicts, this.current, this.screens]) index.clear()
    this.entries = []
    this.merges++
    for (const entry of all) this.index(entry)
  }

  /** Saves the entries, and any that a copy of the logbook lacks. They count only once that is done. */
  add(...contents: EntryContent[]): LogbookEntry[] {
    this.refresh()
    // A clock may be set back, and entries must still follow those that their reviewer saw.
    const time = Math.max(Date.now(), (Date.parse(this.entries.at(-1)?.at ?? '') || 0) + 1)
    const {reviewer: by, run} = this.user
    const added = contents.map((content, at) => {
      return {
        schema_version: LOGBOOK_VERSION,
        id: randomUUID(),
        at: new Date(time + at).toISOString(),
        by,
        run,
        ...content,
      }
    })
    this.storage.save([...this.entries, ...added])
    for (const entry of added) this.index(entry)
    return added
  }

  /** Gives a verdict the slug by which it is found again if the tag's label changes. */
  kept(tag: JudgedTag, screens?: string[]): KeptVerdict {
    const {work_key, type, value, verdict} = tag
    const slug = this.user.types.type(type)?.tags.find(({label}) => label === value)?.slug
    return {work_key, type, value, slug, verdict, screens, added: tag.added ?? this.current.get(keyOf(tag))?.added}
  }

  /** Rises whenever the review of this type may stand otherwise. */
  revisionOf(type: string): number {
    return this.merges + (this.changes.get('') ?? 0) + (this.changes.get(type) ?? 0)
  }

  /** Oldest first, without those that were taken back. */
  having<Member extends keyof LogbookEntry>(member: Member): EntryWith<Member>[] {
    return this.entries.filter(
      (entry): entry is EntryWith<Member> => entry[member] !== undefined && !this.undone.has(entry.id),
    )
  }

  currentVerdict(key: string): LoggedVerdict | undefined {
    return this.current.get(key)
  }

  verdictOn(key: string): Verdict | undefined {
    return this.current.get(key)?.verdict
  }

  /** Whether a reviewer added the tag, and it still stands. One that has left the vocabulary does not. */
  isAdded({added, verdict, type, value}: JudgedTag): boolean {
    const known = added && verdict === 'right' ? this.user.types.type(type) : undefined
    return known !== undefined && (known.open || known.tags.some(({label}) => label === value))
  }

  hadVerdictAt(key: string, time: string): boolean {
    return this.historyOf(key).some(({entry: {id, at}}) => at < time && (this.undone.get(id) ?? time) >= time)
  }

  /** Every verdict that was ever given on a tag, oldest first. */
  historyOf(key: string): readonly LoggedVerdict[] {
    return this.verdicts.get(key) ?? []
  }

  /** Every tag that has ever had a verdict. */
  everJudged(): LoggedVerdict[] {
    return Array.from(this.verdicts.values(), (history) => history[0]!)
  }

  currentVerdicts(): LoggedVerdict[] {
    return [...this.current.values()]
  }

  /** The verdicts that stand on the samples that a rule's screen has had, in any run. */
  screenOf(ruleAtVersion: string): LoggedVerdict[] {
    const given = this.screens.get(ruleAtVersion)?.filter(({entry}) => !this.undone.has(entry.id)) ?? []
    return [...new Set(given.map(({key}) => this.currentVerdict(key)!))]
  }

  private takeBack(id: string, at: string): void {
    this.undone.set(id, at)
    for (const [key, {entry}] of this.current) {
      if (entry.id !== id) continue
      const before = this.historyOf(key).findLast((verdict) => !this.undone.has(verdict.entry.id))
      if (before) this.current.set(key, before)
      else this.current.delete(key)
    }
  }

  private index(entry: LogbookEntry): void {
    this.ids.add(entry.id)
    this.entries.push(entry)
    const types = (entry.progress ?? entry.failure) ? [] : (entry.verdicts?.map(({type}) => type) ?? [''])
    for (const type of types) this.changes.set(type, (this.changes.get(type) ?? 0) + 1)
    if (entry.undo !== undefined && !this.undone.has(entry.undo)) this.takeBack(entry.undo, entry.at)
    for (const given of entry.verdicts ?? []) {
      const value = this.user.types.withSlug(given.type, given.slug)?.label ?? given.value
      const tag = {work_key: given.work_key, type: given.type, value}
      const verdict = Object.assign(tag, {verdict: given.verdict, added: given.added, key: keyOf(tag), entry})
      addTo(this.verdicts, verdict.key, verdict)
      this.current.set(verdict.key, verdict)
      for (const screen of given.screens ?? []) addTo(this.screens, screen, verdict)
    }
  }
}

function addTo(lists: Map<string, LoggedVerdict[]>, key: string, verdict: LoggedVerdict): void {
  if (!lists.get(key)?.push(verdict)) lists.set(key, [verdict])
}
