import {TagsBotError, UsageError} from '../../errors.js'
import type {PlacedOverride} from '../../input/override-table.js'
import {didYouMean} from '../../messages/suggestion.js'
import type {Exclusion, PackConfig, RunConfig} from '../../schemas/generated/config.js'
import {describeInPack, firstLines} from '../files/located-problems.js'
import type {InstalledPack, InstalledPacks} from './installed.js'
import {loadPack} from './pack-content.js'
import {type PackSetup, setUpPack} from './setup.js'
import {applySwitches} from './switches.js'

export interface PackChoice {
  types?: readonly string[]
  packs?: readonly string[]
  all?: boolean
  /** By pack name. */
  settings?: Record<string, PackConfig>
  /** These two hold for every pack. */
  disabledTags?: readonly string[]
  exclusions?: readonly Exclusion[]
  /** For every pack too: the paths of tables, or the rows that a run has recorded. */
  overrides?: readonly (string | PlacedOverride)[]
  /** The file that the settings came from, for messages. */
  settingsFile?: string
}

export interface PackFlags {
  type?: string[]
  pack?: string[]
  all?: boolean
  config?: string
}

/** Any pack flag replaces the config's whole choice. Its settings for single packs still hold. */
export function packChoice(flags: PackFlags, config: RunConfig): PackChoice {
  const {types, packs, all} =
    (flags.type ?? flags.pack ?? flags.all) ? {types: flags.type, packs: flags.pack, all: flags.all} : config
  return {
    types,
    packs,
    all,
    settings: config.pack,
    disabledTags: config.disabled_tags,
    exclusions: config.exclude,
    overrides: [config.overrides ?? []].flat(),
    settingsFile: flags.config,
  }
}

const SEE_LIST = 'See the installed packs with: tags-bot packs list'

/** By its own name or its package's. */
export function packNamed(name: string, packs: readonly InstalledPack[], lead = ''): InstalledPack {
  const named = packs.filter((pack) => pack.name === name || pack.packageName === name)
  // Of two packages that claim one name, the one that holds it.
  if (named.length > 0) return named.find(({problems}) => problems.length === 0) ?? named[0]!
  const hint = didYouMean(
    name,
    packs.map((pack) => pack.name),
  )
  throw new UsageError(`${lead}No installed pack is named "${name}".${hint}\n${SEE_LIST}`)
}

function choose({types = [], packs: names = [], all}: PackChoice, packs: readonly InstalledPack[]): InstalledPack[] {
  const knownTypes = [...new Set(packs.flatMap((pack) => pack.types))].sort()
  const unknown = types.find((type) => !knownTypes.includes(type))
  if (unknown !== undefined) {
    throw new UsageError(`No installed pack proposes "${unknown}".${didYouMean(unknown, knownTypes)}\n${SEE_LIST}`)
  }
  const named = names.map((name) => packNamed(name, packs))
  const chosen = packs.filter((pack) => all || named.includes(pack) || pack.types.some((type) => types.includes(type)))
  if (chosen.length > 0) return chosen
  throw new UsageError(
    [
      'No pack was chosen. Choose with --type TYPE, --pack NAME or --all.',
      `Types: ${knownTypes.join(', ')}`,
      `Packs: ${packs.map(({name}) => name).join(', ')}`,
    ].join('\n'),
  )
}

/** Loads and checks the chosen packs, and no others, so that a broken pack stops only a run that asks for it. */
export async function selectPacks({packs, vocabulary}: InstalledPacks, choice: PackChoice): Promise<PackSetup[]> {
  const {settingsFile = 'the settings'} = choice
  const settings = new Map(
    Object.entries(choice.settings ?? {}).map(([name, config]) => [
      packNamed(name, packs, `${settingsFile} has settings for a pack that is missing. `),
      config,
    ]),
  )
  const chosen = choose(choice, packs)
  const loaded = await Promise.all(chosen.map((pack) => loadPack(pack, vocabulary)))
  const broken = loaded.findIndex(({content}) => !content)
  if (broken !== -1) {
    const pack = chosen[broken]!
    const lines = [
      `The pack ${pack.name} (${pack.packageName} ${pack.version}, in ${pack.root}) cannot run:`,
      ...firstLines(await describeInPack(pack, loaded[broken]!.problems)).map((line) => `  ${line}`),
      'Mend or uninstall it, or choose other packs with --pack.',
    ]
    throw new TagsBotError('BROKEN_PACK', lines.join('\n'))
  }
  const setups = chosen.map((pack, position) => setUpPack(loaded[position]!.content!, settings.get(pack), settingsFile))
  const disabledTags = [
    {names: choice.disabledTags ?? [], place: '/disabled_tags'},
    ...[...settings].map(([pack, config]) => ({
      names: config.disabled_tags ?? [],
      types: pack.types,
      place: `/pack/${pack.name}/disabled_tags`,
    })),
  ]
  const switches = {disabledTags, exclusions: choice.exclusions ?? [], file: settingsFile}
  const names = packs.map(({name}) => name)
  const switched = applySwitches(setups, switches, vocabulary, names)
  if (!choice.overrides?.length) return switched
  // Loaded only now, so that other runs do not wait for the CSV parser.
  const {applyOverrides} = await import('./overrides.js')
  return applyOverrides(switched, choice.overrides, vocabulary)
}
