import type {Matcher} from '@tags-bot/sdk'

import {listsNamedIn} from '../contexts/phrases.js'
import type {Scope} from '../contexts/scope.js'
import {PLACEMENTS} from '../matching/phrase-index.js'
import {tagId, type Vocabulary} from '../vocabulary.js'
import {
  type ConditionNode,
  conditionsOf,
  type Counted,
  countedBy,
  type FieldMatcher,
  matchersOf,
  type ResolvedRule,
  walker,
} from './tree.js'

interface ConditionHash {
  hash: string
  /** What these stand for differs by the rule that asks, so they are hashed with that. */
  supports: Counted[]
}

/** Hashes each rule together with all that it names, however indirectly, and with nothing that it does not. */
export class RuleHashes {
  private readonly known = new Map<Matcher, string>()
  private readonly ofCondition: (node: ConditionNode) => ConditionHash

  /** `hash` is handed in, as the kit imports no library. */
  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly hash: (data: unknown) => string,
  ) {
    // A condition's own numbers are in the JSON of its rule or its context.
    this.ofCondition = walker<ConditionHash>((node, parts) => {
      const counted = countedBy(node)
      const definition = node.kind === 'context' && node.definition
      const supports = [...counted.filter(({kind}) => kind === 'support'), ...parts.flatMap((part) => part.supports)]
      return {
        hash: hash([definition, parts.map((part) => part.hash), this.ofCounted(counted)]),
        supports: [...new Set(supports)],
      }
    })
  }

  of(resolved: ResolvedRule): string {
    const {description: _wording, ...rule} = resolved.rule
    const conditions = conditionsOf(resolved).map(this.ofCondition)
    const named = conditions.map(({hash, supports}) => [
      hash,
      this.ofCounted(supports, tagId({type: rule.type, slug: rule.tag!})),
    ])
    return this.hash([rule, resolved.matcher && this.ofMatcher(resolved.matcher.match, resolved.matcher.scope), named])
  }

  /** A rule's id counts, as its weight goes by that. */
  private ofCounted(counted: readonly Counted[], tag?: string): string[][] {
    const hashOf = ({id = '', field, match, scope}: FieldMatcher & {id?: string}): string =>
      `${id} ${field} ${this.ofMatcher(match, scope)}`
    return counted.map((each) => matchersOf(each, tag).map(hashOf))
  }

  private inPhrases(phrases: readonly string[], scope: Scope): string[] {
    return [...new Set(phrases.flatMap(listsNamedIn))].map((name) => {
      const list = scope.list(name) ?? []
      return this.hash([list, this.inPhrases(list, scope)])
    })
  }

  private ofMatcher(matcher: Matcher, scope: Scope): string {
    if (this.known.has(matcher)) return this.known.get(matcher)!
    const hash = this.hash([
      matcher,
      this.inPhrases(
        PLACEMENTS.flatMap((placement) => matcher[placement] ?? []),
        scope,
      ),
      (matcher.signal ?? [])
        .map((name) => scope.requireSignal(name))
        .map((signal) => this.ofMatcher(signal.definition.match, signal.scope)),
      (matcher.tag ?? [])
        .flatMap((id) => this.vocabulary.findById(id) ?? [])
        .map((tag) => `${tagId(tag)} ${tag.label} ${tag.key}`),
      [matcher.with, matcher.except].map((part) => part && this.ofMatcher(part, scope)),
    ])
    this.known.set(matcher, hash)
    return hash
  }
}
