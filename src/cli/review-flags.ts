import {Args, Flags, type Interfaces} from '@oclif/core'

import {UsageError} from '../errors.js'
import type {ReviewSettings} from '../review/open-review.js'
import {DEFAULT_MIN_PRECISION} from '../sampling/defaults.js'
import {repeatable} from './flags.js'

const share = Flags.custom<number>({
  parse(text): Promise<number> {
    const value = Number(text)
    if (text.trim() && value >= 0 && value <= 1) return Promise.resolve(value)
    throw new UsageError(`Expected a number from 0 to 1, such as 0.95, and got "${text}".`)
  },
})

export const runArgs = {
  run: Args.string({
    description: 'A run folder, all of its shards, or files of proposals.',
    required: true,
    ignoreStdin: true,
  }),
}

/** What `review` and `approve` must agree on. */
export const reviewFlags = {
  type: Flags.string({
    summary: 'Take only tags of this type. Repeatable.',
    helpValue: 'TYPE',
    delimiter: ',',
    ...repeatable,
  }),
  'min-precision': share({
    summary: 'What the lower bound on precision must reach.',
    helpValue: 'SHARE',
    default: DEFAULT_MIN_PRECISION,
  }),
  'sample-size': Flags.integer({
    summary: 'Review by rule, with this many samples of each, in place of the screen and audit.',
    helpValue: 'N',
    min: 1,
    max: 10_000,
  }),
  seed: Flags.integer({
    summary: 'Chooses the samples of a review by rule. The default is what judging began with, or else 1.',
    helpValue: 'N',
  }),
  by: Flags.string({
    summary: 'The name to record. The default is your login name.',
    helpValue: 'NAME',
    env: 'TAGS_BOT_REVIEWER',
  }),
  'review-dir': Flags.string({summary: 'Where the verdicts are kept. The default is RUN/review.', helpValue: 'DIR'}),
  'allow-incomplete': Flags.boolean({summary: 'Go on although the run is unfinished or a shard is missing.'}),
}

export function reviewSettings(
  argv: unknown[],
  flags: Interfaces.InferredFlags<typeof reviewFlags>,
  {dataDir}: Interfaces.Config,
): ReviewSettings {
  return {
    paths: argv.map(String),
    minPrecision: flags['min-precision'],
    sample: {size: flags['sample-size'], seed: flags.seed},
    types: flags.type,
    by: flags.by,
    dataFolder: dataDir,
    pinnedSalt: process.env.TAGS_BOT_REVIEW_SALT || undefined,
    reviewDir: flags['review-dir'],
    allowIncomplete: flags['allow-incomplete'],
  }
}
