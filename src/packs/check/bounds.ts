/** A claim about numbers that are never negative, such as counts. */
export type Claim = {all: Claim[]} | {any: Claim[]} | {not: Claim} | Bound

interface Bound {
  quantity: string
  /** The quantity is at least this. */
  least: number
}

type Ranges = ReadonlyMap<string, {least: number; below: number}>

const MOST_STEPS = 20_000

export const NEVER: Claim = {any: []}

export function implies(premise: Claim, conclusion: Claim): Claim {
  return {any: [{not: premise}, conclusion]}
}

/** Whether any values make the claim true. A claim too large to search is taken to be possible. */
export function canHold(claim: Claim): boolean {
  let steps = 0
  const search = (goals: readonly [claim: Claim, wanted: boolean][], ranges: Ranges): boolean => {
    const [goal, ...rest] = goals
    if (!goal || ++steps > MOST_STEPS) return true
    const [current, wanted] = goal
    if ('not' in current) return search([[current.not, !wanted], ...rest], ranges)
    if ('quantity' in current) {
      let {least, below} = ranges.get(current.quantity) ?? {least: 0, below: Infinity}
      if (wanted) least = Math.max(least, current.least)
      else below = Math.min(below, current.least)
      return least < below && search(rest, new Map(ranges).set(current.quantity, {least, below}))
    }
    const parts = ('all' in current ? current.all : current.any).map((part): [Claim, boolean] => [part, wanted])
    const needsEach = 'all' in current === wanted
    return needsEach ? search([...parts, ...rest], ranges) : parts.some((part) => search([part, ...rest], ranges))
  }
  return search([[claim, true]], new Map())
}
