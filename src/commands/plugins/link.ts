import {Args, Flags} from '@oclif/core'

import {type PackChanges, PluginsCommand} from '../../cli/plugins-command.js'

export default class PluginsLink extends PluginsCommand {
  static override summary = 'Use a pack from its folder, so that each edit shows in the next command.'
  static override examples = ['<%= config.bin %> plugins:link my-pack']
  static override args = {dir: Args.string({description: "The pack's folder.", default: '.', ignoreStdin: true})}
  static override flags = {
    install: Flags.boolean({
      summary: "Install the pack's dependencies if it has no node_modules. No scripts are run.",
      default: true,
      allowNo: true,
    }),
  }

  async run(): Promise<PackChanges> {
    const {args, flags} = await this.parse(PluginsLink)
    const {linkPack} = await import('../../packs/install/link.js')
    return this.report([await linkPack(this.config, args.dir, flags.install)])
  }
}
