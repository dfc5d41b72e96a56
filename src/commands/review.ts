import {once} from 'node:events'

import {Flags, type Interfaces} from '@oclif/core'

import {contactFlag} from '../cli/apply-flags.js'
import {BaseCommand} from '../cli/base-command.js'
import {repeatable} from '../cli/flags.js'
import {monitored} from '../cli/monitor.js'
import {reviewFlags, reviewSettings, runArgs} from '../cli/review-flags.js'
import {UsageError} from '../errors.js'
import type {Log} from '../messages/monitor.js'
import type {ReviewContext} from '../review/open-review.js'
import type {ReviewResult} from '../review/review-in-files.js'
import type {PageRequest} from '../review/review-on-page.js'
import type {WorkLookup} from '../review/work-lookup.js'
import {DEFAULT_MOST_READ, DEFAULT_SHEET_ROWS} from '../sampling/defaults.js'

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
  'cancel-sheet': Flags.string({
    summary: 'Ask again for the rows of a sheet that will not come back. Repeatable.',
    helpValue: 'FILE',
    ...repeatable,
    ...WITHOUT_PAGE,
  }),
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
    '<%= config.bin %> review proposals/examples --readers ol_dump_reading-log.txt.gz',
    '<%= config.bin %> review proposals/examples --sheet next.csv',
    '<%= config.bin %> review proposals/examples --verdicts next.csv --sheet next.csv',
    '<%= config.bin %> review proposals/examples --port 8090 --sample-size 93',
  ]
  static override args = runArgs
  static override flags = {
    readers: Flags.string({
      summary: 'A reading-log or ratings dump, or a list of ids, best first. Its most-read works are judged in full.',
      helpValue: 'FILE',
    }),
    'most-read': Flags.integer({
      summary: `How many works are judged in full. The default is the choice on record, or else ${DEFAULT_MOST_READ}.`,
      helpValue: 'N',
      min: 0,
      max: 20_000,
    }),
    port: Flags.integer({
      summary: 'The port on 127.0.0.1. 0 takes any free one.',
      helpValue: 'N',
      default: 0,
      min: 0,
      max: 65_535,
    }),
    // It has no default and reads no variable: a review asks a server only when the command line names one.
    'base-url': Flags.string({
      summary: "Take each work's author, year, description and cover from this server.",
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
    const hasPage = !Object.keys(fileFlags).some((name) => name in flags)
    if (hasPage && flags.rows !== undefined) throw new UsageError('--rows is the size of a sheet. Add --sheet FILE.')
    return monitored(async (monitor) => {
      const finished = new AbortController()
      const lookup = await this.lookupFor(flags, monitor.log, AbortSignal.any([monitor.signal, finished.signal]))
      const request = {
        ...reviewSettings(argv, flags, this.config),
        readers: flags.readers,
        mostRead: flags['most-read'],
        lookup,
      }
      const context = {vocabulary, ...monitor}
      const review = hasPage
        ? this.onPage({...request, port: flags.port}, context)
        : this.inFiles(request, flags, context)
      return review.finally(() => finished.abort())
    })
  }

  private async lookupFor(
    {'base-url': baseUrl, contact}: ReviewFlags,
    log: Log,
    signal: AbortSignal,
  ): Promise<WorkLookup | undefined> {
    if (baseUrl === undefined) return undefined
    const {OpenLibraryLookup} = await import('../openlibrary/work-lookup.js')
    return new OpenLibraryLookup({baseUrl, contact, hostVersion: this.config.version, log, signal})
  }

  private async inFiles(
    settings: Omit<PageRequest, 'port'>,
    flags: ReviewFlags,
    context: ReviewContext,
  ): Promise<ReviewResult> {
    const [{reviewInFiles}, {describeReview}] = await Promise.all([
      import('../review/review-in-files.js'),
      import('../review/terminal.js'),
    ])
    const {sheet, rows = DEFAULT_SHEET_ROWS, verdicts, overrule, restore, retry} = flags
    const request = {
      ...{sheet, rows, verdicts, overrule, restore, retry},
      cancelSheets: flags['cancel-sheet'],
      dropRules: flags['drop-rule'],
      dropTags: flags['drop-tag'],
      exportLabels: flags['export-labels'],
      exportCases: flags['export-cases'],
    }
    const result = await reviewInFiles({...settings, ...request}, context)
    this.print(describeReview(result, settings))
    return result
  }

  private async onPage(request: PageRequest, context: Required<ReviewContext>): Promise<undefined> {
    const [{reviewOnPage}, {describeOpening, describeClosing}] = await Promise.all([
      import('../review/review-on-page.js'),
      import('../review/terminal.js'),
    ])
    const page = await reviewOnPage(request, context)
    if (this.jsonEnabled()) this.logJson({url: page.url, ...page.summary()})
    this.print(describeOpening(page))
    if (!context.signal.aborted) await once(context.signal, 'abort')
    await page.close()
    this.print(describeClosing(page, request))
  }
}
