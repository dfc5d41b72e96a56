import {Flags} from '@oclif/core'

import {BaseCommand} from '../../cli/base-command.js'
import {printable} from '../../messages/text.js'
import type {TagList} from '../../packs/tags/tag-list.js'

export default class TagsList extends BaseCommand {
  static override summary = "List the installed vocabularies' tags, with each one's status."
  static override examples = [
    '<%= config.bin %> tags list --type genres',
    '<%= config.bin %> tags list --type audience,places --definitions',
    '<%= config.bin %> tags list --archived --json',
  ]
  static override flags = {
    type: Flags.string({
      summary: 'List only this type. Repeatable.',
      helpValue: 'TYPE',
      multiple: true,
      delimiter: ',',
    }),
    archived: Flags.boolean({summary: 'Also list the deprecated tags whose window has passed.'}),
    definitions: Flags.boolean({summary: 'Show what each type and tag means, in place of keys and packs.'}),
  }

  async run(): Promise<TagList> {
    const {flags} = await this.parse(TagsList)
    const {installedPacks} = await import('../../packs/load/installed.js')
    const {brokenPackWarnings, describeDefinitions, describeTagList, listTags} =
      await import('../../packs/tags/tag-list.js')
    const {packs, vocabulary} = await installedPacks(this.config)
    for (const warning of brokenPackWarnings(packs)) process.stderr.write(`${printable(warning)}\n`)
    const list = listTags(vocabulary, {types: flags.type, archived: flags.archived}, new Date())
    this.print(flags.definitions ? describeDefinitions(list) : describeTagList(list))
    return list
  }
}
