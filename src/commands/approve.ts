import {Flags} from '@oclif/core'

import type {ApprovalResult} from '../approve/approve.js'
import {BaseCommand} from '../cli/base-command.js'
import {repeatable} from '../cli/flags.js'
import {monitored} from '../cli/monitor.js'
import {reviewFlags, reviewSettings, runArgs} from '../cli/review-flags.js'
import {ExitStatus} from '../errors.js'

export default class Approve extends BaseCommand {
  static override summary = 'Write the tags that passed review to an approved folder.'
  static override description =
    'It keeps the types that passed their audit, without the rules that were left out. Of a type that failed, it keeps the tags that were judged right. After a review by rule, it keeps the rules that passed or were accepted. A tag that was marked wrong is always left out, and so is one on a most-read work that was not judged right. If nothing is approved, no folder is written and the exit status is 1.'

  static override strict = false
  static override examples = [
    '<%= config.bin %> approve proposals/examples --out approved/examples',
    '<%= config.bin %> approve proposals/examples --verdicts samples.csv --out approved/examples',
    '<%= config.bin %> approve proposals/examples --all --tag genres:fantasy --out approved/fantasy',
  ]
  static override args = runArgs
  static override flags = {
    out: Flags.string({summary: 'The approved folder: a new or empty one.', helpValue: 'DIR', required: true}),
    verdicts: Flags.string({summary: "First record a filled sheet, such as analyze's samples.csv.", helpValue: 'FILE'}),
    rule: Flags.string({
      summary: 'Approve this rule alone, without sampling. Repeatable.',
      helpValue: 'ID',
      ...repeatable,
    }),
    all: Flags.boolean({summary: 'Approve every rule that nobody rejected, without sampling.', exclusive: ['rule']}),
    'keep-right': Flags.boolean({
      summary:
        'Keep every tag that was judged right, even if its review is unfinished, or its rule or tag is left out.',
    }),
    'overrule-audit': Flags.string({
      summary:
        "With --all, or after a review by rule: approve this type's tags although its audit did not pass. Repeatable.",
      helpValue: 'TYPE',
      ...repeatable,
    }),
    tag: Flags.string({summary: 'Keep only this tag. Repeatable.', helpValue: 'TYPE:SLUG', ...repeatable}),
    ...reviewFlags,
  }

  async run(): Promise<ApprovalResult> {
    const {argv, flags} = await this.parse(Approve)
    const [{installedPacks}, {approve}, {describeApproval, whyNothing}] = await Promise.all([
      import('../packs/load/installed.js'),
      import('../approve/approve.js'),
      import('../approve/terminal.js'),
    ])
    const request = {
      ...reviewSettings(argv, flags, this.config),
      out: flags.out,
      all: flags.all,
      rules: flags.rule,
      keepRight: flags['keep-right'],
      overruleAudits: flags['overrule-audit'],
      tags: flags.tag,
      verdictsFile: flags.verdicts,
    }
    const {vocabulary} = await installedPacks(this.config)
    return monitored(async (monitor) => {
      const result = await approve(request, {hostVersion: this.config.version, vocabulary, ...monitor})
      this.print(describeApproval(result))
      if (result.out === null) {
        for (const line of whyNothing(result, request).split('\n')) monitor.log.info(line)
        process.exitCode = ExitStatus.failed
      }
      return result
    })
  }
}
