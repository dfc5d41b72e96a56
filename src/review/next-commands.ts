import {shellWord} from '../messages/text.js'
import {DEFAULT_MIN_PRECISION} from '../sampling/defaults.js'
import type {ReviewSettings} from './open-review.js'

function commandLine(
  command: string,
  {paths, minPrecision, reviewDir, allowIncomplete, types = []}: ReviewSettings,
): string {
  return [
    ...['tags-bot', command, ...paths],
    ...types.flatMap((type) => ['--type', type]),
    ...(minPrecision === DEFAULT_MIN_PRECISION ? [] : ['--min-precision', String(minPrecision)]),
    ...(reviewDir === undefined ? [] : ['--review-dir', reviewDir]),
    ...(allowIncomplete ? ['--allow-incomplete'] : []),
  ]
    .map(shellWord)
    .join(' ')
}

export const approveCommand = (settings: ReviewSettings): string => `${commandLine('approve', settings)} --out DIR`
export const reviewCommand = (settings: ReviewSettings): string => commandLine('review', settings)
