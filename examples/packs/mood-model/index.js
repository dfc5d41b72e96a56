/** Each has a rule in rules.json, so that it can be reviewed and switched off by itself. */
const MOODS = ['cozy', 'sad', 'scary']

async function askForScores({title, subjects}, {url, timeout_seconds: seconds}) {
  const response = await fetch(url, {
    method: 'POST',
    headers: {'content-type': 'application/json'},
    body: JSON.stringify({title, subjects}),
    signal: AbortSignal.timeout(Math.ceil(seconds * 1000)),
  }).catch((error) => {
    throw new Error(`the scoring service did not answer (${(error.cause ?? error).message})`)
  })
  const text = await response.text()
  if (!response.ok) throw new Error(`the scoring service answered with status ${response.status}`)
  const {model, scores} = JSON.parse(text)
  if (!Array.isArray(scores)) throw new Error('the scoring service sent no scores')
  return {model, scores}
}

/** @type {import('@tags-bot/sdk').PackFactory<{url: string, threshold: number, timeout_seconds: number}>} */
export default ({options}) => ({
  // An error sets the work aside. An empty result would pass for a work that has no mood.
  async apply(work) {
    const {model, scores} = await askForScores(work, options)
    const result = {tags: [], withheld: []}
    for (const {mood, score, subject} of scores.filter((each) => MOODS.includes(each.mood))) {
      const isSure = score >= options.threshold
      const reason = `${model} scored ${score.toFixed(2)}${isSure ? '' : `, below ${options.threshold}`}`
      result[isSure ? 'tags' : 'withheld'].push({type: 'moods', value: mood, subject, rule: `${mood}.score`, reason})
    }
    return result
  },
})
