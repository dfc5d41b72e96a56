import type {Kit, RulesFile, Tag, Work} from '@tags-bot/sdk'

import {cached} from './cache.js'
import {cleaner} from './cleaner.js'
import {ConditionCompiler} from './conditions.js'
import type {Reading} from './reading.js'
import {RuleSet} from './rule-set.js'
import {Scope} from './scope.js'
import {SHARED_DEFINITIONS} from './shared/index.js'
import {lookUp, titleCase} from './spelling.js'
import {parseSubject} from './subject.js'
import type {Vocabulary} from './vocabulary.js'
import {WorkReader} from './work-reader.js'

/** As many as fit in one of V8's small integers. */
const OWNER_BITS = 30

/** One kit serves all the packs of a run, which is how they share the work of parsing and matching. */
export class HostKit implements Kit {
  private readonly reader: WorkReader
  private readonly conditions: ConditionCompiler
  private readonly shared = new Scope(SHARED_DEFINITIONS)
  private ruleSets = 0
  readonly subjectsOf: (work: Work) => readonly Reading[]

  constructor(readonly vocabulary: Vocabulary) {
    this.reader = new WorkReader(vocabulary)
    this.conditions = new ConditionCompiler(this.reader)
    this.subjectsOf = this.readerOf('subjects')
  }

  // Arrow functions, so that a pack can take them out of the kit.
  readonly parseSubject = cached(parseSubject)
  readonly findTag = (type: string, name: string): Tag | undefined => this.vocabulary.find(type, name)
  readonly cached = <Result>(compute: (text: string) => Result): ((text: string) => Result) => cached(compute)
  readonly cleaner = cleaner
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
  compileRules(files: readonly RulesFile[], defaultType?: string): RuleSet {
    const machinery = {reader: this.reader, conditions: this.conditions, bit: 1 << (this.ruleSets++ % OWNER_BITS)}
    return new RuleSet(files, defaultType, new Scope(files, this.shared), machinery)
  }
}
