import {once} from 'node:events'

import {Flags, type Interfaces} from '@oclif/core'

import {contactFlag} from '../cli/apply-flags.js'
import {BaseCommand} from '../cli/base-command.js'
import {repeatable} from '../cli/flags.js'
import {monitored} from '../cli/monitor.js'
import {reviewFlags, reviewSettings, runArgs} from '../cli/review-flags.js'
import {UsageError} from '../errors.js'
import type {ReviewContext, ReviewSettings} from '../review/open-review.js'
import type {ReviewResult} from '../review/review-in-files.js'
import {DEFAULT_SHEET_ROWS} from '../sampling/defaults.js'

const WITHOUT_PAGE = {helpGroup: 'WITHOUT THE PAGE'}

/** With any of these, the command does what they ask and ends. */
const fileFlags = {
  sheet: Flags.string({summary: 'Write the rows that are needed next.', helpValue: 'FILE', ...WITHOUT_PAGE}),
  verdicts: Flags.string({
    summary: 'Record a filled sheet, before all else. Repeatable.',
    helpValue: 'FILE',
    ...repeatable,
    ...WITHOUT_PAGE,
  }),
  status: Flags.boolean({summary: 'Only say how each type stands.', ...WITHOUT_PAGE}),
  'drop-rule': Flags.string({
    summary: 'Leave this rule out, and audit the rest. Repeatable.',
    helpValue: 'ID',
    ...repeatable,
    ...WITHOUT_PAGE,
  }),
  'drop-tag': Flags.string({
    summary: 'Leave this tag out, and audit the rest. Repeatable.',
    helpValue: 'TYPE:SLUG',
    ...repeatable,
    ...WITHOUT_PAGE,
  }),
  restore: Flags.string({
    summary: 'Put back a rule or a tag that was left out. Repeatable.',
    helpValue: 'NAME',
    ...repeatable,
    ...WITHOUT_PAGE,
  }),
  retry: Flags.string({
    summary: 'Audit a failed type again, on other tags. Repeatable.',
    helpValue: 'TYPE',
    ...repeatable,
    ...WITHOUT_PAGE,
  }),
  'export-labels': Flags.string({
    summary: 'Write the verdicts as labels for analyze --labels.',
    helpValue: 'FILE',
    ...WITHOUT_PAGE,
  }),
  'export-cases': Flags.string({summary: "Add the wrong tags to a pack's cases.", helpValue: 'FILE', ...WITHOUT_PAGE}),
}

type ReviewFlags = Interfaces.InferredFlags<typeof Review.flags>

export default class Review extends BaseCommand {
  static override summary = 'Screen each rule and audit each type, on a local web page or in spreadsheets.'
  static override description =
    'A type passes when a bound on its precision reaches --min-precision. Each verdict is saved as it is made, and kept for later runs, so you can stop with Ctrl-C and go on later.'

  static override strict = false
  static override examples = [
    '<%= config.bin %> review proposals/examples',
    '<%= config.bin %> review proposals/examples --sheet next.csv',
    '<%= config.bin %> review proposals/examples --verdicts next.csv --sheet next.csv',
    '<%= config.bin %> review proposals/examples --port 8090 --sample-size 93',
  ]
  static override args = runArgs
  static override flags = {
    port: Flags.integer({
      summary: 'The port on 127.0.0.1. 0 takes any free one.',
      helpValue: 'N',
      default: 0,
      min: 0,
      max: 65_535,
    }),
    // It has no default and reads no variable: the page asks a server only when the command line names one.
    'base-url': Flags.string({
      summary: "Show each work's author, year, description and cover from this server.",
      helpValue: 'URL',
    }),
    contact: contactFlag,
    ...reviewFlags,
    ...fileFlags,
    rows: Flags.integer({
      summary: `The most rows in a sheet. The default is ${DEFAULT_SHEET_ROWS}.`,
      helpValue: 'N',
      min: 1,
      ...WITHOUT_PAGE,
    }),
    overrule: Flags.boolean({
      summary: "Let a sheet's verdicts replace those on record.",
      dependsOn: ['verdicts'],
      ...WITHOUT_PAGE,
    }),
  }

  async run(): Promise<ReviewResult | undefined> {
    const {argv, flags} = await this.parse(Review)
    const {installedPacks} = await import('../packs/load/installed.js')
    const {vocabulary} = await installedPacks(this.config)
    const settings = reviewSettings(argv, flags, this.config)
    const hasPage = !Object.keys(fileFlags).some((name) => name in flags)
    if (hasPage && flags.rows !== undefined) throw new UsageError('--rows is the size of a sheet. Add --sheet FILE.')
    return monitored((monitor) =>
      hasPage
        ? this.onPage(settings, flags, {vocabulary, ...monitor})
        : this.inFiles(settings, flags, {vocabulary, ...monitor}),
    )
  }

  private async inFiles(settings: ReviewSettings, flags: ReviewFlags, context: ReviewContext): Promise<ReviewResult> {
    const [{reviewInFiles}, {describeReview}] = await Promise.all([
      import('../review/review-in-files.js'),
      import('../review/terminal.js'),
    ])
    const {sheet, rows = DEFAULT_SHEET_ROWS, verdicts = [], overrule = false, restore = [], retry = []} = flags
    const {
      'drop-rule': dropRules = [],
      'drop-tag': dropTags = [],
      'export-labels': exportLabels,
      'export-cases': exportCases,
    } = flags
    const request = {sheet, rows, verdicts, overrule, restore, retry, dropRules, dropTags, exportLabels, exportCases}
    const result = await reviewInFiles({...settings, ...request}, context)
    this.print(describeReview(result, settings))
    return result
  }

  private async onPage(
    settings: ReviewSettings,
    flags: ReviewFlags,
    context: Required<ReviewContext>,
  ): Promise<undefined> {
    const [{reviewOnPage}, {describeOpening, describeClosing}] = await Promise.all([
      import('../review/review-on-page.js'),
      import('../review/terminal.js'),
    ])
    const {log, signal} = context
    const {port, 'base-url': baseUrl, contact} = flags
    const server = baseUrl === undefined ? undefined : await import('../openlibrary/work-lookup.js')
    const lookup =
      server &&
      new server.OpenLibraryLookup({baseUrl: baseUrl!, contact, hostVersion: this.config.version, log, signal})
    const page = await reviewOnPage({...settings, port, lookup}, context)
    if (this.jsonEnabled()) this.logJson({url: page.url, ...page.summary()})
    this.print(describeOpening(page))
    if (!signal.aborted) await once(signal, 'abort')
    await page.close()
    this.print(describeClosing(page, settings))
  }
}
