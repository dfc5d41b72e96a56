import type {Kit, RulesFile, Tag, Work} from '@tags-bot/sdk'

import {cleaner} from './cleaner.js'
import {RuleSyntaxError} from './contexts/phrases.js'
import {editionValues} from './editions.js'
import {cached} from './lookup/cache.js'
import type {Reading} from './matching/reading.js'
import {WorkReader} from './matching/work-reader.js'
import type {SharedContexts} from './rules/conditions.js'
import {resolveRules} from './rules/resolve.js'
import {RuleSet, type RuleSetOptions} from './rules/rule-set.js'
import {lookUp, titleCase} from './subject/spelling.js'
import {parseSubject} from './subject/subject.js'
import type {Vocabulary} from './vocabulary.js'

/** As many as fit in one of V8's small integers. */
const OWNER_BITS = 30

/** One kit serves all the packs of a run, which is how they share the work of parsing and matching. */
export class HostKit implements Kit {
  private readonly reader: WorkReader
  private readonly contexts: SharedContexts = new Map()
  private ruleSets = 0
  readonly subjectsOf: (work: Work) => readonly Reading[]

  constructor(readonly vocabulary: Vocabulary) {
    this.reader = new WorkReader(vocabulary)
    this.subjectsOf = this.readerOf('subjects')
  }

  // Arrow functions, so that a pack can take them out of the kit.
  readonly parseSubject = cached(parseSubject)
  readonly findTag = (type: string, name: string): Tag | undefined => this.vocabulary.find(type, name)
  readonly cached = cached
  readonly cleaner = cleaner
  readonly editionValues = editionValues
  readonly lookUp = lookUp
  readonly titleCase = titleCase

  /** Gives a field's distinct entries. They are parsed once for a work, however many ask. */
  readerOf(name: string): (work: Work) => readonly Reading[] {
    const field = this.reader.stored(name)
    return (work) => {
      this.reader.take(work)
      return field.readings()
    }
  }

  /** The files must have passed `ruleProblems`. Compile every pack before the first work is classified. */
  compileRules(files: readonly RulesFile[], defaultType?: string, options: RuleSetOptions = {}): RuleSet {
    const {rules, faults} = resolveRules(files, defaultType)
    if (faults[0]) throw new RuleSyntaxError(faults[0].cause, faults[0].cure)
    const {reader, vocabulary, contexts} = this
    return new RuleSet(rules, {reader, vocabulary, contexts, bit: 1 << (this.ruleSets++ % OWNER_BITS)}, options)
  }
}
