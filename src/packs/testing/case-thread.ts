import {Worker} from 'node:worker_threads'

import {codeOf, messageOf} from '../../errors.js'
import type {PackProblem} from '../files/pack-files.js'
import {Heartbeats} from '../hangs/heartbeats.js'
import {hungPattern} from '../hangs/hung-pattern.js'
import {timeoutMs} from '../hangs/time-limit.js'
import type {CaseJob, CaseMessage} from './case-worker.js'
import type {CaseOutcome} from './run-cases.js'

export type CasePlace = Pick<PackProblem, 'file' | 'place' | 'line'>

export const REWRITE_PATTERN = 'Rewrite the pattern. For advice, run `tags-bot packs check`.'

/** Runs the cases in a thread, so that a pack which hangs, exits or prints cannot take the report with it. */
export async function runCasesInThread(
  job: CaseJob,
  places: readonly CasePlace[],
  timeoutSeconds: number,
): Promise<CaseOutcome[] | PackProblem> {
  const {code = 'package.json'} = job.content.manifest
  const heartbeats = new Heartbeats()
  const workerData = {...job, heartbeats: heartbeats.memory}
  const worker = new Worker(new URL('./case-worker.js', import.meta.url), {workerData, stdout: true})
  worker.stdout.pipe(process.stderr, {end: false})
  let timer: NodeJS.Timeout | undefined
  let position = 0

  const outcome = await new Promise<CaseOutcome[] | PackProblem>((resolve) => {
    const stop = (what: string, cure = "Mend the pack's code."): void =>
      resolve({...places[position]!, cause: `on "${job.cases[position]!.name}", the pack ${what}`, cure})
    const giveUp = (): void => {
      const {match} = heartbeats.read(0)
      if (!match) return stop(`gave no answer in ${timeoutSeconds} s`, 'Mend its code, or raise --timeout.')
      const {cause} = hungPattern(match, [job.content], timeoutSeconds)
      stop(`hung: ${cause}`, REWRITE_PATTERN)
    }
    worker.on('message', (message: CaseMessage) => {
      if (typeof message !== 'number') return resolve(message)
      position = message
      clearTimeout(timer)
      timer = setTimeout(giveUp, timeoutMs(timeoutSeconds))
    })
    worker.on('error', (error) => {
      if (codeOf(error) !== 'BROKEN_PACK') return stop(`crashed: ${messageOf(error)}`)
      const cause = `the pack failed to load: ${messageOf(error.cause ?? error).replace(/\.$/, '')}`
      resolve({file: 'package.json', place: '/tagsBot/code', cause, cure: `Mend ${code}.`})
    })
    worker.on('exit', () => stop('ended its thread, or left a promise that never settles'))
  })
  clearTimeout(timer)
  await worker.terminate()
  return outcome
}
