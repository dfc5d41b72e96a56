import {Flags} from '@oclif/core'

import {UsageError} from '../errors.js'

export const repeatable = {multiple: true, multipleNonGreedy: true} as const

export const positiveNumber = Flags.custom<number>({
  parse(text): Promise<number> {
    const value = Number(text)
    if (!(value > 0 && Number.isFinite(value))) throw new UsageError(`Expected a number above 0, and got "${text}".`)
    return Promise.resolve(value)
  },
})

export const packFlags = {
  type: Flags.string({
    summary: 'Use every pack that proposes this type. Repeatable.',
    helpValue: 'TYPE',
    helpGroup: 'PACK',
    ...repeatable,
    delimiter: ',',
  }),
  pack: Flags.string({
    summary: 'Use this pack. Repeatable.',
    helpValue: 'NAME',
    helpGroup: 'PACK',
    ...repeatable,
    delimiter: ',',
  }),
  all: Flags.boolean({summary: 'Use every installed pack.', helpGroup: 'PACK'}),
  config: Flags.string({summary: 'Take settings from this file. Flags beat it.', helpValue: 'run.toml'}),
}

export const baseUrlFlag = Flags.string({
  summary: 'The Open Library server, or a sandbox.',
  helpValue: 'URL',
  env: 'TAGS_BOT_BASE_URL',
})

export const rateFlag = positiveNumber({
  summary: 'Requests a second. The default is 2.',
  helpValue: 'N',
  env: 'TAGS_BOT_RATE',
})
