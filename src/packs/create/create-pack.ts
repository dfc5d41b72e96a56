import {mkdir, readdir, rm, writeFile} from 'node:fs/promises'
import {basename, dirname, join, resolve} from 'node:path'

import {codeOf, fileError, messageOf, TagsBotError, UsageError} from '../../errors.js'
import {didYouMean} from '../../messages/suggestion.js'
import {firstFew, formatNumber, plural, shellWord} from '../../messages/text.js'
import {runProgram} from '../fetch/programs.js'
import type {HostConfig, InstalledPacks} from '../load/installed.js'
import {importTable} from './import-table.js'
import type {ImportReport} from './imported.js'
import {chooseNames, type NameChoice} from './names.js'
import {HOST_TARBALL, scaffold, type ScaffoldFiles, TABLE} from './scaffold.js'
import {starterOf} from './starter.js'

export interface CreateOptions extends NameChoice {
  withCode: boolean
  /** The type's values are free text. */
  isOpen?: boolean
  /** A table to import. */
  from?: string
  /** For all the works of a list that has no tags of its own. */
  tag?: string
  /** The host to copy into the pack, for its CI. */
  host?: Pick<HostConfig, 'root' | 'pjson'>
}

export interface CreatedPack {
  path: string
  name: string
  package: string
  type: string
  /** Its values are free text. */
  open: boolean
  /** The pack that defines the type, if this one extends it. */
  extends: string | null
  files: string[]
  /** The copy of the host that its CI installs. */
  host: string | null
  imported: ImportReport | null
  warnings: string[]
}

const MOST_ROWS_SHOWN = 50

/** A new repository counts as empty. */
export async function requireEmpty(folder: string): Promise<void> {
  const entries = await readdir(folder).catch((error: unknown) =>
    codeOf(error) === 'ENOENT' ? [] : Promise.reject(fileError('write', folder, error)),
  )
  const inTheWay = entries.find((entry) => entry !== '.git')
  if (inTheWay === undefined) return
  throw new TagsBotError('NOT_EMPTY', `${folder} is not empty: it holds ${inTheWay}. Name a new or an empty folder.`)
}

/** After a fault it takes its files out again, so that the command can be repeated. */
async function writeAll(folder: string, files: ScaffoldFiles): Promise<void> {
  const made: string[] = []
  try {
    for (const [name, content] of Object.entries(files)) {
      const path = join(folder, name)
      made.push((await mkdir(dirname(path), {recursive: true})) ?? path)
      await writeFile(path, typeof content === 'string' ? content : `${JSON.stringify(content, null, 2)}\n`)
    }
  } catch (error) {
    await Promise.allSettled(made.map((path) => rm(path, {recursive: true, force: true})))
    throw fileError('write', folder, error)
  }
}

/** The host is on no registry, so a pack's CI has nowhere else to get it. tar takes a tenth of `npm pack`'s time. */
async function packHost({root, pjson}: Pick<HostConfig, 'root' | 'pjson'>, tarball: string): Promise<void> {
  const bundled = (pjson.bundleDependencies as string[]).map((name) => `node_modules/${name}`)
  const parts = ['package.json', ...(pjson.files as string[]).filter((name) => !name.startsWith('!')), ...bundled]
  const paths = parts.map((part) => `${basename(root)}/${part}`)
  await runProgram('tar', ['-czhf', tarball, '--exclude=*.tsbuildinfo', '--', ...paths], dirname(root))
}

export async function createPack(options: CreateOptions, {packs, vocabulary}: InstalledPacks): Promise<CreatedPack> {
  const {folder, type, from, tag, withCode, isOpen = false, host} = options
  if (!folder) throw new UsageError('The name of the folder is empty. Name a new folder, or "." for this one.')
  const {name, packageName} = chooseNames(options, packs)
  await requireEmpty(folder)

  const existing = vocabulary.type(type)
  if (isOpen && existing && !existing.open) {
    const fault = `The type ${type} has a fixed list of tags, in the pack ${existing.pack}, and another pack cannot open it.`
    throw new UsageError(`${fault} Leave --open out, or name a new type.`)
  }
  const base = packs.find((pack) => pack.name === existing?.pack && pack.problems.length === 0)
  const table = from === undefined ? undefined : await importTable(from, {type, isOpen, tag}, base, packs)
  const content = table?.text ?? starterOf(type, isOpen, vocabulary)
  const files = scaffold({
    name,
    packageName,
    type,
    isOpen,
    base,
    withCode,
    content,
    isList: Boolean(table?.report.list),
  })
  await writeAll(folder, files)

  const types = vocabulary.types().map((each) => each.name)
  const nearType = existing ? '' : didYouMean(type, types)
  const warnings = [...(nearType ? [`The type "${type}" is new.${nearType}`] : []), ...(table?.warnings ?? [])]
  let hostCopy = host ? HOST_TARBALL : null
  if (host) {
    await packHost(host, resolve(folder, HOST_TARBALL)).catch((error: unknown) => {
      hostCopy = null
      const cure = 'Set the repository variable TAGS_BOT to a git URL of the host.'
      warnings.push(`The pack's CI has no copy of the host: ${messageOf(error)}. ${cure}`)
    })
  }
  return {
    path: resolve(folder),
    name,
    package: packageName,
    type,
    open: existing?.open ?? isOpen,
    extends: existing?.pack ?? null,
    files: Object.keys(files).sort(),
    host: hostCopy,
    imported: table?.report ?? null,
    warnings,
  }
}

function describeImport({
  subjects,
  list,
  rules,
  new_tags: count,
  tags,
  skipped,
  unread_columns: unread,
}: ImportReport): string[] {
  const newTags = tags.map(({slug, line}) => `${slug} (line ${line})`)
  const rows = skipped.map(({line, subject, reason, cure}) => `Left out line ${line}, "${subject}": ${reason}. ${cure}`)
  const source = list
    ? `a list of ${plural(list.works, 'work')}, which gives ${plural(list.given, 'tag')} and forbids ${formatNumber(list.forbidden)},`
    : plural(subjects, 'subject')
  return [
    `Imported ${source} as ${plural(rules, 'rule')}, with ${plural(count, 'new tag')}.`,
    ...(count > 0 ? [`New tags: ${firstFew(newTags, MOST_ROWS_SHOWN)}.`] : []),
    ...(unread.length > 0 ? [`Columns that are kept, but not read: ${firstFew(unread, MOST_ROWS_SHOWN)}.`] : []),
    ...rows.slice(0, MOST_ROWS_SHOWN),
    ...(rows.length > MOST_ROWS_SHOWN ? [`Left out ${rows.length - MOST_ROWS_SHOWN} more.`] : []),
    ...(rows.length > 0 ? [`Those rows are in ${TABLE} too, with a note and no tag.`] : []),
  ]
}

export function describeCreated({name, type, imported, ...pack}: CreatedPack, folder: string): string[] {
  const theType = `the ${pack.open && !pack.extends ? 'open ' : ''}type ${type}`
  const role = pack.extends ? `extends ${theType} of the pack ${pack.extends}` : `defines ${theType}`
  const steps = ['packs test', 'packs check', 'plugins:link'].map((step) => `  tags-bot ${step} ${shellWord(folder)}`)
  return [
    `Created the pack ${name} (${pack.package}) in ${folder}. It ${role}.`,
    ...(imported ? describeImport(imported) : []),
    '',
    imported
      ? `From now on, edit ${join(folder, TABLE)}. Then:`
      : 'Edit vocabulary.json, rules.json and cases.json. Then:',
    ...steps,
  ]
}
