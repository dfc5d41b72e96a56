import type {Ajv, ErrorObject} from 'ajv'

/** Their errors only repeat that a part of them failed. */
const WRAPPERS = new Set(['if', 'propertyNames'])
const CHOICES = new Set(['anyOf', 'oneOf'])
/** These tell the branches of a choice apart. */
const DISTINCTIONS = new Set(['type', 'const', 'enum'])

const references = new WeakMap<object, string>()

function noteReferences(part: unknown, reference: string): void {
  if (typeof part !== 'object' || part === null) return
  references.set(part, reference)
  for (const [key, inner] of Object.entries(part)) {
    noteReferences(inner, `${reference}/${encodeURIComponent(key.replaceAll('~', '~0').replaceAll('/', '~1'))}`)
  }
}

/** Ajv lists the errors of all branches in a row, and does not say which is whose. So each is tried again alone. */
function errorsByBranch({schema, data, instancePath}: ErrorObject, ajv: Ajv): ErrorObject[][] {
  const branches = schema as unknown[]
  if (!references.has(branches)) {
    for (const [key, added] of Object.entries(ajv.schemas)) noteReferences(added?.schema, `${key}#`)
  }
  return branches.map((_, position) => {
    const validate = ajv.getSchema(`${references.get(branches)}/${position}`)
    // A copy, as a schema may write its defaults into the data.
    const errors = !validate || validate(structuredClone(data)) ? [] : validate.errors!
    return errors.map((error) => ({...error, instancePath: instancePath + error.instancePath}))
  })
}

/** The faults of the branch that the writer meant, or else one that says what the branches take. */
function faultsOfChoice(choice: ErrorObject, branches: ErrorObject[][], ajv: Ajv): ErrorObject[] {
  if (branches.some((errors) => errors.length === 0)) return [choice]
  const depthOf = ({instancePath}: ErrorObject): number => instancePath.split('/').length
  const misfitAt = (errors: ErrorObject[], depth: number): ErrorObject | undefined =>
    errors.findLast((error) => DISTINCTIONS.has(error.keyword) && depthOf(error) === depth)
  const depth = depthOf(choice)

  const fitting = branches.filter((errors) => !misfitAt(errors, depth))
  if (fitting.length === 0) {
    const wanted = branches.flatMap((errors) => {
      const {keyword, schema} = misfitAt(errors, depth)!
      if (keyword === 'type') return schema as string | string[]
      return (keyword === 'enum' ? (schema as unknown[]) : [schema]).map((value) => JSON.stringify(value))
    })
    return [{...choice, message: `must be ${[...new Set(wanted)].join(' or ')}`}]
  }
  // A property such as "kind" most often says which branch is meant.
  const isOtherKind = (errors: ErrorObject[]): number =>
    Number((misfitAt(errors, depth + 1)?.keyword ?? 'type') !== 'type')
  return faultsAmong(fitting.sort((a, b) => isOtherKind(a) - isOtherKind(b) || a.length - b.length)[0]!, ajv)
}

/** Leaves out the errors that only tell how ajv went about it. It must have been made with `verbose`. */
export function faultsAmong(errors: readonly ErrorObject[], ajv: Ajv): ErrorObject[] {
  const faults: ErrorObject[][] = []
  // Backwards, since the errors of a choice's branches come just before its own.
  for (let at = errors.length - 1; at >= 0; at--) {
    const error = errors[at]!
    if (CHOICES.has(error.keyword)) {
      const branches = errorsByBranch(error, ajv)
      faults.push(faultsOfChoice(error, branches, ajv))
      at -= branches.flat().length
    } else if (!WRAPPERS.has(error.keyword)) faults.push([error])
    if (error.keyword === 'contains') while (errors[at - 1]?.schemaPath.startsWith(`${error.schemaPath}/`)) at--
  }
  return faults.reverse().flat()
}
