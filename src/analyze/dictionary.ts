import {ruleIdOf} from '../proposals/rule-id.js'
import type {Evidence} from '../schemas/generated/proposal.js'
import {detached, parseStored, restore, store, type StoredText} from './stored-text.js'

/** Open types have no end of values, so the dictionary starts afresh when it has this many entries. */
const MOST_ENTRIES = 100_000

/** Counts the works that it is seen on, each once. */
export class WorkCounter {
  works = 0
  tags = 0
  private last = -1

  constructor(readonly name: string) {}

  addTag(n: number): void {
    this.tags++
    if (this.last !== n) this.works++
    this.last = n
  }
}

export interface RuleEntry {
  counter: WorkCounter
  pack: string
  type: string
}

export interface TagEntry {
  /** A tag gets a new one each time the dictionary starts afresh. */
  id: number
  type: WorkCounter
  value: string
}

/** A piece of evidence without its subject: the part that repeats from work to work. */
export interface Claim {
  id: number
  rule: RuleEntry
  pack: WorkCounter
  tag: TagEntry
  field: StoredText
  reason: string
}

/** Keeps one object for each type, pack, rule, tag and claim, so that works are counted without comparing texts. */
export class Dictionary {
  readonly types = new Map<string, WorkCounter>()
  readonly packs = new Map<string, WorkCounter>()
  readonly rules = new Map<string, RuleEntry>()
  private readonly tags = new Map<string, Map<StoredText, TagEntry>>()
  private readonly claims = new Map<string, Claim>()
  private nextId = 0
  private firstId = 0

  constructor(private readonly mostEntries = MOST_ENTRIES) {}

  type(name: string): WorkCounter {
    return counterIn(this.types, name)
  }

  tag(type: string, value: StoredText): TagEntry {
    let values = this.tags.get(type)
    if (!values) this.tags.set(detached(type), (values = new Map<StoredText, TagEntry>()))
    let tag = values.get(value)
    if (!tag)
      values.set(detached(value), (tag = {id: this.nextId++, type: this.type(restore(type)), value: restore(value)}))
    return tag
  }

  knownClaim(members: string): Claim | undefined {
    return this.claims.get(members)
  }

  /** `members` is the stored JSON of a piece of evidence, from its `rule_pack` to its closing brace. */
  claim(members: string): Claim {
    const known = this.claims.get(members)
    if (known) return known
    const evidence = parseStored<Evidence>(`{${members}`)
    const {rule_pack: pack, output_type: type, value, field = 'subjects', reason} = evidence
    const id = ruleIdOf(evidence)
    if (!this.rules.has(id)) this.rules.set(id, {counter: new WorkCounter(id), pack, type})
    const claim = {
      id: this.nextId++,
      rule: this.rules.get(id)!,
      pack: counterIn(this.packs, pack),
      tag: this.tag(store(type), store(value)),
      field: store(field),
      reason,
    }
    this.claims.set(detached(members), claim)
    return claim
  }

  /** Call it between works, as the entries of one work are compared by identity. */
  trim(): void {
    if (this.nextId - this.firstId < this.mostEntries) return
    this.firstId = this.nextId
    this.tags.clear()
    this.claims.clear()
  }
}

function counterIn(counters: Map<string, WorkCounter>, name: string): WorkCounter {
  if (!counters.has(name)) counters.set(name, new WorkCounter(name))
  return counters.get(name)!
}
