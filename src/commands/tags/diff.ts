import {Args, Flags} from '@oclif/core'

import {BaseCommand} from '../../cli/base-command.js'
import {repeatable} from '../../cli/flags.js'
import {ExitStatus} from '../../errors.js'
import {printable} from '../../messages/text.js'
import type {TagDiff} from '../../packs/tags/tag-diff.js'

export default class TagsDiff extends BaseCommand {
  static override summary = "Compare the vocabularies with a checkout of Open Library's tags repository."
  static override description =
    'The exit status is 3 when a tag, a label, a key or a parent differs. The wording of definitions is not compared.'

  static override examples = [
    '<%= config.bin %> tags diff ../tags',
    '<%= config.bin %> tags diff ../tags --type subgenres --json',
  ]
  static override args = {
    dir: Args.string({description: 'The checkout, or its tag_types folder.', required: true, ignoreStdin: true}),
  }
  static override flags = {
    type: Flags.string({
      summary: 'Compare only this type. Repeatable.',
      helpValue: 'TYPE',
      ...repeatable,
      delimiter: ',',
    }),
  }

  async run(): Promise<TagDiff> {
    const {args, flags} = await this.parse(TagsDiff)
    const [{installedPacks}, {readCheckout}, {describeTagDiff, diffTags}, {brokenPackWarnings}] = await Promise.all([
      import('../../packs/load/installed.js'),
      import('../../packs/tags/checkout.js'),
      import('../../packs/tags/tag-diff.js'),
      import('../../packs/tags/tag-list.js'),
    ])
    const installed = await installedPacks(this.config)
    for (const warning of brokenPackWarnings(installed.packs)) process.stderr.write(`${printable(warning)}\n`)
    const diff = diffTags(installed, await readCheckout(args.dir), flags.type)
    this.print(describeTagDiff(diff))
    if (!diff.ok) process.exitCode = ExitStatus.setAside
    return diff
  }
}
