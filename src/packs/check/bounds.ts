/** A claim about numbers that are never negative, such as counts. */
export type Claim = {all: Claim[]} | {any: Claim[]} | {not: Claim} | Bound

interface Bound {
  quantity: string
  /** The quantity is at least this. */
  least: number
}

type Ranges = ReadonlyMap<string, {least: number; below: number}>

const MOST_STEPS = 2_000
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

/** A bound that the claim forces, if there is one, as deciding it costs no search. */
function nextBound(claim: Claim): Bound {
  if ('quantity' in claim) return claim
  if ('not' in claim) return nextBound(claim.not)
  const parts = 'all' in claim ? claim.all : claim.any
  return nextBound(parts.find((part) => 'quantity' in part || 'not' in part) ?? parts[0]!)
}

/** Whether any values make the claim true. A claim too large to search is taken to be possible. */
export function canHold(claim: Claim): boolean {
  let steps = 0
  const search = (goal: Claim, ranges: Ranges): boolean => {
    const rest = simplify(goal, ranges)
    if (typeof rest === 'boolean') return rest
    if (++steps > MOST_STEPS) return true
    const {quantity, least} = nextBound(rest)
    const range = ranges.get(quantity) ?? ANY_VALUE
    const halves = [
      {...range, below: least},
      {...range, least},
    ]
    return halves.some((half) => search(rest, new Map(ranges).set(quantity, half)))
  }
  return search(claim, new Map())
}
