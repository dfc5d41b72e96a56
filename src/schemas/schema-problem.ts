import type {Ajv, ErrorObject} from 'ajv'

import type {Problem} from '../errors.js'
import {didYouMean} from '../messages/suggestion.js'
import {faultsAmong} from './faults.js'

/** `key` is the property that is not known, whose place is that of the object that has it. */
export type SchemaProblem = Problem & {key?: string}

function show(value: unknown): string {
  const text = JSON.stringify(value) ?? 'nothing'
  return text.length > 60 ? `${text.slice(0, 60)}…` : text
}

function explain({
  keyword,
  params,
  message,
  data,
  parentSchema,
  propertyName,
}: ErrorObject): Pick<SchemaProblem, 'cause' | 'cure' | 'key'> {
  if (keyword === 'required') return {cause: `"${params.missingProperty}" is missing`, cure: 'Add it.'}
  if (keyword === 'additionalProperties') {
    const name = String(params.additionalProperty)
    const known = Object.keys((parentSchema?.properties ?? {}) as object)
    const choices = known.length > 0 ? `Use one of: ${known.join(', ')}.` : 'Remove it.'
    return {
      cause: `${show(name)} is not known here`,
      cure: didYouMean(name.slice(0, 100), known).trim() || choices,
      key: name,
    }
  }
  if (propertyName !== undefined) {
    return {cause: `found the name ${show(propertyName)}, but it ${message}`, cure: 'Rename it.', key: propertyName}
  }
  if (keyword === 'enum') {
    const allowed = (params.allowedValues as unknown[]).map(String)
    const cure =
      didYouMean(typeof data === 'string' ? data.slice(0, 100) : show(data), allowed).trim() ||
      `Use one of: ${allowed.join(', ')}.`
    return {cause: `${show(data)} is not allowed here`, cure}
  }
  const rule = keyword === 'const' ? `must be ${show(params.allowedValue)}` : message
  return {cause: `found ${show(data)}, but it ${rule}`, cure: 'Correct the value.'}
}

/** A misspelt key is both unknown and missing, and one fix does for the two. */
function withoutMisspelt(faults: readonly ErrorObject[]): ErrorObject[] {
  const unknown = new Map<unknown, string[]>()
  for (const {keyword, data, params} of faults) {
    if (keyword !== 'additionalProperties') continue
    if (!unknown.has(data)) unknown.set(data, [])
    unknown.get(data)!.push(String(params.additionalProperty).slice(0, 100))
  }
  return faults.filter(({keyword, data, params}) => {
    return (
      keyword !== 'required' || !unknown.get(data)?.some((key) => didYouMean(key, [String(params.missingProperty)]))
    )
  })
}

/** Words the errors of a validator of `ajv`, which was made with `verbose`. One value gets one problem. */
export function schemaProblems(errors: readonly ErrorObject[], ajv: Ajv, file: string): SchemaProblem[] {
  const problems = new Map<string, SchemaProblem>()
  for (const fault of withoutMisspelt(faultsAmong(errors, ajv))) {
    const problem = {file, place: fault.instancePath, ...explain(fault)}
    const about = JSON.stringify([problem.place, problem.key, fault.params.missingProperty])
    if (!problems.has(about)) problems.set(about, problem)
  }
  return [...problems.values()]
}
