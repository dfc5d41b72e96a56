import {Args, Flags} from '@oclif/core'

import {BaseCommand} from '../../cli/base-command.js'
import {ExitStatus} from '../../errors.js'
import {printable} from '../../messages/text.js'
import type {CreatedPack} from '../../packs/create/create-pack.js'

export default class PacksCreate extends BaseCommand {
  static override summary = 'Start a rule pack that works and can be published as it stands.'
  static override description =
    'If an installed pack defines the type, the new pack extends it. The exit status is 3 if rows of --from were left out.'

  static override examples = [
    '<%= config.bin %> packs create settings --type settings',
    '<%= config.bin %> packs create polish-genres --type genres --from subjects.csv',
    '<%= config.bin %> packs create hugo --type awards --from winners.txt --tag "Hugo Award"',
    '<%= config.bin %> packs create things --type things --open --from things.csv',
    '<%= config.bin %> packs create settings --type settings --code --package @my-library/pack-settings',
  ]
  static override args = {dir: Args.string({description: 'A new or empty folder.', required: true, ignoreStdin: true})}
  static override flags = {
    type: Flags.string({summary: 'The tag type that the pack proposes.', helpValue: 'TYPE', required: true}),
    open: Flags.boolean({
      summary: 'Make the new type an open one: its values are free text, with no fixed list of tags.',
    }),
    code: Flags.boolean({summary: "Add TypeScript code, written on the SDK's types."}),
    from: Flags.string({
      summary:
        'Start from a CSV of subjects and tags, or of works and tags, or a flat {"subject": "slug"} JSON table. It becomes mappings.csv. - is stdin.',
      helpValue: 'FILE',
    }),
    tag: Flags.string({
      summary: 'The tag for every work of --from, where that is a list without tags.',
      helpValue: 'TAG',
      dependsOn: ['from'],
    }),
    name: Flags.string({summary: "The name for --pack. The default is the folder's.", helpValue: 'NAME'}),
    package: Flags.string({summary: 'The name on npm. The default is tags-bot-pack-NAME.', helpValue: 'NAME'}),
  }

  async run(): Promise<CreatedPack> {
    const {args, flags} = await this.parse(PacksCreate)
    const {installedPacks} = await import('../../packs/load/installed.js')
    const {createPack, describeCreated} = await import('../../packs/create/create-pack.js')
    const {type, from, tag, name, open: isOpen, code: withCode, package: packageName} = flags
    const pack = await createPack(
      {folder: args.dir, type, from, tag, name, packageName, isOpen, withCode, host: this.config},
      await installedPacks(this.config),
    )
    for (const warning of pack.warnings) this.logToStderr(printable(`Warning: ${warning}`))
    this.print(describeCreated(pack, args.dir))
    if (pack.imported?.skipped.length) process.exitCode = ExitStatus.setAside
    return pack
  }
}
