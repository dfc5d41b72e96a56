import {isDeepStrictEqual} from 'node:util'

import type {TagDefinition} from '@tags-bot/sdk'
import intersects from 'semver/ranges/intersects.js'
import validRange from 'semver/ranges/valid.js'

import {lineOf} from '../files/json-places.js'
import {OwnSchema} from '../files/own-schema.js'
import {listChanges} from './list-changes.js'
import type {Release} from './release.js'
import type {ReleaseChange} from './release-change.js'
import {rowChanges} from './row-changes.js'
import {SchemaComparison} from './schema-narrowing.js'

type AddChange = (
  needs: ReleaseChange['needs'],
  what: string,
  place?: string,
  elsewhere?: {file: string; line?: number},
) => void

function changesIn(file: string, find: (add: AddChange) => void): ReleaseChange[] {
  const changes: ReleaseChange[] = []
  find((needs, what, place = '', elsewhere) => changes.push({needs, what, file, place, ...elsewhere}))
  return changes
}

function manifestChanges(
  {manifest: old, ...before}: Release,
  {manifest: now, ...after}: Release,
  add: AddChange,
): void {
  if (before.packageName !== after.packageName) add('major', `the package was named ${before.packageName}`, '/name')
  if (old.name !== now.name) add('major', `the pack was named ${old.name}`, '/tagsBot/name')
  if (old.apiVersion !== now.apiVersion) {
    const sharesHosts = validRange(old.apiVersion) && intersects(old.apiVersion, now.apiVersion)
    add(sharesHosts ? 'minor' : 'major', `the apiVersion was ${old.apiVersion}`, '/tagsBot/apiVersion')
  }
  for (const type of new Set([...old.outputTypes, ...now.outputTypes])) {
    if (!now.outputTypes.includes(type)) add('major', `the pack no longer proposes ${type}`, '/tagsBot/outputTypes')
    if (!old.outputTypes.includes(type)) add('minor', `the pack now proposes ${type}`, '/tagsBot/outputTypes')
  }
  if (old.kind !== now.kind || !isDeepStrictEqual(old.reads, now.reads)) {
    add('patch', "the pack's kind or the fields that it reads changed", '/tagsBot')
  }
  for (const [part, value] of Object.entries(after.rest)) {
    if (!isDeepStrictEqual(before.rest[part], value)) add('patch', `the pack's ${part} changed`, '/tagsBot')
  }
}

function tagChanges(id: string, old: TagDefinition, now: TagDefinition, place: string, add: AddChange): void {
  if (old.key !== now.key) {
    if (old.key) add('forbidden', `the key of ${id} changed from ${old.key} to ${now.key ?? 'none'}`, `${place}/key`)
    else add('minor', `the tag ${id} now has a key`, `${place}/key`)
  }
  // Proposals carry labels, and they are looked up in any letter case.
  if (old.label.toLowerCase() !== now.label.toLowerCase()) {
    add('major', `the label of ${id} changed from "${old.label}" to "${now.label}"`, `${place}/label`)
  }
  if (!old.deprecated !== !now.deprecated) {
    add('minor', `the tag ${id} is ${now.deprecated ? 'now' : 'no longer'} deprecated`, `${place}/deprecated`)
  } else if (old.key === now.key && !isDeepStrictEqual(old, now)) add('patch', `the tag ${id} was edited`, place)
}

function vocabularyChanges(oldRelease: Release, release: Release, add: AddChange): void {
  const [before, after] = [oldRelease.types, release.types]
  // A table's tag stands in no vocabulary file.
  const addFor = (id: string): AddChange => {
    const line = release.tableTags.get(id)
    const isInTable = line !== undefined || (oldRelease.tableTags.has(id) && !findTag(id))
    return isInTable && release.table ? (needs, what) => add(needs, what, '', {file: release.table!.path, line}) : add
  }
  const findTag = (id: string): TagDefinition | undefined =>
    after[id.split(':')[0]!]?.tags?.find(({slug}) => slug === id.split(':')[1])
  for (const type of Object.keys({...before, ...after})) {
    const [old, now] = [before, after].map((types) => (Object.hasOwn(types, type) ? types[type] : undefined))
    const place = `/types/${type}`
    if (!old) add('minor', `the type ${type} is new in the vocabulary`, place)
    else if (!now) add(old.extends ? 'patch' : 'major', `the type ${type} left the vocabulary`, place)
    else {
      for (const trait of ['open', 'single', 'extends'] as const) {
        if (!old[trait] !== !now[trait]) add('major', `"${trait}" changed in the type ${type}`, `${place}/${trait}`)
      }
      for (const key of ['properties', 'tag_types'] as const) {
        const [had, has] = [old[key] ?? [], now[key] ?? []]
        const lost = had.find((name) => name !== type && !has.includes(name))
        if (lost) add('major', `"${lost}" left the ${key} of the type ${type}`, `${place}/${key}`)
        else if (!isDeepStrictEqual(had, has)) add('minor', `the ${key} of the type ${type} changed`, `${place}/${key}`)
      }
      if (!isDeepStrictEqual(old.usual_guards, now.usual_guards)) {
        add('minor', `the usual guards of the type ${type} changed`, `${place}/usual_guards`)
      }
      if (old.description !== now.description) add('patch', `the type ${type} was edited`, place)
    }
    const left = new Map(old?.tags?.map((tag) => [tag.slug, tag]))
    now?.tags?.forEach((tag, position) => {
      const [id, known] = [`${type}:${tag.slug}`, left.get(tag.slug)]
      if (known) tagChanges(id, known, tag, `${place}/tags/${position}`, addFor(id))
      else addFor(id)('minor', `the tag ${id} is new`, `${place}/tags/${position}`)
      left.delete(tag.slug)
    })
    for (const slug of left.keys())
      addFor(`${type}:${slug}`)('forbidden', `the tag ${type}:${slug} was deleted`, `${place}/tags`)
  }
}

