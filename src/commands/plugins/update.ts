import {Args} from '@oclif/core'

import {type PackChanges, PluginsCommand} from '../../cli/plugins-command.js'
import {ExitStatus} from '../../errors.js'

export default class PluginsUpdate extends PluginsCommand {
  static override summary = 'Update installed packs from where each came, within the range that it was installed with.'
  static override description = 'A pack whose new version is refused keeps its old one, and the exit status is 1.'
  static override examples = ['<%= config.bin %> plugins:update', '<%= config.bin %> plugins:update settings']
  static override strict = false
  static override args = {
    pack: Args.string({description: "A pack's name, or its package's. The default is all.", ignoreStdin: true}),
  }

  async run(): Promise<PackChanges> {
    const {argv} = await this.parse(PluginsUpdate)
    const {updatePacks} = await import('../../packs/install/update.js')
    const packs = await updatePacks(this.config, argv as string[])
    if (packs.some(({outcome}) => outcome === 'refused')) process.exitCode = ExitStatus.failed
    return this.report(packs)
  }
}
