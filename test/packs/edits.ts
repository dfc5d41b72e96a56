import {joinVocabularies} from '../../src/packs/load/installed.js'
import {readPackHead} from '../../src/packs/load/pack-head.js'
import {readJsonFile, writeFiles} from '../support/files.js'
import {colorsPack} from '../support/packs.js'

/** For each file, its new content, or a function that changes its JSON in place. */
export function edited(folder: string, edits: Record<string, unknown>) {
  for (const [file, edit] of Object.entries(edits)) {
    const content = typeof edit === 'function' ? readJsonFile(folder, file) : edit
    if (typeof edit === 'function') edit(content)
    const isText = typeof content === 'string' || Buffer.isBuffer(content)
    writeFiles(folder, {[file]: isText ? content : JSON.stringify(content, null, 2)})
  }
  return folder
}

export const manifest = (fields) => ({'package.json': ({tagsBot}) => Object.assign(tagsBot, fields)})
export const packageJson = (fields) => ({'package.json': (json) => Object.assign(json, fields)})
export const firstRule = (fields) => ({'rules.json': ({rules}) => Object.assign(rules[0], fields)})
export const tags = (edit) => ({'vocabulary.json': ({types}) => edit(types.colors.tags)})
export const deprecation = (successors, fields = {}) => ({
  date: '2026-01-10',
  reason: 'Too vague',
  successors,
  ...fields,
})

export const RED_CASE = {name: 'red', work: {subjects: ['Red']}, must: ['colors:red']}

export function withCases(folder: string, cases: object[] = [RED_CASE]) {
  return edited(folder, {...manifest({cases: 'cases.json'}), 'cases.json': {schema_version: '1.0', cases}})
}

/** A pack in which the check finds nothing, until these edits. */
export function soundPack(...edits: Record<string, unknown>[]) {
  const defined = tags((list) => list.forEach((tag) => (tag.definition = `About ${tag.slug} things.`)))
  return [defined, ...edits].reduce(edited, withCases(colorsPack()))
}

export async function installed(...folders: string[]) {
  const heads = await Promise.all(folders.map((folder) => readPackHead(folder)))
  const packs = heads.map((head) => ({...head, origin: 'linked' as const}))
  return {packs, vocabulary: joinVocabularies(packs)}
}