function ruleChanges(before: Release, after: Release): ReleaseChange[] {
  const {table, manifest} = after
  const rows = before.subjects && after.subjects && rowChanges(before.subjects, after.subjects)
  const isLasting = (id: string): boolean => before.rules.has(id) && after.rules.has(id)
  const listed = before.works && after.works ? listChanges(before.works, after.works, table!.path, isLasting) : []
  const removed = [...before.rules]
    .filter(([id]) => !after.rules.has(id) && !rows?.explained.has(id))
    .map(([id, {file, place}]): ReleaseChange => {
      const kept = manifest.rules.includes(file) || file === table?.path ? file : (manifest.rules[0] ?? table!.path)
      const where = file === before.table?.path ? `, from line ${lineOf(before.table, place)} of the old table,` : ''
      const what = `the rule "${id}"${where} was removed`
      return {needs: 'major', what, file: kept, place: kept === table?.path ? '' : '/rules'}
    })
  const others = [...after.rules].flatMap(([id, {rule, file, place}]): ReleaseChange[] => {
    const at = file === table?.path ? {file, place: '', line: lineOf(table, place)} : {file, place}
    const old = before.rules.get(id)?.rule
    if (rows?.explained.has(id) && (!old || old.type === rule.type)) return []
    if (!old) return [{needs: 'minor', what: `the rule "${id}" is new`, ...at}]
    // A verdict on this id was given for the other tag.
    if (old.type !== rule.type || old.tag !== rule.tag)
      return [{needs: 'major', what: `the rule "${id}" gives another tag`, ...at}]
    return isDeepStrictEqual(old, rule) ? [] : [{needs: 'patch', what: `the rule "${id}" was edited`, ...at}]
  })
  return [...removed, ...others, ...(rows?.changes ?? []), ...listed]
}

function schemaChanges(before: Release, after: Release, add: AddChange): void {
  if (isDeepStrictEqual(before.schema, after.schema)) return
  const [old, now] = [new OwnSchema(before.schema, ''), new OwnSchema(after.schema, '')]
  const comparison = new SchemaComparison(before.schema, after.schema)
  const options = '/definitions/options'
  const names = ['options', ...Object.keys(after.manifest.data ?? {})].filter(
    (name) => old.defines(name) && now.defines(name),
  )
  const narrowings = ['', ...names.map((name) => `/definitions/${name}`)].flatMap((pointer) =>
    comparison.narrowingsAt(pointer),
  )

  if (old.defines('options') && !now.defines('options')) narrowings.push({place: options, what: 'takes no options now'})
  if (!old.defines('options') && now.defines('options') && !comparison.takes({}, options)) {
    narrowings.push({place: options, what: 'now requires options'})
  }
  for (const {place, what} of narrowings) {
    add('major', `the schema rejects what it used to take: at ${place || 'its root'} it ${what}`, place)
  }
  if (narrowings.length > 0) return
  const hasNewOptions = old.defines('options')
    ? new SchemaComparison(after.schema, before.schema).narrowingsAt(options).length > 0
    : now.defines('options')
  if (hasNewOptions) add('minor', 'the schema takes more options', options)
  else add('patch', 'the schema was edited, and takes all that it took')
}

export function changesBetween(before: Release, after: Release): ReleaseChange[] {
  return [
    ...changesIn('package.json', (add) => manifestChanges(before, after, add)),
    ...changesIn(after.manifest.vocabulary ?? 'package.json', (add) => vocabularyChanges(before, after, add)),
    ...ruleChanges(before, after),
    ...changesIn(after.manifest.schema, (add) => schemaChanges(before, after, add)),
  ]
}
