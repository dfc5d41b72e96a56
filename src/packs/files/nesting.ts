import type {Problem} from '../../errors.js'
import {LIMITS} from '../../input/limits.js'
import {listsNamedIn} from '../../kit/contexts/phrases.js'
import type {NamedRulesFile} from '../../kit/rules/rule-problems.js'
import {formatNumber} from '../../messages/text.js'
import {pointerTo} from './json-places.js'

/** Far beyond the bundled packs, and well within the stack. */
const MOST_LEVELS = 150
const MOST_PARTS = 20_000

/** A named part of a file, which others can refer to. */
interface Definition {
  file: string
  place: string
  body: unknown
}

/** The definitions that a text refers to. `key` is the nearest key above it. */
type Follow = (text: string, key: string) => (Definition | undefined)[]

/**
 * Each file is shallow, but a chain of names can be as deep as it is long, and can double at every step. This measures
 * the definitions as if all names in them were written out, before anything recurses on them. A loop is not followed.
 */
function nestingProblem(definitions: Iterable<Definition>, follow: Follow): Problem | undefined {
  const sizes = new Map<Definition, {levels: number; parts: number}>()

  const measure = (definition: Definition, above: number): {levels: number; parts: number} => {
    const known = sizes.get(definition)
    if (known) return known
    sizes.set(definition, {levels: 0, parts: 0})
    const size = {levels: 0, parts: 0}
    const visit = (value: unknown, key: string, level: number): void => {
      size.levels = Math.max(size.levels, level)
      if (above + size.levels > MOST_LEVELS) return
      if (typeof value === 'string') {
        for (const named of follow(value, key)) {
          const inner = named && measure(named, above + level)
          size.levels = Math.max(size.levels, level + (inner?.levels ?? 0))
          size.parts += inner ? inner.parts + 1 : 0
        }
      } else if (Array.isArray(value)) for (const item of value) visit(item, key, level + 1)
      else for (const [name, item] of Object.entries(value ?? {})) visit(item, name, level + 1)
    }
    visit(definition.body, '', 1)
    sizes.set(definition, size)
    return size
  }

  for (const definition of definitions) {
    const {levels, parts} = measure(definition, 0)
    const {file, place} = definition
    const cure = 'Shorten the chain of names that starts here.'
    if (levels > MOST_LEVELS) {
      return {file, place, cause: `with all that it names, it is nested deeper than the limit of ${MOST_LEVELS}`, cure}
    }
    if (parts > MOST_PARTS) {
      return {file, place, cause: `its nested names come to more than the limit of ${formatNumber(MOST_PARTS)}`, cure}
    }
  }
  return undefined
}

function groupsDeep(pattern: string): number {
  let [depth, deepest] = [0, 0]
  for (const [token] of pattern.matchAll(/\\.|[()]/gs)) {
    if (token === '(') deepest = Math.max(deepest, ++depth)
    else if (token === ')') depth--
  }
  return deepest
}

/** The place of the first regular expression whose groups nest too deeply. */
function deepPattern(value: unknown, place: string): string | undefined {
  if (typeof value === 'string')
    return /\/pattern\/\d+$/.test(place) && groupsDeep(value) > LIMITS.nesting ? place : undefined
  for (const [key, part] of Object.entries(value ?? {})) {
    const found = deepPattern(part, pointerTo(place, key))
    if (found) return found
  }
  return undefined
}

/** Of patterns, lists and signals. Conditions are measured once they are resolved. */
export function rulesNestingProblem(files: readonly NamedRulesFile[]): Problem | undefined {
  for (const {path, file} of files) {
    const place = deepPattern(file, '')
    const cause = `the pattern's groups are nested deeper than the limit of ${LIMITS.nesting}`
    if (place) return {file: path, place, cause, cure: 'Simplify it.'}
  }
  const [lists, signals] = (['lists', 'signals'] as const).map(
    (kind) =>
      new Map(
        files.flatMap(({path, file}) =>
          Object.entries<unknown>(file[kind] ?? {}).map(([name, body]) => [
            name,
            {file: path, place: `/${kind}/${name}`, body},
          ]),
        ),
      ),
  ) as [Map<string, Definition>, Map<string, Definition>]
  return nestingProblem([...lists.values(), ...signals.values()], (text, key) =>
    key === 'signal' ? [signals.get(text)] : listsNamedIn(text).map((name) => lists.get(name)),
  )
}

/** The same for the `$ref`s of a JSON Schema. */
export function schemaNestingProblem(schema: unknown, file: string): Problem | undefined {
  const parts = new Map<string, Definition>()
  const index = (body: unknown, place: string): void => {
    if (typeof body !== 'object' || body === null) return
    const [definition, {$id: id}] = [{file, place, body}, body as {$id?: unknown}]
    parts.set(`#${place}`, definition)
    if (typeof id === 'string') parts.set(id, definition)
    for (const [key, part] of Object.entries(body)) index(part, pointerTo(place, key))
  }
  index(schema, '')
  const partAt = (ref: string): Definition | undefined => parts.get(ref) ?? parts.get(ref.slice(ref.indexOf('#')))
  return nestingProblem([{file, place: '', body: schema}], (text, key) => (key === '$ref' ? [partAt(text)] : []))
}
