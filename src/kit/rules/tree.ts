// A pack's rules with every name looked up. `resolve.ts` alone reads a condition's JSON; all other code walks this tree.
import type {Context, Matcher} from '@tags-bot/sdk'

import type {Scope} from '../contexts/scope.js'
import type {TypedRule} from './rules.js'

/** A matcher, the field that it looks at, and the scope in which its lists and signals are looked up. */
export interface FieldMatcher {
  field: string
  match: Matcher
  scope: Scope
}

/** A rule that has a match and a tag. */
export interface RuleMatcher extends FieldMatcher {
  id: string
  type: string
  tag: string
}

/** The rules that `support` stands for, by TYPE:SLUG. */
export type RulesByTag = ReadonlyMap<string, readonly RuleMatcher[]>

/** What is counted. `name` is as it was written. */
export type Counted = {name: string} & (
  | ({kind: 'signal'; description: string; isBuiltIn: boolean} & FieldMatcher)
  | {kind: 'rule'; rule: RuleMatcher}
  | {kind: 'tag'; tag: string; rules: readonly RuleMatcher[]}
  /** The rules for the tag of whichever rule asks. */
  | {kind: 'support'; rulesByTag: RulesByTag}
  /** All of the work's subjects, or all of its editions. */
  | {kind: 'all'}
  /** The editions with any value in these fields. */
  | {kind: 'fields'; fields: readonly string[]}
)

export interface CountNode {
  kind: 'count'
  unit: 'subjects' | 'editions'
  /** A subject or an edition that is several of these counts once. */
  counted: Counted[]
  least: number
  most: number
  /** The count must be over that of the rival, multiplied by `times`. */
  exceeds: {rival: Counted[]; times: number} | undefined
  share: {whole: Counted[]; least: number; most: number} | undefined
}

/** One thing that speaks for or against what is weighed. */
export type Term = {weight: number; atMost: number; tags: readonly string[] | undefined} & (
  | {kind: 'count'; counted: Counted[]}
  | {kind: 'rivals'; rivals: Extract<Counted, {kind: 'tag'}>[]; isWithinType: boolean}
  | {kind: 'if'; condition: ConditionNode}
)

export interface WeighNode {
  kind: 'weigh'
  counted: Counted[]
  /** What a subject weighs, by the id of the rule that matches it, or that id's end. */
  weights: Readonly<Record<string, number>>
  for: Term[]
  against: Term[]
}

export interface ContextNode {
  kind: 'context'
  definition: Context
  isBuiltIn: boolean
  when: ConditionNode
}

/** Where something was written: the position of its file among the pack's, and a JSON pointer into that. */
export interface Place {
  file: number
  pointer: string
}

export type ConditionNode = {place?: Place} & (
  | {kind: 'all' | 'any'; parts: ConditionNode[]}
  | {kind: 'not'; part: ConditionNode}
  | {kind: 'here' | 'elsewhere' | 'in_title'; counted: Counted[]}
  | ContextNode
  | CountNode
  | WeighNode
)

export interface ResolvedRule {
  rule: TypedRule
  place: Place
  /** Not set for a rule that the pack's code carries out. */
  matcher: RuleMatcher | undefined
  when: ConditionNode[]
  needs: ConditionNode[]
  unless: ConditionNode[]
}

export function conditionsOf({when, needs, unless}: ResolvedRule): ConditionNode[] {
  return [...when, ...needs, ...unless]
}

export function termsOf(node: WeighNode): Term[] {
  return [...node.for, ...node.against]
}

/** The conditions directly beneath this one. */
function partsOf(node: ConditionNode): ConditionNode[] {
  if ('parts' in node) return node.parts
  if (node.kind === 'weigh') return termsOf(node).flatMap((term) => (term.kind === 'if' ? term.condition : []))
  return node.kind === 'not' ? [node.part] : node.kind === 'context' ? [node.when] : []
}

/** All that this condition itself counts. */
export function countedBy(node: ConditionNode): Counted[] {
  if (node.kind === 'count') return [...node.counted, ...(node.exceeds?.rival ?? []), ...(node.share?.whole ?? [])]
  if (node.kind !== 'weigh') return 'counted' in node ? node.counted : []
  const inTerm = (term: Term): Counted[] =>
    term.kind === 'count' ? term.counted : term.kind === 'if' ? [] : term.rivals
  return [...node.counted, ...termsOf(node).flatMap(inTerm)]
}

/** The matchers behind a name. Those of `support` depend on the tag of the rule that asks, as TYPE:SLUG. */
export function matchersOf(counted: Counted, tagId = ''): readonly FieldMatcher[] {
  if (counted.kind === 'support') return counted.rulesByTag.get(tagId) ?? []
  if (counted.kind === 'tag') return counted.rules
  return counted.kind === 'rule' ? [counted.rule] : counted.kind === 'signal' ? [counted] : []
}

/**
 * The one way to walk conditions. `combine` gets a condition and the results for its parts, and is called once for
 * each, however many rules name it.
 */
export function walker<Result>(
  combine: (node: ConditionNode, parts: Result[]) => Result,
): (node: ConditionNode) => Result {
  const known = new WeakMap<ConditionNode, Result>()
  const walk = (node: ConditionNode): Result => {
    if (!known.has(node)) known.set(node, combine(node, partsOf(node).map(walk)))
    return known.get(node)!
  }
  return walk
}

/** Tells whether a condition, or any beneath it, passes the test. */
export function finder(test: (node: ConditionNode) => boolean): (node: ConditionNode) => boolean {
  return walker<boolean>((node, parts) => parts.includes(true) || test(node))
}
