import {describe, expect, test} from '@jest/globals'

import {riskAfter, weighAudit} from '../../src/review/audit/audit.js'
import {anytimeBound} from '../../src/sampling/anytime-bound.js'
import {lowerBound} from '../../src/sampling/bounds.js'
import {
  clusteredRun,
  evenRun,
  madeUpRun,
  median,
  passRates,
  shareOf,
  trials,
  trialThenDrop,
} from '../bench/review-simulation.js'

/** Exactly, by following every order in which the tags can be drawn. */
function chanceOfEverExceeding(tags: number, wrong: number, draws: number, risk: number) {
  let [paths, exceeded] = [[1], 0]
  for (let drawn = 0; drawn < draws; drawn++) {
    const next = Array(Math.min(drawn + 1, wrong) + 1).fill(0)
    paths.forEach((chance, errors) => {
      const isWrong = (wrong - errors) / (tags - drawn)
      next[errors] += chance * (1 - isWrong)
      if (errors < wrong) next[errors + 1] += chance * isWrong
    })
    paths = next.map((chance, notRight) => {
      if (chance < 1e-12) return 0
      if (anytimeBound({tags, right: drawn + 1 - notRight, notRight}, risk) <= (tags - wrong) / tags) return chance
      exceeded += chance
      return 0
    })
  }
  return exceeded
}

describe('the anytime bound', () => {
  test.each([
    [60, 4, 60],
    [400, 21, 400],
    [300, 150, 300],
    [40_000_000, 2_000_001, 600],
  ])(
    'on %i tags with %i wrong is ever too high with a chance below the risk, though checked after each draw',
    (tags, wrong, draws) => {
      const chance = chanceOfEverExceeding(tags, wrong, draws, 0.025)
      expect(chance).toBeLessThanOrEqual(0.025)
      expect(chance).toBeGreaterThan(0.001)
    },
  )

  test('is below the bound of a fixed sample, and exact when all are drawn', () => {
    expect(anytimeBound({tags: 1e6, right: 198, notRight: 2}, 0.05)).toBeLessThan(lowerBound(198, 200))
    expect(anytimeBound({tags: 200, right: 198, notRight: 2}, 0.05)).toBe(0.99)
  })

  test('spends less than 5% on any number of attempts', () => {
    const spent = Array.from({length: 10_000}, (_, earlier) => riskAfter(earlier)).reduce((sum, risk) => sum + risk)
    expect(spent).toBeLessThan(0.05)
    expect(spent).toBeCloseTo(0.05, 4)
  })

  test('is lowered by earlier verdicts, and never raised', () => {
    const boundAfter = (earlier) =>
      weighAudit({fresh: 1000, earlier, drawn: Array(50).fill('right'), risk: 0.025}, 0.95).bound
    expect(boundAfter(Array(5000).fill('right'))).toBe(boundAfter([]))
    expect(boundAfter(Array(1000).fill('wrong'))).toBeCloseTo(boundAfter([]) / 2)
  })

  test('passes nothing while a verdict from before the audit is taken back', () => {
    const evidence = {fresh: 1000, earlier: [undefined], drawn: Array(200).fill('right'), risk: 0.025}
    expect(weighAudit(evidence, 0.95)).toMatchObject({stage: 'audit', left: 1})
  })
})

describe('the benchmark, in its quick form', () => {
  const rules = (count, tags, right) => Array.from({length: count}, (_, at) => ({rule: `rule-${at}`, tags, right}))

  test('a type of 63 rules that is 99% right takes at most 800 verdicts', async () => {
    const run = madeUpRun(rules(63, 400, 0.99))
    const results = await trials(
      5,
      () => run,
      (one) => ({verdicts: one.verdicts, ...one.approved()}),
    )
    expect(median(results.map(({verdicts}) => verdicts))).toBeLessThanOrEqual(800)
    expect(median(results.map(({recall}) => recall))).toBeGreaterThanOrEqual(0.97)
  })

  test('one that is 88% right fails within 2,500', async () => {
    const run = evenRun(0.88)
    expect(
      shareOf(
        await trials(
          10,
          () => run,
          (one) => one.state.stage === 'failed' && one.verdicts <= 2500,
        ),
      ),
    ).toBe(1)
  })

  test('a rule that is 30% right is left out, and one that is 98% right is not', async () => {
    const run = madeUpRun([{rule: 'poor', tags: 100, right: 0.3}, ...rules(1, 400, 0.98)])
    const results = await trials(
      300,
      () => run,
      ({state}) => state.rules.map(({status}) => status),
      (one) => one.finish(),
    )
    expect(shareOf(results.map(([, poor]) => poor === 'poor'))).toBeGreaterThanOrEqual(0.98)
    expect(shareOf(results.map(([good]) => good === 'poor'))).toBeLessThanOrEqual(0.01)
  })

  test('where one tag in ten is 80% right, the advice leads to a pass within 900 verdicts, with 85% of the right tags', async () => {
    const run = clusteredRun()
    const meets = (one) => one.hasPassed && one.verdicts <= 900 && one.approved().recall >= 0.85
    expect(
      await trials(
        10,
        () => run,
        meets,
        (one) => one.followAdvice(20),
      ),
    ).toEqual(Array(10).fill(true))
  })

  test('a trial on a copy would get a type that is 92% right through, if both had one salt', async () => {
    const run = evenRun(0.92)
    const passes = (saltOf) =>
      trials(
        10,
        () => run,
        (one) => one.hasPassed,
        (one) => trialThenDrop(one, saltOf(one)),
      )
    expect(shareOf(await passes((one) => one.salt))).toBeGreaterThanOrEqual(0.8)
    expect(shareOf(await passes(() => 'another'))).toBe(0)
  })

  test('no trick gets a type that is 94.9% right through, beyond sampling error', async () => {
    // At a true rate of 5%, more than 4 passes in 25 trials come less than once in a hundred.
    const rates = await passRates(25, evenRun(0.949))
    expect([...rates].filter(([, share]) => share > 4 / 25)).toEqual([])
  })
})
