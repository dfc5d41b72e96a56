import {Args} from '@oclif/core'

import {type PackChanges, PluginsCommand} from '../../cli/plugins-command.js'

export default class PluginsUninstall extends PluginsCommand {
  static override aliases = ['plugins:unlink', 'plugins:remove']
  static override summary = 'Uninstall or unlink rule packs.'
  static override examples = [
    '<%= config.bin %> plugins:uninstall settings',
    '<%= config.bin %> plugins:unlink ./my-pack',
  ]
  static override strict = false
  static override args = {
    pack: Args.string({description: "A pack's name, its package's, or its folder.", default: '.', ignoreStdin: true}),
  }

  async run(): Promise<PackChanges> {
    const {argv} = await this.parse(PluginsUninstall)
    const {uninstallPacks} = await import('../../packs/install/uninstall.js')
    return this.report(await uninstallPacks(this.config, argv as string[]))
  }
}
