// The tables in docs/bound.md. Usage: node test/bench/review.bench.js [--large RUN] [--all RUN] [--trials N] [--only TEXT]
// --large is a run of one type with 100,000 tags or more, and --all a run of every pack. Their rows need them.
import {parseArgs} from 'node:util'

import {
  clusteredRun,
  evenRun,
  madeUpRun,
  median,
  passRates,
  readRun,
  shareOf,
  trials,
  withErrors,
} from './review-simulation.js'

const text = {type: 'string'}
const {values: flags} = parseArgs({options: {large: text, all: text, only: text, trials: {...text, default: '2000'}}})
const many = Number(flags.trials)
const few = Math.ceil(many / 20)
const percent = (share) => `${(100 * share).toFixed(2)}%`

async function row(truth, measure) {
  if (flags.only && !new RegExp(flags.only).test(truth)) return
  const [found, holds] = await measure()
  console.log(`${holds ? 'Holds' : 'MISSED'}: ${truth}. ${found}`)
  if (!holds) process.exitCode = 1
}

async function onRun(path, right, count) {
  const outlines = await readRun(path)
  const results = await trials(
    count,
    (seed) => withErrors(outlines, right, seed),
    (one) => ({verdicts: one.verdicts, ...one.approved()}),
  )
  const [verdicts, recalls] = [results.map((one) => one.verdicts), results.map((one) => one.recall)]
  const types = results.flatMap((one) => one.types)
  const tags = outlines.reduce((sum, outline) => sum + outline.tags.length, 0)
  const recall = recalls.reduce((sum, one) => sum + one) / count
  const found =
    `${tags} tags, ${count} trials: median ${median(verdicts)} verdicts, at most ${Math.max(...verdicts)}; ` +
    `${percent(recall)} of the right tags approved on average; ${percent(shareOf(types.map(({stage}) => stage === 'passed')))} of the types passed`
  return {verdicts, recall, found}
}

if (flags.large) {
  await row('one large type, 99% right', async () => {
    const {verdicts, recall, found} = await onRun(flags.large, 0.99, few)
    return [found, median(verdicts) <= 800 && recall >= 0.97]
  })
}
if (flags.all) {
  await row('all types, 98% right', async () => {
    const {verdicts, found} = await onRun(flags.all, 0.98, Math.ceil(few / 5))
    return [found, Math.max(...verdicts) <= 7000]
  })
}

await row('88% right', async () => {
  const run = evenRun(0.88)
  const results = await trials(
    few * 5,
    () => run,
    ({verdicts, state}) => ({verdicts, stage: state.stage}),
  )
  const [failed, verdicts] = [shareOf(results.map(({stage}) => stage === 'failed')), results.map((one) => one.verdicts)]
  const found = `${results.length} trials: ${percent(failed)} failed, after a median of ${median(verdicts)} verdicts and at most ${Math.max(...verdicts)}`
  return [found, failed === 1 && Math.max(...verdicts) <= 2500]
})

const withRule = (right) =>
  madeUpRun([{rule: 'odd', tags: 300, right}, ...[...'abcd'].map((rule) => ({rule, tags: 2000, right: 0.99}))])
const isOddOut = ({state}) => state.rules.find(({id}) => id.endsWith('odd')).status === 'poor'
await row('one rule is 30% right, the rest 99%', async () => {
  const run = withRule(0.3)
  const results = await trials(
    many,
    () => run,
    (one) => isOddOut(one) && one.state.stage === 'passed',
  )
  return [
    `${many} trials: it was left out and the rest passed in ${percent(shareOf(results))}`,
    shareOf(results) >= 0.98,
  ]
})
await row('a rule is 98% right', async () => {
  const run = withRule(0.98)
  const screen = async (reviewer) => {
    while (reviewer.state.stage === 'screen') await reviewer.judge(10)
  }
  const share = shareOf(await trials(many, () => run, isOddOut, screen))
  return [`${many} trials: it was left out in ${percent(share)}`, share <= 0.01]
})

for (const shape of [{values: 10}, {values: 30}, {values: 10, rules: 60}]) {
  await row(
    `one tag in ten is 80% right, of ${shape.values} tags by ${shape.rules ?? shape.values} rules`,
    async () => {
      const run = clusteredRun(shape)
      const results = await trials(
        few * 4,
        () => run,
        (one) => ({verdicts: one.verdicts, hasPassed: one.hasPassed, ...one.approved()}),
        (one) => one.followAdvice(20),
      )
      const [verdicts, recalls] = [results.map((one) => one.verdicts), results.map((one) => one.recall)]
      const met = shareOf(results.map((one) => one.hasPassed && one.verdicts <= 900 && one.recall >= 0.85))
      const found =
        `${results.length} trials of following the advice: ${percent(shareOf(results.map((one) => one.hasPassed)))} passed, ` +
        `after a median of ${median(verdicts)} verdicts and at most ${Math.max(...verdicts)}, keeping a median of ${percent(median(recalls))} ` +
        `of the right tags. ${percent(met)} passed within 900 and kept 85%`
      return [found, met >= 0.95]
    },
  )
}

await row('94.9% right', async () => {
  const rates = await passRates(many, evenRun(0.949))
  const found = [...rates].map(([trick, share]) => `\n  ${percent(share)} passed where the reviewer ${trick}`)
  return [`${many} trials each:${found.join('')}\n`, Math.max(...rates.values()) <= 0.05]
})
