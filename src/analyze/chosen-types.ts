import {UsageError} from '../errors.js'
import {didYouMean} from '../messages/suggestion.js'
import type {ProposalSet} from '../proposals/read/proposal-set.js'
import type {RunManifest} from '../schemas/generated/run.js'
import type {LoadedRun} from './queries/load.js'

/** Loose files do not say which types they have until they are read, so an empty list lets any pass. */
export function requireTypes(chosen: readonly string[] = [], known: readonly string[]): void {
  const unknown = chosen.find((type) => !known.includes(type))
  if (unknown === undefined || known.length === 0) return
  const names = [...new Set(known)].sort()
  throw new UsageError(`The run proposes no "${unknown}".${didYouMean(unknown, names)}\nIts types: ${names.join(', ')}`)
}

export function recordedTypes({runs}: ProposalSet): string[] {
  return runs.flatMap(({manifest}) => Object.keys(manifest.types))
}

/** Leaves out the types, packs and rules that were not chosen. Their tags were never counted. */
export function narrowRun(run: LoadedRun, types: readonly string[] | undefined): LoadedRun {
  if (!types) return run
  const {set, headers, counts} = run
  requireTypes(types, [...recordedTypes(set), ...counts.types.keys()])
  const isChosen = ({type}: {type: string}): boolean => types.includes(type)
  const narrowManifest = (manifest: RunManifest): RunManifest => ({
    ...manifest,
    types: Object.fromEntries(Object.entries(manifest.types).filter(([type]) => isChosen({type}))),
    packs: manifest.packs
      .filter((pack) => pack.types.some((type) => isChosen({type})))
      .map((pack) => ({...pack, rules: pack.rules.filter(isChosen)})),
  })
  const runs = set.runs.map((one) => ({...one, manifest: narrowManifest(one.manifest)}))
  const packs = new Set([
    ...runs.flatMap(({manifest}) => manifest.packs.map(({name}) => name)),
    ...[...counts.rules.values()].filter(isChosen).map(({pack}) => pack),
  ])
  return {
    ...run,
    set: {...set, runs},
    headers: headers.map((header) => ({
      ...header,
      enabled_rule_packs: header.enabled_rule_packs.filter(({name}) => packs.has(name)),
    })),
    counts: {
      ...counts,
      types: new Map([...counts.types].filter(([type]) => isChosen({type}))),
      packs: new Map([...counts.packs].filter(([name]) => packs.has(name))),
    },
  }
}
