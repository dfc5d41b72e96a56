import type {Matcher} from '@tags-bot/sdk'

import {cached} from './cache.js'
import {PhraseIndex, PLACEMENTS} from './phrase-index.js'
import {spellingsOf} from './phrases.js'
import type {Scope} from './scope.js'
import {ParsedSubject} from './subject.js'
import type {Vocabulary} from './vocabulary.js'

/** One subject, and the ids of the watched matchers that it meets, in rising order. */
export interface Reading {
  readonly subject: ParsedSubject
  readonly hits: readonly number[]
}

interface CompiledMatcher {
  id: number
  patterns: RegExp[]
  /** The keys and names of existing tags. */
  tags: string[]
  signals: CompiledMatcher[]
  with: CompiledMatcher | undefined
  except: CompiledMatcher | undefined
}

const NO_HITS: readonly number[] = []

function meets(matcher: CompiledMatcher, subject: ParsedSubject, found: readonly number[]): boolean {
  const isListed =
    found.includes(matcher.id) ||
    matcher.signals.some((signal) => meets(signal, subject, found)) ||
    matcher.patterns.some((pattern) => pattern.test(subject.plain)) ||
    matcher.tags.includes(subject.raw)
  return (
    isListed &&
    (!matcher.with || meets(matcher.with, subject, found)) &&
    !(matcher.except && meets(matcher.except, subject, found))
  )
}

/** The matchers of all packs for one field, so that each subject is parsed and matched once for all of them. */
export class FieldIndex {
  private readonly phrases = new PhraseIndex()
  private readonly compiled = new Map<Matcher, CompiledMatcher>()
  /** By the id of a phrase: the watched matchers that may be met when it is found. */
  private readonly triggered: CompiledMatcher[][] = []
  /** Those that no phrase announces, and that every subject must be tried on. */
  private readonly alwaysTried: CompiledMatcher[] = []
  private readonly watched = new Set<CompiledMatcher>()
  read = cached((raw) => this.match(raw))

  constructor(private readonly vocabulary: Vocabulary) {}

  /** Returns the id under which readings will report this matcher. */
  watch(matcher: Matcher, scope: Scope): number {
    const compiled = this.compile(matcher, scope)
    if (!this.watched.has(compiled)) {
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
    }
    this.compiled.set(matcher, compiled)
    return compiled
  }

  private match(raw: string): Reading {
    const subject = new ParsedSubject(raw)
    const found = this.phrases.find(subject)
    const hits: number[] = []
    const tryMatcher = (matcher: CompiledMatcher): void => {
      if (!hits.includes(matcher.id) && meets(matcher, subject, found)) hits.push(matcher.id)
    }
    for (const id of found) this.triggered[id]!.forEach(tryMatcher)
    this.alwaysTried.forEach(tryMatcher)
    return {subject, hits: hits.length > 0 ? hits.sort((a, b) => a - b) : NO_HITS}
  }
}
