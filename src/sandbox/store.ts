import {type Change, ChangeLog, type Changeset} from './change-log.js'
import {Fault} from './fault.js'
import {KeyIndex} from './key-index.js'
import {type Fields, now, referencesIn, type StoredRecord} from './record.js'
import {checkBatch} from './save-check.js'
import {parseRecordType, type RecordType} from './types.js'

export interface Edit {
  /** The default is /people/Editor. */
  author?: string
  comment?: string
  action?: string
  data?: Fields
}

interface Revision {
  number: number
  /** Text takes less memory than objects, and no reader can change it. */
  json: string
  /** A seeded revision has none. */
  changeset: Changeset | undefined
}

interface Entry {
  position: number
  type: string
  /** Oldest first. */
  revisions: Revision[]
}

const TYPES_BY_FOLDER = new Map([
  ['authors', '/type/author'],
  ['books', '/type/edition'],
  ['languages', '/type/language'],
  ['tags', '/type/tag'],
  ['type', '/type/type'],
  ['works', '/type/work'],
])

/** The sandbox's records with their revisions, in memory. */
export class Store {
  readonly changeLog = new ChangeLog()
  private readonly entries = new Map<string, Entry>()
  /** A seed is a part of a catalogue, so what it refers to is taken to exist. */
  private readonly presumedKeys = new Set<string>()
  private readonly recordTypes = new Map<string, RecordType>()
  private readonly heldKeys = new Set<string>()
  private readonly indexes = new Map<string, KeyIndex>()

  /** A copy of the record as stored, without the author filter. The default is the latest revision. */
  get(key: string, revision?: number): StoredRecord | undefined {
    const found = this.entries.get(key)?.revisions.findLast(({number}) => number === (revision ?? number))
    return found && (JSON.parse(found.json) as StoredRecord)
  }

  /** Saves whole records as save_many does: all or none, and without a look at their revisions. Throws a `Fault`. */
  save(
    batch: unknown,
    {author = '/people/Editor', action = 'default-bulk-update', comment, data}: Edit = {},
  ): Change[] {
    const records = checkBatch(batch, this)
    if (records.length === 0) return []
    if (records.some(({key}) => this.heldKeys.has(key))) {
      throw new Fault({error: 'conflict', keys: records.map(({key}) => key), reason: 'Edit conflict detected.'})
    }
    const time = now()
    const changes = records.map(({key}) => ({
      key,
      revision: (this.entries.get(key)?.revisions.at(-1)?.number ?? 0) + 1,
    }))
    const summary = {author, action, comment: comment ?? null, data: data ?? {}, timestamp: time.value}
    const changeset = this.changeLog.add({...summary, changes})

    records.forEach((record, at) => {
      const {key, revision} = changes[at]!
      const before = this.get(key)
      const after = {
        ...record,
        latest_revision: revision,
        revision,
        created: before?.created ?? time,
        last_modified: time,
      }
      this.put(after, changeset)
      for (const index of this.indexes.values()) index.update(before, after)
    })
    return changes.map((change) => ({...change}))
  }

  /** Reads a record, and saves what `change` makes of it. */
  edit(key: string, change: (record: StoredRecord) => Fields, edit?: Edit): Change[] {
    const record = this.get(key)
    if (!record) throw new Fault({error: 'notfound', key})
    return this.save([{key, ...change(record)}], edit)
  }

  /** Acts as if another save of this record were in progress, until the returned function is called. */
  hold(key: string): () => void {
    this.heldKeys.add(key)
    return () => void this.heldKeys.delete(key)
  }

  /** Stores a revision unchecked, before the first query. Of two with the same number, the first stays. */
  seed(record: StoredRecord, presumedKeys: readonly string[] = []): void {
    if (this.entries.get(record.key)?.revisions.some(({number}) => number === record.revision)) return
    for (const key of [...referencesIn(record), ...presumedKeys]) this.presumedKeys.add(key)
    this.put(record, undefined)
  }

  has(key: string): boolean {
    return this.entries.has(key)
  }

  /** Newest first. */
  history(key: string): {revision: number; changeset: Changeset | undefined}[] {
    const revisions = this.entries.get(key)?.revisions ?? []
    return revisions.map(({number, changeset}) => ({revision: number, changeset})).reverse()
  }

  count(type: string): number {
    let count = 0
    for (const entry of this.entries.values()) if (entry.type === type) count++
    return count
  }

  typeOf(key: string): string | undefined {
    const entry = this.entries.get(key)
    if (entry || !this.presumedKeys.has(key)) return entry?.type
    return TYPES_BY_FOLDER.get(key.split('/')[1] ?? '') ?? '/type/object'
  }

  /** Those of the keys that have a record, once each, in the order in which the records were made. */
  inStoredOrder(keys: readonly string[]): string[] {
    const positionOf = (key: string): number => this.entries.get(key)!.position
    return [...new Set(keys)].filter((key) => this.has(key)).sort((a, b) => positionOf(a) - positionOf(b))
  }

  recordType(key: string): RecordType {
    if (!this.recordTypes.has(key)) this.recordTypes.set(key, parseRecordType(this.get(key)))
    return this.recordTypes.get(key)!
  }

  /** An index of one property. It is built when first asked for, and each save keeps it current from then on. */
  index(name: string, property: string, termsOf: (record: StoredRecord) => string[]): KeyIndex {
    if (!this.indexes.has(name)) this.indexes.set(name, new KeyIndex(termsOf, this.mentioning(property)))
    return this.indexes.get(name)!
  }

  private *mentioning(property: string): Generator<StoredRecord> {
    const mention = `${JSON.stringify(property)}:`
    const keys: string[] = []
    for (const [key, {revisions}] of this.entries) if (revisions.at(-1)!.json.includes(mention)) keys.push(key)
    for (const key of keys.sort()) yield this.get(key)!
  }

  private put(record: StoredRecord, changeset: Changeset | undefined): void {
    const {key, type} = record
    const revision = {number: record.revision, json: JSON.stringify(record), changeset}
    const entry = this.entries.get(key)
    this.recordTypes.delete(key)
    if (!entry) {
      this.entries.set(key, {position: this.entries.size, type: type.key, revisions: [revision]})
      return
    }
    // A dump of every revision need not be in order.
    const at = entry.revisions.findLastIndex(({number}) => number < revision.number) + 1
    if (at === entry.revisions.length) entry.type = type.key
    entry.revisions = entry.revisions.toSpliced(at, 0, revision)
  }
}
