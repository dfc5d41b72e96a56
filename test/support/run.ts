import {join} from 'node:path'

import {tagsBot} from './cli.js'
import {scratchFolder} from './files.js'
import {colorsPack, homeWithPacks} from './packs.js'
import {work} from './works.js'

export const FIXED_TIME = {SOURCE_DATE_EPOCH: '1800000000'}

export function colorWorks(count: number, fields = {}) {
  const subjects = [['Red', 'Dogs'], ['Green--Fiction', 'Blue'], ['Cats'], []]
  return Array.from({length: count}, (_, at) => work(at + 1, subjects[at % subjects.length], fields))
}

/** Runs the colors pack into a new folder, at a fixed time so that two runs can be compared. */
export async function runColors(
  args: string[],
  {pack = colorsPack(), out = join(scratchFolder(), 'out'), ...options} = {},
) {
  const home = homeWithPacks({colors: pack})
  const result = await tagsBot(['run', '--pack', 'colors', '--out', out, ...args], {home, env: FIXED_TIME, ...options})
  return {...result, out, home}
}

export function withoutRun(proposals) {
  return proposals.map(({run, ...rest}) => rest)
}
