import {Flags} from '@oclif/core'

import type {ApplySummary} from '../apply/summary.js'
import {folderArgs, serverFlags, tagFlags} from '../cli/apply-flags.js'
import {repeatable} from '../cli/flags.js'
import {ServerCommand} from '../cli/server-command.js'

export default class Rollback extends ServerCommand {
  static override summary = 'Remove the tags that apply added, newest first. A dry run unless --write.'
  static override description =
    "It works from the journal in DIR/apply alone, removes only what the bot added, and keeps everyone's later edits. The same command resumes after any stop. --batch, --rule, --type and --tag narrow each other."

  static override examples = [
    '<%= config.bin %> rollback approved/examples --base-url http://127.0.0.1:8080',
    '<%= config.bin %> rollback approved/examples --base-url http://127.0.0.1:8080 --write --batch 1',
    '<%= config.bin %> rollback approved/examples --base-url http://127.0.0.1:8080 --write --tag genres:horror',
  ]
  static override args = folderArgs
  static override flags = {
    ...serverFlags,
    batch: Flags.integer({summary: 'Only this batch. Repeatable.', helpValue: 'N', min: 1, ...repeatable}),
    rule: Flags.string({
      summary: 'Only tags that this rule alone supports. Repeatable.',
      helpValue: 'ID',
      ...repeatable,
    }),
    ...tagFlags,
  }

  async run(): Promise<ApplySummary> {
    const {args, flags, raw} = await this.parse(Rollback)
    const {rollback} = await import('../apply/rollback.js')
    const request = {root: args.dir, batches: flags.batch, rules: flags.rule, types: flags.type, tags: flags.tag}
    return this.conclude(await this.onServer({flags, raw}, (access) => rollback(request, access)), args.dir)
  }
}
