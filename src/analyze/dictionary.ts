import {SUBJECT_FIELDS} from '../core/work.js'
import {interned} from '../kit/interned.js'
import {ruleIdOf} from '../proposals/rule-id.js'
import type {Evidence} from '../schemas/generated/proposal.js'
import type {Lot} from './sampler.js'
import {detached, parseStored, restore, store, type StoredText} from './stored-text.js'

/** Open types have no end of values, so the dictionary starts afresh when it has this many entries. */
const MOST_ENTRIES = 60_000
const RECENT_SLOTS = 2 ** 14
const GLANCE_STEP = 7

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
  storedType: StoredText
  storedValue: StoredText
  /** For the tally: the works that it has not yet passed on. */
  works: number
}

/** A piece of evidence without its subject: the part that repeats from work to work. */
export interface Claim {
  id: number
  /** The stored JSON that it was made from. */
  members: string
  rule: RuleEntry
  pack: WorkCounter
  tag: TagEntry
  field: StoredText
  reason: string
  /** For the sampler, which would spend more on a map of its own than on the draw. */
  lot: Lot | undefined
}

/** Keeps one object for each type, pack, rule, tag and claim, so that works are counted without comparing texts. */
export class Dictionary {
  readonly types = new Map<string, WorkCounter>()
  readonly packs = new Map<string, WorkCounter>()
  readonly rules = new Map<string, RuleEntry>()
  private readonly tags = new Map<string, Map<StoredText, TagEntry>>()
  private readonly claims = new Map<string, Claim>()
  private readonly recent = new Array<Claim | undefined>(RECENT_SLOTS).fill(undefined)
  private nextId: number

  constructor(private firstId = 0) {
    this.nextId = firstId
  }

  type(name: string): WorkCounter {
    return counterIn(this.types, name)
  }

  tag(type: string, value: StoredText): TagEntry {
    let values = this.tags.get(type)
    if (!values) this.tags.set(detached(type), (values = new Map<StoredText, TagEntry>()))
    const known = values.get(value)
    if (known) return known
    const [storedType, storedValue] = [interned(type), detached(value)]
    const tag = {
      id: this.nextId++,
      type: this.type(restore(type)),
      value: restore(value),
      storedType,
      storedValue,
      works: 0,
    }
    values.set(storedValue, tag)
    return tag
  }

  /** The claim whose members are this part of the line. A glance at some characters finds most, without hashing all. */
  knownClaim(line: string, start: number, end: number): Claim | undefined {
    let slot = end - start
    for (let at = end - 1; at > start; at -= GLANCE_STEP) slot = (slot * 31 + line.charCodeAt(at)) & (RECENT_SLOTS - 1)
    const [members, recent] = [line.slice(start, end), this.recent[slot]]
    return recent?.members === members ? recent : (this.recent[slot] = this.claims.get(members))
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
      members: detached(members),
      rule: this.rules.get(id)!,
      pack: counterIn(this.packs, pack),
      tag: this.tag(store(type), store(value)),
      field: SUBJECT_FIELDS.find((name) => name === field) ?? store(field),
      reason,
      lot: undefined,
    }
    this.claims.set(claim.members, claim)
    return claim
  }

  /** Call it between works, as the entries of one work are compared by identity. */
  trim(): void {
    if (this.nextId - this.firstId < MOST_ENTRIES) return
    this.firstId = this.nextId
    this.tags.clear()
    this.claims.clear()
    this.recent.fill(undefined)
  }
}

function counterIn(counters: Map<string, WorkCounter>, name: string): WorkCounter {
  if (!counters.has(name)) counters.set(name, new WorkCounter(name))
  return counters.get(name)!
}
