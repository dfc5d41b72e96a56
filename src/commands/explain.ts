import {Args, Flags} from '@oclif/core'

import {BaseCommand} from '../cli/base-command.js'
import {packFlags, positiveNumber, repeatable} from '../cli/flags.js'
import {UsageError} from '../errors.js'
import type {Proposal} from '../schemas/generated/proposal.js'

const repeated = {...repeatable, helpGroup: 'WORK'} as const

export default class Explain extends BaseCommand {
  static override summary = 'Show what the chosen packs make of some subjects, and why.'
  static override description = 'The subjects are taken as those of one work, so each is context for the others.'
  static override strict = false

  static override examples = [
    '<%= config.bin %> explain --all "Science fiction" "History and criticism"',
    '<%= config.bin %> explain --type content_formats "Statesmen--Correspondence"',
    '<%= config.bin %> explain --all --place "Paris (Tex.)" --field dewey_number=813.54',
    '<%= config.bin %> explain --all --field "edition_subtitle=a novel" --editions 3',
    '<%= config.bin %> explain --type genres --work OL45804W "Fantasy fiction"',
  ]

  static override args = {
    subject: Args.string({description: 'One subject. Quote it if it has spaces.', ignoreStdin: true}),
  }

  static override flags = {
    ...packFlags,
    person: Flags.string({...repeated, summary: 'An entry of subject_people. Repeatable.'}),
    place: Flags.string({...repeated, summary: 'An entry of subject_places. Repeatable.'}),
    time: Flags.string({...repeated, summary: 'An entry of subject_times. Repeatable.'}),
    field: Flags.string({...repeated, summary: 'An entry of any other field. Repeatable.', helpValue: 'NAME=VALUE'}),
    editions: Flags.integer({
      summary: 'How many editions the work has. A value of an edition_ field is on as many as it is given times.',
      helpValue: 'N',
      helpGroup: 'WORK',
      min: 1,
      max: 100_000,
    }),
    work: Flags.string({
      summary: "The work's id or address, for packs that list works. Nothing is fetched.",
      helpValue: 'ID',
      helpGroup: 'WORK',
    }),
    title: Flags.string({summary: "The work's title.", helpGroup: 'WORK'}),
    'pack-timeout': positiveNumber({
      summary: 'How long a pack may take. The default is 30, and 5 for a pattern.',
      helpValue: 'SECONDS',
    }),
  }

  async run(): Promise<Proposal> {
    const {flags, argv} = await this.parse(Explain)
    const fields = new Map([
      ['subjects', argv as string[]],
      ['subject_people', flags.person ?? []],
      ['subject_places', flags.place ?? []],
      ['subject_times', flags.time ?? []],
    ])
    for (const entry of flags.field ?? []) {
      const [, name, value] = /^(\w+)=(.*)$/s.exec(entry) ?? []
      if (!name) throw new UsageError(`--field takes NAME=VALUE, such as dewey_number=813.54, and got "${entry}".`)
      fields.set(name, [...(fields.get(name) ?? []), value!])
    }

    const [{installedPacks}, {packChoice}, {readConfig}, {describeExplanation, explain}] = await Promise.all([
      import('../packs/load/installed.js'),
      import('../packs/load/selection.js'),
      import('../input/config-file.js'),
      import('../run/explain.js'),
    ])
    const config = await readConfig(flags.config)
    const choice = packChoice(flags, config)
    const proposal = await explain(
      {id: flags.work, title: flags.title, fields, editions: flags.editions},
      choice,
      await installedPacks(this.config),
      flags['pack-timeout'] ?? config.pack_timeout,
    )
    this.print(describeExplanation(proposal, flags.work !== undefined))
    return proposal
  }
}
