/** A claim about numbers that are never negative, such as counts. */
export type Claim = {all: Claim[]} | {any: Claim[]} | {not: Claim} | Bound

interface Bound {
  quantity: string
  /** The quantity is at least this. */
  least: number
}

type Ranges = ReadonlyMap<string, {least: number; below: number}>

/** Of the parts of claims that one search looks at. */
const MOST_EFFORT = 200_000
const ANY_VALUE = {least: 0, below: Infinity}

export const NEVER: Claim = {any: []}

export function implies(premise: Claim, conclusion: Claim): Claim {
  return {any: [{not: premise}, conclusion]}
}

/** What is left of the claim, or of its opposite, within these ranges. Only bounds stay under a `not`. */
function simplify(claim: Claim, ranges: Ranges, wanted = true): Claim | boolean {
  if ('not' in claim) return simplify(claim.not, ranges, !wanted)
  if ('quantity' in claim) {
    const {least, below} = ranges.get(claim.quantity) ?? ANY_VALUE
    if (least >= claim.least) return wanted
    if (below <= claim.least) return !wanted
    return wanted ? claim : {not: claim}
  }
  const needsEach = 'all' in claim === wanted
  const parts: Claim[] = []
  for (const part of 'all' in claim ? claim.all : claim.any) {
    const rest = simplify(part, ranges, wanted)
    if (rest === !needsEach) return rest
    if (typeof rest !== 'boolean') parts.push(...(needsEach && 'all' in rest ? rest.all : [rest]))
  }
  if (parts.length < 2) return parts[0] ?? needsEach
  return needsEach ? {all: parts} : {any: parts}
}

function firstBound(claim: Claim): Bound {
  if ('quantity' in claim) return claim
  return firstBound('not' in claim ? claim.not : ('all' in claim ? claim.all : claim.any)[0]!)
}

function sizeOf(claim: Claim): number {
  if ('quantity' in claim || 'not' in claim) return 1
  return ('all' in claim ? claim.all : claim.any).reduce((size, part) => size + sizeOf(part), 1)
}

/** The ranges in which each of these bounds, or its opposite, holds. Nothing, if they clash. */
function narrowed(ranges: Ranges, bounds: readonly Claim[]): Ranges | undefined {
  const narrower = new Map(ranges)
  for (const claim of bounds) {
    const bound = firstBound(claim)
    const range = {...(narrower.get(bound.quantity) ?? ANY_VALUE)}
    if ('not' in claim) range.below = Math.min(range.below, bound.least)
    else range.least = Math.max(range.least, bound.least)
    if (range.least >= range.below) return undefined
    narrower.set(bound.quantity, range)
  }
  return narrower
}

/** Whether any values make the claim true. A claim too large to search is taken to be possible. */
export function canHold(claim: Claim): boolean {
  let effort = 0
  const search = (goal: Claim, ranges: Ranges | undefined): boolean => {
    const rest = ranges !== undefined && simplify(goal, ranges)
    if (typeof rest === 'boolean') return rest
    if ((effort += sizeOf(rest)) > MOST_EFFORT) return true
    // The bounds that the claim forces cost no search, so all are taken at once.
    const forced = ('all' in rest ? rest.all : [rest]).filter((part) => 'quantity' in part || 'not' in part)
    if (forced.length > 0) return search(rest, narrowed(ranges!, forced))
    const bound = firstBound(rest)
    return [{not: bound}, bound].some((half) => search(rest, narrowed(ranges!, [half])))
  }
  return search(claim, new Map())
}
