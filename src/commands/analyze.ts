import {Flags} from '@oclif/core'

import type {Analysis} from '../analyze/analyze.js'
import {BaseCommand} from '../cli/base-command.js'
import {repeatable} from '../cli/flags.js'
import {createLogger} from '../cli/logger.js'
import {monitored} from '../cli/monitor.js'
import {runArgs} from '../cli/review-flags.js'
import {UsageError} from '../errors.js'
import {DEFAULT_SAMPLE_SIZE, DEFAULT_SEED} from '../sampling/defaults.js'

export default class Analyze extends BaseCommand {
  static override summary = 'Report what a run proposes, and what becomes of every subject.'
  static override description =
    'It writes summary.json, report.html, report.md, map.csv, unmapped.csv and samples.csv, from the proposal files alone. Where values of an open type seem to be one, it suggests overrides.csv. It replaces the files of an earlier analysis, but never a table that was edited.'

  static override strict = false
  static override examples = [
    '<%= config.bin %> analyze proposals/examples',
    '<%= config.bin %> analyze proposals/examples --details',
    '<%= config.bin %> analyze proposals/examples --type main_topics',
    '<%= config.bin %> analyze proposals/after --against proposals/before --out reports/change',
    '<%= config.bin %> analyze proposals/examples --labels examples/labels.jsonl',
    '<%= config.bin %> analyze proposals/shard-1 proposals/shard-2 --out reports/whole',
  ]
  static override args = runArgs
  static override flags = {
    out: Flags.string({summary: 'Where the reports go. The default is RUN/analysis.', helpValue: 'DIR'}),
    type: Flags.string({
      summary: 'Report on this type alone, so that unmapped.csv lists the subjects that it left. Repeatable.',
      helpValue: 'TYPE',
      ...repeatable,
      delimiter: ',',
    }),
    details: Flags.boolean({summary: 'Also print what would become of each work.'}),
    against: Flags.string({
      summary: 'Show what is gained and lost since this run. Repeat it for shards.',
      helpValue: 'RUN',
      ...repeatable,
    }),
    labels: Flags.string({summary: 'Give precision and recall against these labelled works.', helpValue: 'FILE'}),
    'sample-size': Flags.integer({
      summary: 'How many samples to draw of each rule.',
      helpValue: 'N',
      min: 1,
      max: 10_000,
      default: DEFAULT_SAMPLE_SIZE,
    }),
    seed: Flags.integer({summary: 'Another seed draws another sample.', helpValue: 'N', default: DEFAULT_SEED}),
  }

  async run(): Promise<Analysis> {
    const {argv, flags} = await this.parse(Analyze)
    if (flags.details && this.jsonEnabled()) {
      throw new UsageError(
        '--details prints text, so it cannot go with --json. The proposal files hold the same as JSON.',
      )
    }
    const [{installedPacks}, {analyze}, {printDetails}, {describeAnalysis}] = await Promise.all([
      import('../packs/load/installed.js'),
      import('../analyze/analyze.js'),
      import('../analyze/details.js'),
      import('../analyze/terminal.js'),
    ])
    const paths = argv as string[]
    const {out, against, labels, type: types, 'sample-size': size, seed} = flags
    const {vocabulary} = await installedPacks(this.config)
    const analysis = await monitored((monitor) =>
      analyze({paths, out, against, labels, types, sample: {size, seed}}, {vocabulary, ...monitor}),
    )
    if (flags.details) await printDetails(paths, process.stdout, types)
    this.print(describeAnalysis(analysis, paths))
    const log = createLogger()
    for (const warning of analysis.warnings) log.warn(warning)
    return analysis
  }
}
