import {type PackChanges, PluginsCommand} from '../../cli/plugins-command.js'

export default class PluginsReset extends PluginsCommand {
  static override summary = 'Uninstall or unlink every pack that is not bundled.'
  static override examples = ['<%= config.bin %> plugins:reset']

  async run(): Promise<PackChanges> {
    await this.parse(PluginsReset)
    const {uninstallPacks} = await import('../../packs/install/uninstall.js')
    return this.report(await uninstallPacks(this.config, 'all'))
  }
}
