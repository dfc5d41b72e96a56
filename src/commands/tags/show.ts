import {Args} from '@oclif/core'

import {BaseCommand} from '../../cli/base-command.js'
import type {TagDetails, TypeDetails} from '../../packs/tags/tag-details.js'

export default class TagsShow extends BaseCommand {
  static override summary = 'Show one tag or type: its definition, key and status, and the rules that give it.'
  static override description = 'A deprecated or archived tag is found like any other.'
  static override examples = [
    '<%= config.bin %> tags show genres:horror',
    '<%= config.bin %> tags show places',
    '<%= config.bin %> tags show /tags/OL162T --json',
  ]
  static override args = {
    tag: Args.string({
      description: "TYPE:SLUG, TYPE:LABEL, the tag's key, or a type.",
      required: true,
      ignoreStdin: true,
    }),
  }

  async run(): Promise<TagDetails | TypeDetails> {
    const {args} = await this.parse(TagsShow)
    const {installedPacks} = await import('../../packs/load/installed.js')
    const {describeTagDetails, describeTypeDetails, tagDetails, typeDetails} =
      await import('../../packs/tags/tag-details.js')
    const installed = await installedPacks(this.config)
    const type = typeDetails(args.tag, installed.vocabulary)
    if (type) {
      this.print(describeTypeDetails(type))
      return type
    }
    const details = await tagDetails(args.tag, installed, new Date())
    this.print(describeTagDetails(details))
    return details
  }
}
