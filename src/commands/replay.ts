import {Args, Flags} from '@oclif/core'

import {BaseCommand} from '../cli/base-command.js'
import {positiveNumber} from '../cli/flags.js'
import {monitored} from '../cli/monitor.js'
import {ExitStatus} from '../errors.js'
import type {Replay as ReplayResult} from '../run/replay.js'

export default class Replay extends BaseCommand {
  static override summary = "Classify a run's snapshots again, and list what differs."
  static override description =
    'It uses the installed packs of the names that the run used, with the same settings. The exit status is 1 if a proposal differs.'

  static override strict = false
  static override examples = [
    '<%= config.bin %> replay proposals/examples',
    '<%= config.bin %> replay proposals/examples --show 1000 --json',
  ]
  static override args = {
    run: Args.string({description: 'Run folders, or files of proposals.', required: true, ignoreStdin: true}),
  }
  static override flags = {
    show: Flags.integer({summary: 'List at most so many works.', helpValue: 'N', default: 50, min: 0}),
    'pack-timeout': positiveNumber({
      summary: 'How long a pack may take over one work. The default is 30.',
      helpValue: 'SECONDS',
    }),
  }

  async run(): Promise<ReplayResult> {
    const {argv, flags} = await this.parse(Replay)
    const [{installedPacks}, {describeReplay, replay}] = await Promise.all([
      import('../packs/load/installed.js'),
      import('../run/replay.js'),
    ])
    const installed = await installedPacks(this.config)
    const result = await monitored((monitor) =>
      replay(argv as string[], installed, flags.show, monitor, flags['pack-timeout']),
    )
    this.print(describeReplay(result))
    if (result.different > 0) process.exitCode = ExitStatus.failed
    return result
  }
}
