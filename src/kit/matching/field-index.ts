import type {Matcher} from '@tags-bot/sdk'

import {withGarbledSpellings} from '../contexts/garbled-words.js'
import {spellingsOf} from '../contexts/phrases.js'
import type {Scope} from '../contexts/scope.js'
import {ABSENT, TextTable} from '../lookup/text-table.js'
import {ParsedSubject} from '../subject/subject.js'
import type {Vocabulary} from '../vocabulary.js'
import {NO_PATTERN, notePattern, noteSubject, patternId} from './match-trace.js'
import {PhraseIndex, PLACEMENTS} from './phrase-index.js'
import {Reading, recordOf} from './reading.js'

/** The endless tail of subjects that come once fills any table, so past either of these it starts afresh. */
const MOST_REMEMBERED = 2 ** 17
const MOST_CELLS = 2 ** 22

interface CompiledMatcher {
  id: number
  owners: number
  patterns: {expression: RegExp; id: number}[]
  /** The keys and names of existing tags. */
  tags: string[]
  signals: CompiledMatcher[]
  with: CompiledMatcher | undefined
  except: CompiledMatcher | undefined
  /** The last round in which one of its phrases was found, and in which it was tried as a hit, judged, and met. */
  foundIn: number
  triedIn: number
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
  /** The same for matchers of a diagnostic field, which few subjects go to. */
  private readonly triedOnDiagnostics: CompiledMatcher[] = []
  private readonly watched = new Set<CompiledMatcher>()
  /** Counts the subjects matched. Marking matchers with it spares clearing them for each. */
  private round = 0
  private remembered = new TextTable()

  constructor(private readonly vocabulary: Vocabulary) {}

  get size(): number {
    return this.byId.length
  }

  /** Returns the id under which readings will report this matcher. `owner` is the bit of the rule set that asks. */
  watch(matcher: Matcher, scope: Scope, owner = 0, isForDiagnostics = false): number {
    const compiled = this.compile(matcher, scope)
    if (this.watched.has(compiled) && (compiled.owners & owner) === owner) return compiled.id
    compiled.owners |= owner
    if (!this.watched.has(compiled))
      this.addTriggers(compiled, compiled, isForDiagnostics ? this.triedOnDiagnostics : this.alwaysTried)
    this.watched.add(compiled)
    if (this.remembered.size > 0) this.remembered = new TextTable()
    return compiled.id
  }

  read(raw: string): Reading {
    const table = this.remembered
    let record = table.find(raw)
    if (record === ABSENT) {
      record = table.add(this.match(raw))
      if (table.size === MOST_REMEMBERED || record > MOST_CELLS) this.remembered = new TextTable()
    }
    return new Reading(raw, table.cells, record)
  }

  private addTriggers(source: CompiledMatcher, target: CompiledMatcher, tried: CompiledMatcher[]): void {
    this.triggered[source.id]!.push(target)
    if (source.patterns.length + source.tags.length > 0) tried.push(target)
    for (const signal of source.signals) this.addTriggers(signal, target, tried)
  }

  private compile(matcher: Matcher, scope: Scope): CompiledMatcher {
    const known = this.compiled.get(matcher)
    if (known) return known

    const id = this.triggered.push([]) - 1
    for (const placement of PLACEMENTS) {
      for (const phrase of matcher[placement] ?? []) {
        const spellings = withGarbledSpellings(spellingsOf(phrase, scope.list))
        for (const spelling of spellings) this.phrases.add(spelling, placement, id)
      }
    }
    const compiled: CompiledMatcher = {
      id,
      owners: 0,
      patterns: (matcher.pattern ?? []).map((source) => ({expression: new RegExp(source, 'u'), id: patternId(source)})),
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
      triedIn: 0,
      judgedIn: 0,
      metIn: 0,
    }
    this.compiled.set(matcher, (this.byId[id] = compiled))
    return compiled
  }

  private match(raw: string): number[] {
    noteSubject(raw)
    const subject = new ParsedSubject(raw)
    const items = subject.items()
    const hits = items
      ? [...new Set([subject, ...items].flatMap((each) => this.hitsOf(each)))].sort((a, b) => a - b)
      : this.hitsOf(subject)
    notePattern(NO_PATTERN)
    let owners = 0
    for (const id of hits) owners |= this.byId[id]!.owners
    return recordOf(subject, owners, hits)
  }

  private hitsOf(subject: ParsedSubject): number[] {
    const found = this.phrases.find(subject)
    const hits: number[] = []
    this.round++
    for (const id of found) this.byId[id]!.foundIn = this.round
    for (const id of found) for (const matcher of this.triggered[id]!) this.tryMatcher(matcher, subject, hits)
    for (const matcher of this.alwaysTried) this.tryMatcher(matcher, subject, hits)
    if (subject.diagnostic) for (const matcher of this.triedOnDiagnostics) this.tryMatcher(matcher, subject, hits)
    return hits
  }

  private tryMatcher(matcher: CompiledMatcher, subject: ParsedSubject, hits: number[]): void {
    if (matcher.triedIn === this.round) return
    matcher.triedIn = this.round
    if (!this.meets(matcher, subject)) return
    let position = hits.push(matcher.id) - 1
    for (; position > 0 && hits[position - 1]! > matcher.id; position--) hits[position] = hits[position - 1]!
    hits[position] = matcher.id
  }

  private meets(matcher: CompiledMatcher, subject: ParsedSubject): boolean {
    if (matcher.judgedIn !== this.round) {
      matcher.judgedIn = this.round
      const isMet =
        this.isListed(matcher, subject) &&
        (!matcher.with || this.meets(matcher.with, subject)) &&
        !(matcher.except && this.meets(matcher.except, subject))
      if (isMet) matcher.metIn = this.round
    }
    return matcher.metIn === this.round
  }

  private isListed(matcher: CompiledMatcher, subject: ParsedSubject): boolean {
    if (matcher.foundIn === this.round) return true
    for (const signal of matcher.signals) if (this.meets(signal, subject)) return true
    for (const {expression, id} of matcher.patterns) {
      notePattern(id)
      if (expression.test(subject.plain)) return true
    }
    return matcher.tags.length > 0 && matcher.tags.includes(subject.raw)
  }
}
