import {countWorks} from '../../core/work-list.js'
import {messageOf} from '../../errors.js'
import {HostKit} from '../../kit/kit.js'
import type {Vocabulary} from '../../kit/vocabulary.js'
import {plural, table} from '../../messages/text.js'
import {describeInPack} from '../files/located-problems.js'
import {OwnSchema} from '../files/own-schema.js'
import type {InstalledPack, InstalledPacks, PackOrigin} from '../load/installed.js'
import {instantiatePack} from '../load/instantiate.js'
import {loadPack} from '../load/pack-content.js'

export interface ListedPack {
  name: string
  package: string
  version: string
  mapping_version: string | null
  kind: string
  types: string[]
  origin: PackOrigin
  /** The version of the bundled pack that this one hides. */
  hides_bundled: string | null
  path: string
  /** For a list of works that can run: how many works it names. */
  listed_works: number | null
  status: 'ok' | 'broken' | 'incompatible'
  problems: string[]
}

async function inspect(pack: InstalledPack, vocabulary: Vocabulary): Promise<ListedPack> {
  const {content, problems} = await loadPack(pack, vocabulary)
  const reasons = await describeInPack(pack, problems)
  if (content) {
    const [options, schema] = [{}, new OwnSchema(content.schema, content.manifest.schema)]
    // A pack that needs options can only be started by a run that gives them.
    if (!schema.defines('options') || !schema.problemIn(options, '', 'options')) {
      await instantiatePack({...content, options, disabledRules: [], disabledTags: []}, new HostKit(vocabulary)).catch(
        (error: unknown) => reasons.push(messageOf(error)),
      )
    }
  }
  const isIncompatible = problems.some(({place}) => place === '/tagsBot/apiVersion')
  return {
    name: pack.name,
    package: pack.packageName,
    version: pack.version,
    mapping_version: content?.mappingVersion ?? null,
    kind: pack.kind,
    types: pack.types,
    origin: pack.origin,
    hides_bundled: pack.hidesBundled ?? null,
    path: pack.root,
    listed_works: content?.list ? countWorks(content.list.works) : null,
    status: isIncompatible ? 'incompatible' : reasons.length > 0 ? 'broken' : 'ok',
    problems: reasons,
  }
}

/** Loads every pack whole, to tell which can run. */
export function listPacks({packs, vocabulary}: InstalledPacks): Promise<ListedPack[]> {
  return Promise.all(packs.map((pack) => inspect(pack, vocabulary)))
}

export function describePacks(packs: readonly ListedPack[]): string[] {
  const rows = packs.map(({name, version, kind, types, origin, status, ...pack}) => [
    name,
    version,
    pack.listed_works === null ? kind : `list of ${plural(pack.listed_works, 'work')}`,
    types.join(', '),
    `${origin}: ${origin === 'linked' ? pack.path : pack.package}${pack.hides_bundled ? `, hides the bundled ${pack.hides_bundled}` : ''}`,
    status,
  ])
  const faults = packs
    .filter(({status}) => status !== 'ok')
    .flatMap(({name, status, problems}) => ['', `${name} is ${status}:`, ...problems.map((problem) => `  ${problem}`)])
  return [...table([['NAME', 'VERSION', 'KIND', 'TYPES', 'FROM', 'STATUS'], ...rows]), ...faults]
}
