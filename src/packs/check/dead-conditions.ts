import {isOnEditions} from '../../kit/fields.js'
import {
  type ConditionNode,
  type Counted,
  type CountNode,
  type ResolvedRule,
  type RuleMatcher,
  walker,
} from '../../kit/rules/tree.js'
import {canHold, type Claim, implies, NEVER} from './bounds.js'
import type {MatcherProver, Obstacle} from './dead-matchers.js'

/** Turns "more than" into "at least". It is far below the gap between any two shares. */
const SLIVER = 1e-9

/** Puts a rule's conditions as claims about counts, and gathers what is known of those counts once the rule matches. */
class RuleClaims {
  readonly facts: Claim[] = []
  readonly of = walker<Claim>((node, parts) => this.claimOf(node, parts))
  /** Signals and contexts go by what they are, as a pack's own may hide a shared one of the same name. */
  private readonly numbers = new Map<object, number>()
  private readonly known = new Set<string>()

  constructor(
    private readonly rule: RuleMatcher,
    private readonly prover: MatcherProver,
  ) {}

  private claimOf(node: ConditionNode, parts: Claim[]): Claim {
    switch (node.kind) {
      case 'all':
        return {all: parts}
      case 'any':
        return {any: parts}
      case 'not':
        return {not: parts[0]!}
      case 'count':
        return this.ofCount(node)
      case 'weigh':
        return {quantity: this.nameOf(node), least: 1}
      case 'context': {
        // One name for the whole context, so that a clash between two uses of it shows without a search of its parts.
        const holds = {quantity: this.nameOf(node), least: 1}
        this.facts.unshift(implies(holds, parts[0]!), implies(parts[0]!, holds))
        return holds
      }
      default: {
        const quantity = this.subjectsOf(node.counted)
        const claim = {quantity: `${node.kind} ${quantity}`, least: 1}
        this.facts.push(implies(claim, {quantity, least: 1}))
        return claim
      }
    }
  }

  private nameOf(definition: object): string {
    if (!this.numbers.has(definition)) this.numbers.set(definition, this.numbers.size)
    return `#${this.numbers.get(definition)}`
  }

  private ofCount({unit, counted, least, most, exceeds, share}: CountNode): Claim {
    // Nothing is known of the editions but what the conditions claim.
    const quantityOf = (each: readonly Counted[]): string =>
      unit === 'subjects'
        ? this.subjectsOf(each)
        : `editions ${each
            .map((one) => this.keyOf(one))
            .sort()
            .join(' ')}`
    const quantity = quantityOf(counted)
    const claims: Claim[] = [{quantity, least}]
    if (most < Infinity) claims.push({not: {quantity, least: most + 1}})
    if (share) {
      const part = `${quantity} / ${quantityOf(share.whole)}`
      const [some, someShare] = [
        {quantity, least: 1},
        {quantity: part, least: SLIVER},
      ]
      claims.push({quantity: part, least: share.least})
      if (share.most < Infinity) claims.push({not: {quantity: part, least: share.most + SLIVER}})
      this.facts.push(implies(some, someShare), implies(someShare, some))
    }
    if (exceeds) {
      const [rival, {times}] = [quantityOf(exceeds.rival), exceeds]
      claims.push(rival === quantity && times >= 1 ? NEVER : {quantity: `${quantity} > ${times} ${rival}`, least: 1})
    }
    return {all: claims}
  }

  private keyOf(counted: Counted): string {
    if (counted.kind === 'signal') return this.nameOf(counted.match)
    if (counted.kind === 'rule') return this.nameOf(counted.rule)
    if (counted.kind === 'tag') return this.nameOf(counted.rules)
    return counted.kind === 'support' ? this.nameOf(counted.rulesByTag) : counted.name
  }

  private subjectsOf(counted: readonly Counted[]): string {
    return counted
      .map((each) => {
        const quantity = this.keyOf(each)
        if (!this.known.has(quantity)) this.learnAbout(each, quantity)
        this.known.add(quantity)
        return quantity
      })
      .sort()
      .join(' ')
  }

  private learnAbout(counted: Counted, quantity: string): void {
    if (counted.kind === 'signal' && this.prover.obstacleTo(counted.match, counted.scope, counted.field)) {
      this.facts.push({not: {quantity, least: 1}})
    } else if (this.isMatchAmong(counted)) {
      this.facts.unshift({quantity, least: 1}, {quantity: `here ${quantity}`, least: 1})
    }
  }

  /** Whether every subject that the rule matches is among those counted. */
  private isMatchAmong(counted: Counted): boolean {
    const {tag, field, match, scope} = this.rule
    if (counted.kind === 'rule') return counted.rule === this.rule
    if (counted.kind === 'all') return field === 'subjects'
    if (counted.kind === 'signal') {
      const isSame = counted.field === field && scope.signal(counted.name)?.definition.match === counted.match
      return isSame && Boolean(this.prover.obstacleTo({...match, except: {signal: [counted.name]}}, scope, field))
    }
    const isOwnTag = counted.kind === 'support' || (counted.kind === 'tag' && counted.tag === tag)
    return isOwnTag && !isOnEditions(field) && field !== 'title'
  }
}

/** The first of a rule's conditions that no work which the rule matches can pass, with those before it. */
export function conditionObstacle(resolved: ResolvedRule, prover: MatcherProver): Obstacle | undefined {
  if (!resolved.matcher) return undefined
  const claims = new RuleClaims(resolved.matcher, prover)
  const conditions = (['when', 'needs', 'unless'] as const).flatMap((key) =>
    resolved[key].map((node, at) => ({key, at, claim: key === 'unless' ? {not: claims.of(node)} : claims.of(node)})),
  )
  const canAllHold = (some: typeof conditions): boolean =>
    canHold({all: [...some.map(({claim}) => claim), ...claims.facts]})
  if (canAllHold(conditions)) return undefined

  const first = conditions.find((_condition, at) => !canAllHold(conditions.slice(0, at + 1)))!
  const {key, at} = first
  const when = canAllHold([first]) ? 'its other conditions are met' : 'the rule matches'
  const written = JSON.stringify(resolved.rule[key]![at])
  return {
    place: `/${key}/${at}`,
    cause: `${written} under "${key}" ${key === 'unless' ? 'always' : 'never'} holds when ${when}`,
    cure: 'Correct the condition, or take it out.',
  }
}
