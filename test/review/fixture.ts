import {cpSync} from 'node:fs'
import {join} from 'node:path'

import {afterEach, expect} from '@jest/globals'

import {findProposals} from '../../src/proposals/read/proposal-set.js'
import {drawForReview} from '../../src/sampling/review-draw.js'
import {planRuleDraw} from '../../src/sampling/rule-sampler.js'
import {startTagsBot, tagsBot, waitFor} from '../support/cli.js'
import {jsonLines, proposalsIn, readJsonFile, scratchFile, scratchFolder} from '../support/files.js'
import {UNWATCHED} from '../support/monitor.js'
import {colorsPack} from '../support/packs.js'
import {runColors} from '../support/run.js'
import {work} from '../support/works.js'

export const MARKUP = '<img src=x onerror="document.title=1">'

function works(first: number, count: number, subjects: string[], fields = {}) {
  return Array.from({length: count}, (_, at) => work(first + at, subjects, fields))
}

/** By rule: red has 100 works, green 70, crimson 3 (two of them red's too), and blue 1. */
export const WORKS = [
  ...works(1, 96, ['Dogs', 'Red']),
  ...works(101, 2, ['Red', 'Green']),
  ...works(201, 68, ['Green--Fiction']),
  ...works(301, 2, ['Red', 'Crimson']),
  work(303, ['Crimson']),
  work(401, [MARKUP, 'Blue'], {title: MARKUP}),
  work(501, ['Cats']),
]

const rules = [
  {id: 'red', tag: 'red', match: {part: ['red']}},
  {id: 'crimson', tag: 'red', match: {part: ['crimson']}},
  {id: 'green', tag: 'green', match: {part: ['green']}},
  {id: 'blue', tag: 'blue', match: {part: ['blue']}},
]
const pack = colorsPack({files: {'rules.json': {schema_version: '1.0', rules}}})
const input = scratchFile(jsonLines(WORKS), 'works.jsonl')

export async function makeRun(...args: string[]) {
  const {out, status} = await runColors(['--file', input, '--run-id', 'paint', ...args], {pack})
  expect(status).toBe(0)
  return out
}

export function copyOf(folder: string) {
  const copy = join(scratchFolder(), 'run')
  cpSync(folder, copy, {recursive: true})
  return copy
}

/** The rows that samples.csv has, without verdicts. */
export async function sampleRows(run: string, plan = {}) {
  const set = await findProposals(run)
  const noTypes = {droppedTags: new Set(), ofEachRule: {seed: '', size: 1}, uniform: new Map(), otherUniform: []}
  const byRule = planRuleDraw(plan ?? {}, set)
  const {rules: drawn} = await drawForReview(
    set,
    {...noTypes, wanted: new Map(), withSamples: false, byRule},
    UNWATCHED,
  )
  return drawn.flatMap(({id, mapping_version, samples}) =>
    samples.map(({work_key, title, type, value}) => {
      return {rule_id: id, work_key, title, type, value, verdict: '', run_id: 'paint', mapping_version}
    }),
  )
}

export async function approve(...args: string[]) {
  const out = join(scratchFolder(), 'approved')
  const result = await tagsBot(['approve', ...args, '--out', out])
  if (result.status !== 0) return {...result, out}
  const approval = readJsonFile(out, 'approval.json')
  const proposals = proposalsIn(out)
  const tags = Object.fromEntries(proposals.map((one) => [one.work.work_key, Object.values(one.proposals).flat()]))
  return {...result, out, approval, proposals, tags, kept: approval.rules.map((rule) => rule.rule_id)}
}

const running = new Set<ReturnType<typeof startTagsBot>>()
afterEach(async () => {
  for (const {child, ended} of running) {
    child.kill()
    await ended
  }
  running.clear()
})

/** A review by rule. */
export function startReview(...args: string[]) {
  return startPage(args.includes('--sample-size') ? args : [...args, '--sample-size', '59'])
}

export async function startPage(args: string[], options = {}) {
  const started = startTagsBot(['review', ...args], options)
  const {child, output, ended} = started
  running.add(started)
  await waitFor(() => output.stdout.includes('Ctrl-C') || child.exitCode !== null)
  const url = /http:\S+/.exec(output.stdout)?.[0]
  if (!url) throw new Error(`review did not start: ${output.stderr}`)

  const get = async (path: string) => (await fetch(`${url}api/${path}`)).json()
  const {fingerprint} = await get('review')
  const post = async (path: string, change = {}) => {
    const body = JSON.stringify({fingerprint, ...change})
    const reply = await fetch(`${url}api/${path}`, {
      method: 'POST',
      headers: {'content-type': 'application/json'},
      body,
    })
    return {status: reply.status, ...(await reply.json())}
  }
  return {
    url,
    output,
    fingerprint,
    get,
    post,
    /** Judges a rule's next samples, and returns their works, with the rule as it then stands. */
    async judge(rule: string, verdicts: string[]) {
      const [queue, works] = [`colors/${rule}`, []]
      let answer
      while (works.length < verdicts.length) {
        const {samples} = await post('next', {queue})
        if (samples.length === 0) break
        const asked = samples.slice(0, verdicts.length - works.length)
        const given = asked.map(({key, work_key: work}) => ({key, verdict: verdicts[works.push(work) - 1]}))
        answer = await post('verdicts', {verdicts: given})
      }
      return {...answer, works, rule: answer.overview?.queues.find(({id}) => id === queue)}
    },
    decide: (rule: string, action: string, note = 'Seen') =>
      post('decision', {action, subjects: [{kind: 'rule', name: `colors/${rule}`}], note}),
    stop(signal: NodeJS.Signals = 'SIGINT') {
      child.kill(signal)
      return ended
    },
  }
}

export function rights(count: number) {
  return Array(count).fill('right')
}
