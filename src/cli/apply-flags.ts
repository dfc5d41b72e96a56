import {Args, Flags} from '@oclif/core'

import type {ApplyRequest} from '../apply/apply.js'
import type {FolderChoice} from '../apply/plan/approved-proposals.js'
import type {Vocabulary} from '../kit/vocabulary.js'
import type {Log} from '../messages/monitor.js'
import {baseUrlFlag, rateFlag, repeatable} from './flags.js'

export const folderArgs = {
  dir: Args.string({description: 'An approved folder.', required: true, ignoreStdin: true}),
}

export const tagFlags = {
  type: Flags.string({
    summary: 'Only tags of this type. Repeatable.',
    helpValue: 'TYPE',
    delimiter: ',',
    ...repeatable,
  }),
  tag: Flags.string({summary: 'Only this tag. Repeatable.', helpValue: 'TYPE:SLUG', ...repeatable}),
}

export const contactFlag = Flags.string({
  summary: 'An email address or a URL for the User-Agent, so that the site can reach you.',
  helpValue: 'ADDRESS',
  env: 'TAGS_BOT_CONTACT',
})

export const serverFlags = {
  write: Flags.boolean({summary: 'Save the changes. Without it, this is a dry run.'}),
  'base-url': baseUrlFlag,
  rate: rateFlag,
  contact: contactFlag,
  account: Flags.string({summary: 'Refuse to write as any other account.', helpValue: 'NAME', env: 'TAGS_BOT_ACCOUNT'}),
  config: Flags.string({
    summary:
      "Take base_url, rate, contact, account and the types' names from this file. Flags and the environment beat it.",
    helpValue: 'run.toml',
  }),
}

/** What `stage` rehearses just as `apply` does it. */
export const applyFlags = {
  ...tagFlags,
  'batch-size': Flags.integer({summary: 'Works in one save. The default is 100.', helpValue: 'N', min: 1, max: 1000}),
  'allow-undeclared': Flags.boolean({summary: "Also write properties that the server's /type/work does not declare."}),
  'allow-changed': Flags.boolean({summary: 'Also tag works whose subjects have changed since the run.'}),
  queries: Flags.string({summary: 'Canonical queries to check after each batch.', helpValue: 'FILE'}),
  'fail-on-queries': Flags.boolean({
    summary: 'Treat a missed canonical query as a failed gate, not as a warning.',
    dependsOn: ['queries'],
  }),
}

interface ParsedApplyFlags {
  type?: string[]
  tag?: string[]
  'batch-size'?: number
  'allow-undeclared'?: boolean
  'allow-changed'?: boolean
  queries?: string
  'fail-on-queries'?: boolean
}

/** Opens the folder and the queries, and makes a request of them and the other `applyFlags`. */
export async function applyRequestOf(
  flags: ParsedApplyFlags,
  folder: FolderChoice,
  vocabulary: Vocabulary,
  log: Log,
): Promise<Omit<ApplyRequest, 'root'>> {
  const [{openApproved}, {readQueries}] = await Promise.all([
    import('../apply/plan/approved-proposals.js'),
    import('../apply/plan/queries.js'),
  ])
  const proposals = await openApproved({...folder, types: flags.type, tags: flags.tag}, vocabulary, log)
  return {
    proposals,
    batchSize: flags['batch-size'],
    allowUndeclared: flags['allow-undeclared'],
    allowChanged: flags['allow-changed'],
    queries: await readQueries(flags.queries, proposals.types),
    failOnQueries: flags['fail-on-queries'],
  }
}
