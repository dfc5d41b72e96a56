import {Args} from '@oclif/core'

import {BaseCommand} from '../../cli/base-command.js'
import {positiveNumber} from '../../cli/flags.js'
import {ExitStatus} from '../../errors.js'
import {printable} from '../../messages/text.js'
import type {TestReport} from '../../packs/testing/test-pack.js'

export default class PacksTest extends BaseCommand {
  static override summary = "Run a pack's must and never cases, and each row of its table."
  static override description =
    "It also fails a pack that is not deterministic, or that changes its input. It runs the pack's code, with your rights."

  static override examples = ['<%= config.bin %> packs test my-pack', '<%= config.bin %> packs test . --json']
  static override args = {dir: Args.string({description: "The pack's folder.", default: '.', ignoreStdin: true})}
  static override flags = {
    timeout: positiveNumber({
      summary: "Seconds that the pack's code or patterns may take on one case.",
      helpValue: 'N',
      default: 60,
    }),
  }

  async run(): Promise<TestReport> {
    const {args, flags} = await this.parse(PacksTest)
    const [{installedPacks}, {annotation, isOnGitHub}, {describeTest, testPack}] = await Promise.all([
      import('../../packs/load/installed.js'),
      import('../../packs/files/located-problems.js'),
      import('../../packs/testing/test-pack.js'),
    ])
    const report = await testPack(args.dir, (await installedPacks(this.config)).packs, flags.timeout)
    this.print(describeTest(report, args.dir))
    // GitHub reads both streams, and --json keeps stdout to itself.
    const stream = this.jsonEnabled() ? process.stderr : process.stdout
    for (const problem of isOnGitHub() ? report.problems : []) {
      stream.write(`${printable(annotation(problem, 'error', args.dir))}\n`)
    }
    if (!report.ok) process.exitCode = ExitStatus.failed
    return report
  }
}
