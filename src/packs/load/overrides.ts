import {hash} from 'node:crypto'

import {overrider, visibleForm} from '../../core/overrides.js'
import type {Problem} from '../../errors.js'
import {LIMITS, mebibytes} from '../../input/limits.js'
import {overridesError, type PlacedOverride, readOverrideTable} from '../../input/override-table.js'
import type {Vocabulary} from '../../kit/vocabulary.js'
import {didYouMean} from '../../messages/suggestion.js'
import {firstFew} from '../../messages/text.js'
import type {Override} from '../../schemas/generated/run.js'
import {type PackSetup, rulesOf} from './setup.js'

/** run.json holds the overrides, and must stay small enough to be read. */
const MOST_BYTES = LIMITS.documentBytes / 2
/** What the names and the indentation of one override take there. */
const BYTES_AROUND_ROW = 120
const LOOP_STEPS_SHOWN = 5

/** The rows of one type, by value. */
type Rows = Map<string, PlacedOverride>

function placeOf({file, place}: PlacedOverride, seenFrom: PlacedOverride): string {
  return file === seenFrom.file ? place : `${file} at ${place}`
}

function typeProblem({file, place, type}: PlacedOverride, vocabulary: Vocabulary): Problem {
  const open = vocabulary.types().flatMap(({name, open}) => (open ? name : []))
  if (vocabulary.type(type)) {
    const cure = 'Delete the row. To keep a tag off, use disabled_tags or [[exclude]].'
    return {file, place, cause: `${type} has a fixed list of tags, and overrides are for open types`, cure}
  }
  const cure = didYouMean(type, open).trim() || `The open types are: ${open.join(', ')}.`
  return {file, place, cause: `no installed pack has the type "${type}"`, cure}
}

function rowsByType(
  written: readonly PlacedOverride[],
  vocabulary: Vocabulary,
  problems: Problem[],
): Map<string, Rows> {
  const types = new Map<string, Rows>()
  for (const {type, value, replacement, file, place} of written) {
    // An open type may list some tags too, and those are proposed by their labels.
    const labelOf = (name: string): string => visibleForm(vocabulary.find(type, name)?.label ?? name)
    const row = {type, value: labelOf(value), replacement: replacement && labelOf(replacement), file, place}
    if (!vocabulary.type(type)?.open) {
      problems.push(typeProblem(row, vocabulary))
      continue
    }
    const rows = types.get(type) ?? new Map<string, PlacedOverride>()
    types.set(type, rows)
    const earlier = rows.get(row.value)
    if (!earlier?.replacement) rows.set(row.value, row)
    else if (row.replacement && row.replacement !== earlier.replacement) {
      const cause = `it replaces "${value}" with "${replacement}", and ${placeOf(earlier, row)} with "${earlier.replacement}"`
      problems.push({file, place, cause, cure: 'Keep one of the two rows.'})
    }
  }
  return types
}

function loopProblem(loop: readonly PlacedOverride[]): Problem {
  const first = loop[0]!
  const steps = loop.map((row) => `"${row.value}" becomes "${row.replacement}" (${placeOf(row, first)})`)
  const cause = `the rows form a loop: ${firstFew(steps, LOOP_STEPS_SHOWN)}`
  return {file: first.file, place: first.place, cause, cure: 'Delete the row of the value that should stay.'}
}

/** Gives each value the end of its chain of replacements. Every row is visited once, however long the chains are. */
function followChains(rows: Rows, problems: Problem[]): Override[] {
  const ends = new Map<string, string>()
  for (const start of rows.keys()) {
    const chain = new Set<PlacedOverride>()
    let value = start
    for (let row = rows.get(value); row?.replacement && !ends.has(value); row = rows.get(value)) {
      if (row.replacement === value) break
      if (chain.has(row)) {
        problems.push(loopProblem([...chain].slice([...chain].indexOf(row))))
        break
      }
      chain.add(row)
      value = row.replacement
    }
    const end = ends.get(value) ?? value
    for (const row of chain) ends.set(row.value, end)
  }
  return [...rows.keys()].sort().map((value) => {
    const {type, replacement} = rows.get(value)!
    return {type, value, replacement: ends.get(value) ?? replacement}
  })
}

/** Overrides decide results as a pack's own data does, so they change the same versions, which every stage compares. */
function withOverrides(setup: PackSetup, overrides: Override[], vocabulary: Vocabulary): PackSetup {
  if (overrides.length === 0) return setup
  const changed = (version: string, by: unknown): string =>
    hash('sha256', JSON.stringify([version, by])).slice(0, version.length)
  const replacing = overrides.filter(({replacement}) => replacement)
  if (replacing.length === 0) return {...setup, overrides}

  const mappingVersion = changed(setup.mappingVersion, replacing)
  const digest = hash('sha256', JSON.stringify(replacing))
  const override = overrider(replacing)!
  const ruleVersions = new Map(setup.ruleVersions)
  for (const {id, type, tag} of rulesOf(setup)) {
    // A rule that always gives one value changes only with that value's row.
    const isFixed = tag !== undefined && !setup.codePath
    const cause = isFixed ? override(type, vocabulary.find(type, tag)?.label ?? tag) : digest
    if (cause) ruleVersions.set(id, changed(ruleVersions.get(id)!, cause))
  }
  return {...setup, overrides, mappingVersion, ruleVersions}
}

function requireRoom(setups: readonly PackSetup[], file: string): void {
  const bytes = setups
    .flatMap(({overrides = []}) => overrides)
    .reduce((sum, {value, replacement = ''}) => sum + Buffer.byteLength(value + replacement) + BYTES_AROUND_ROW, 0)
  if (bytes <= MOST_BYTES) return
  const cause = `the overrides would take more than ${mebibytes(MOST_BYTES)} of run.json`
  throw overridesError([
    {file, place: '', cause, cure: 'Run one type at a time, or delete the rows of the rarest values.'},
  ])
}

/** Checks the rows, and gives each pack those of its types. Rows for a type that the run does not propose are no fault. */
export async function applyOverrides(
  setups: readonly PackSetup[],
  sources: readonly (string | PlacedOverride)[],
  vocabulary: Vocabulary,
): Promise<PackSetup[]> {
  const tables: PlacedOverride[][] = []
  for (const source of sources) tables.push(typeof source === 'string' ? await readOverrideTable(source) : [source])
  const written = tables.flat()
  const problems: Problem[] = []
  const types = new Map(
    [...rowsByType(written, vocabulary, problems)].map(([type, rows]) => [type, followChains(rows, problems)]),
  )
  if (problems.length > 0) throw overridesError(problems)
  const overridden = setups.map((setup) => {
    const own = setup.manifest.outputTypes.flatMap((type) => types.get(type) ?? [])
    return withOverrides(setup, own, vocabulary)
  })
  requireRoom(overridden, written[0]?.file ?? '')
  return overridden
}
