import {expect, test} from '@jest/globals'
import fc from 'fast-check'

import {canHold} from '../../../src/packs/check/bounds.js'

const {claim} = fc.letrec((tie) => ({
  claim: fc.oneof(
    {maxDepth: 4},
    fc.record({quantity: fc.constantFrom('a', 'b'), least: fc.nat(3)}),
    fc.record({not: tie('claim')}),
    fc.record({all: fc.array(tie('claim'), {maxLength: 4})}),
    fc.record({any: fc.array(tie('claim'), {maxLength: 3})}),
  ),
}))

function holds({quantity, least, not, all, any}, values) {
  if (quantity) return values[quantity] >= least
  if (not) return !holds(not, values)
  return all ? all.every((part) => holds(part, values)) : any.some((part) => holds(part, values))
}

test('a claim can hold exactly when trying every value finds one that meets it', () => {
  const everyPair = [0, 1, 2, 3].flatMap((a) => [0, 1, 2, 3].map((b) => ({a, b})))
  fc.assert(
    fc.property(claim, (each) => {
      expect(canHold(each)).toBe(everyPair.some((values) => holds(each, values)))
    }),
    {numRuns: 2000},
  )
})
