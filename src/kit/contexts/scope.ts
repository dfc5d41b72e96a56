import type {Context, Signal} from '@tags-bot/sdk'

import {BUILT_IN_DEFINITIONS} from './built-in/index.js'
import type {Definitions} from './definitions.js'
import {type ListLookup, RuleSyntaxError} from './phrases.js'

/** A definition, and the scope in which the names inside it are looked up. */
export interface Scoped<Definition> {
  definition: Definition
  scope: Scope
}

/** The names that a pack's rules can use. Its own hide the shared ones, so a new shared name never breaks a pack. */
export class Scope {
  private readonly lists: Map<string, string[]>
  private readonly signals: Map<string, Signal>
  private readonly contexts: Map<string, Context>
  /** By `rule:ID`. */
  private readonly ruleMatches = new Map<string, Signal>()

  constructor(
    files: readonly Definitions[],
    private readonly outer?: Scope,
  ) {
    this.lists = new Map(files.flatMap((file) => Object.entries(file.lists ?? {})))
    this.signals = new Map(files.flatMap((file) => Object.entries(file.signals ?? {})))
    this.contexts = new Map(files.flatMap((file) => Object.entries(file.contexts ?? {})))
    for (const {id, match, field} of files.flatMap((file) => file.rules ?? [])) {
      // A copy, so that two rules built from one matcher object are still told apart.
      if (match) this.ruleMatches.set(`rule:${id}`, {match: {...match}, field})
    }
  }

  readonly list: ListLookup = (name) => this.lists.get(name) ?? this.outer?.list(name)

  signal(name: string): Scoped<Signal> | undefined {
    const definition = this.signals.get(name)
    return definition ? {definition, scope: this} : this.outer?.signal(name)
  }

  context(name: string): Scoped<Context> | undefined {
    const definition = this.contexts.get(name)
    if (definition) return {definition, scope: this}
    return this.signals.has(name) ? undefined : this.outer?.context(name)
  }

  /** What a matcher's `signal` names: a signal, or the match of one of the pack's rules. */
  signalOrRule(name: string): Scoped<Signal> | undefined {
    const definition = this.ruleMatches.get(name)
    return definition ? {definition, scope: this} : this.signal(name)
  }

  requireSignal(name: string): Scoped<Signal> {
    const signal = this.signalOrRule(name)
    if (signal) return signal
    const cure = name.startsWith('rule:') ? 'Name a rule that has a match.' : 'Define it under "signals".'
    throw new RuleSyntaxError(`there is no signal "${name}"`, cure, {kind: 'signal', name})
  }

  names(kind: 'list' | 'signal' | 'context'): string[] {
    const own = {list: [this.lists], signal: [this.signals, this.ruleMatches], context: [this.contexts]}[kind]
    return [...own.flatMap((definitions) => [...definitions.keys()]), ...(this.outer?.names(kind) ?? [])]
  }
}

/** The outer scope of every pack. */
export const BUILT_IN = new Scope(BUILT_IN_DEFINITIONS)
