import {Flags} from '@oclif/core'

import type {VerifyReport} from '../apply/verify.js'
import {folderArgs, serverFlags} from '../cli/apply-flags.js'
import {repeatable} from '../cli/flags.js'
import {ServerCommand} from '../cli/server-command.js'
import {ExitStatus} from '../errors.js'

export default class Verify extends ServerCommand {
  static override summary = "Compare a folder's journal with the server's history. With --write, repair what differs."
  static override description =
    'It finds saves that the journal lacks, edits that were overwritten and not restored, and tags that are missing or left over. The exit status is 0 when the journal and the server agree, and 3 when they do not.'

  static override examples = [
    '<%= config.bin %> verify approved/examples --base-url http://127.0.0.1:8080',
    '<%= config.bin %> verify approved/examples --base-url http://127.0.0.1:8080 --write',
  ]
  static override args = folderArgs
  static override flags = {
    ...serverFlags,
    dismiss: Flags.string({
      summary: 'Stop reporting the edits to this work that were left to a person. Repeatable.',
      helpValue: 'WORK',
      dependsOn: ['write'],
      ...repeatable,
    }),
  }

  async run(): Promise<VerifyReport> {
    const {args, flags, raw} = await this.parse(Verify)
    const [{installedPacks}, {verify}, {describeVerification}] = await Promise.all([
      import('../packs/load/installed.js'),
      import('../apply/verify.js'),
      import('../apply/terminal.js'),
    ])
    const {vocabulary} = await installedPacks(this.config)
    const report = await this.onServer({flags, raw}, (access) =>
      verify({root: args.dir, vocabulary, dismiss: flags.dismiss}, access),
    )
    this.print(describeVerification(report, args.dir))
    if (!report.agrees) process.exitCode = ExitStatus.setAside
    return report
  }
}
