import type {Matcher} from '@tags-bot/sdk'

import {cached} from './cache.js'
import {PhraseIndex, PLACEMENTS} from './phrase-index.js'
import {spellingsOf} from './phrases.js'
import type {Scope} from './scope.js'
import {ParsedSubject} from './subject.js'
import type {Vocabulary} from './vocabulary.js'

const NO_HITS: readonly number[] = []

/** A subject, and what it matches. */
export class Reading extends ParsedSubject {
  /** The ids of the watched matchers that it meets, in rising order. */
  hits = NO_HITS
  /** The bits of the rule sets that have a rule among them. */
  owners = 0
}

interface CompiledMatcher {
  id: number
  owners: number
  patterns: RegExp[]
  /** The keys and names of existing tags. */
  tags: string[]
  signals: CompiledMatcher[]
  with: CompiledMatcher | undefined
  except: CompiledMatcher | undefined
  /** The last round in which one of its phrases was found, in which it was judged, and in which it was met. */
  foundIn: number
  judgedIn: number
  metIn: number
}

/** The matchers of all packs for one field, so that each subject is parsed and matched once for all of them. */
export class FieldIndex {
  private readonly phrases = new PhraseIndex()
  private readonly compiled = new Map<Matcher, CompiledMatcher>()
  private readonly byId: CompiledMatcher[] = []
  /** By the id of a phrase: the watched matchers that may be met when it is found. */
  private readonly triggered: CompiledMatcher[][] = []
  /** Those that no phrase announces, and that every subject must be tried on. */
  private readonly alwaysTried: CompiledMatcher[] = []
  private readonly watched = new Set<CompiledMatcher>()
  /** Counts the subjects matched. Marking matchers with it spares clearing them for each. */
  private round = 0
  read = cached((raw) => this.match(raw))

  constructor(private readonly vocabulary: Vocabulary) {}

  get size(): number {
    return this.byId.length
  }

  /** Returns the id under which readings will report this matcher. `owner` is the bit of the rule set that asks. */
  watch(matcher: Matcher, scope: Scope, owner = 0): number {
    const compiled = this.compile(matcher, scope)
    if (!this.watched.has(compiled)) {
      compiled.owners |= owner
      this.watched.add(compiled)
      this.addTriggers(compiled, compiled)
      this.read = cached((raw) => this.match(raw))
    }
    return compiled.id
  }

  private addTriggers(source: CompiledMatcher, target: CompiledMatcher): void {
    this.triggered[source.id]!.push(target)
    if (source.patterns.length + source.tags.length > 0) this.alwaysTried.push(target)
    for (const signal of source.signals) this.addTriggers(signal, target)
  }

  private compile(matcher: Matcher, scope: Scope): CompiledMatcher {
    const known = this.compiled.get(matcher)
    if (known) return known

    const id = this.triggered.push([]) - 1
    for (const placement of PLACEMENTS) {
      for (const phrase of matcher[placement] ?? []) {
        for (const spelling of spellingsOf(phrase, scope.list)) this.phrases.add(spelling, placement, id)
      }
    }
    const compiled: CompiledMatcher = {
      id,
      owners: 0,
      patterns: (matcher.pattern ?? []).map((source) => new RegExp(source, 'u')),
      tags: (matcher.tag ?? []).flatMap((name) => {
        const tag = this.vocabulary.findById(name)
        return tag ? [tag.slug, tag.label, ...(tag.key ? [tag.key] : [])] : []
      }),
      signals: (matcher.signal ?? []).map((name) => {
        const signal = scope.requireSignal(name)
        return this.compile(signal.definition.match, signal.scope)
      }),
      with: matcher.with && this.compile(matcher.with, scope),
      except: matcher.except && this.compile(matcher.except, scope),
      foundIn: 0,
      judgedIn: 0,
      metIn: 0,
    }
    this.compiled.set(matcher, (this.byId[id] = compiled))
    return compiled
  }

  private match(raw: string): Reading {
    const reading = new Reading(raw)
    const found = this.phrases.find(reading)
    this.round++
    for (const id of found) this.byId[id]!.foundIn = this.round
    for (const id of found) for (const matcher of this.triggered[id]!) this.tryMatcher(matcher, reading)
    for (const matcher of this.alwaysTried) this.tryMatcher(matcher, reading)
    return reading
  }

  private tryMatcher(matcher: CompiledMatcher, reading: Reading): void {
    if (!this.meets(matcher, reading) || reading.hits.includes(matcher.id)) return
    let position = 0
    while (position < reading.hits.length && reading.hits[position]! < matcher.id) position++
    reading.hits = reading.hits.toSpliced(position, 0, matcher.id)
    reading.owners |= matcher.owners
  }

  private meets(matcher: CompiledMatcher, reading: Reading): boolean {
    if (matcher.judgedIn !== this.round) {
      matcher.judgedIn = this.round
      const isMet =
        this.isListed(matcher, reading) &&
        (!matcher.with || this.meets(matcher.with, reading)) &&
        !(matcher.except && this.meets(matcher.except, reading))
      if (isMet) matcher.metIn = this.round
    }
    return matcher.metIn === this.round
  }

  private isListed(matcher: CompiledMatcher, reading: Reading): boolean {
    if (matcher.foundIn === this.round) return true
    for (const signal of matcher.signals) if (this.meets(signal, reading)) return true
    for (const pattern of matcher.patterns) if (pattern.test(reading.plain)) return true
    return matcher.tags.length > 0 && matcher.tags.includes(reading.raw)
  }
}
