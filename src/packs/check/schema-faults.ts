import {Ajv} from 'ajv'

import {isObject} from '../../input/works/work-record.js'
import {Format} from '../../schemas/format.js'
import {schemaProblems} from '../../schemas/schema-problem.js'
import {schemaNestingProblem} from '../files/nesting.js'
import {OwnSchema} from '../files/own-schema.js'
import {PackFiles, type PackProblem} from '../files/pack-files.js'
import {isRange} from '../load/versions.js'

const MANIFEST = 'package.json'

/** A bad manifest may hold anything where a path belongs. */
const pathsIn = (value: unknown): string[] => [value].flat().filter((path) => typeof path === 'string')

const spotOf = ({file, place, key}: Pick<PackProblem, 'file' | 'place' | 'key'>): string =>
  JSON.stringify([file, place, key])

/** Loading compiles only the parts of a pack's schema that it needs, and forgives much. This checks all of it. */
async function readOwnSchema(path: string, files: PackFiles): Promise<OwnSchema | undefined> {
  const schema = await files.json(path)
  if (schema === undefined) return undefined
  const ajv = new Ajv({strict: false, verbose: true, validateFormats: false, allErrors: true})
  const tooDeep = schemaNestingProblem(schema, path)
  if (tooDeep) files.problems.push(tooDeep)
  else if (ajv.validate('http://json-schema.org/draft-07/schema', schema)) return new OwnSchema(schema, path)
  else for (const problem of schemaProblems(ajv.errors ?? [], ajv, path)) files.problems.push(problem)
  return undefined
}

/** Every file that the manifest names, against the host's schema and the pack's own. No fault stops it. */
async function schemaFaults(root: string, manifest: Record<string, unknown>): Promise<PackProblem[]> {
  const files = new PackFiles(root)
  const {problems} = files
  for (const problem of new Format('pack-manifest').problemsIn(manifest, MANIFEST)) {
    problems.push({...problem, place: `/tagsBot${problem.place}`})
  }
  for (const key of ['vocabulary', 'rules', 'cases']) {
    for (const path of pathsIn(manifest[key])) await files.valid(path, new Format(`pack-${key}`))
  }

  const ownSchema = typeof manifest.schema === 'string' ? await readOwnSchema(manifest.schema, files) : undefined
  const ownFiles = [
    ...pathsIn(manifest.rules).map((path) => ({path, name: undefined})),
    ...Object.entries(isObject(manifest.data) ? manifest.data : {}).flatMap(([name, value]) =>
      pathsIn(value).map((path) => ({path, name})),
    ),
  ]
  for (const {path, name} of ownFiles) {
    // The host's word on a place is enough, and a file that it refuses as a whole is not for this schema either.
    const faulty = new Set(problems.map(spotOf))
    if (faulty.has(spotOf({file: path, place: ''}))) continue
    const data = await files.json(path)
    if (data === undefined || !ownSchema || (name !== undefined && !ownSchema.defines(name))) continue
    for (const problem of ownSchema.problemsIn(data, path, name))
      if (!faulty.has(spotOf(problem))) problems.push(problem)
  }
  return [...new Map(problems.map((problem) => [JSON.stringify(problem), problem])).values()]
}

/** Loading stops at the first stage that has a fault. This adds to what it `found` the schema faults of all stages. */
export async function withSchemaFaults(root: string, found: readonly PackProblem[]): Promise<PackProblem[]> {
  const packageJson = await new PackFiles(root).json(MANIFEST)
  const manifest = isObject(packageJson) ? packageJson.tagsBot : undefined
  if (!isObject(manifest)) return [...found]
  // A pack for another interface has no reason to meet this one's schemas.
  const {apiVersion} = manifest
  const isForAnother = typeof apiVersion === 'string' && isRange(apiVersion)
  if (isForAnother && found.some(({place}) => place === '/tagsBot/apiVersion')) return [...found]

  const faults = await schemaFaults(root, manifest)
  const said = new Set(
    faults.flatMap(({file, place}) => [`${file}#${place}`, ...(file === MANIFEST ? [] : [`${file}#`])]),
  )
  return [...faults, ...found.filter(({file, place}) => !said.has(`${file}#${place}`))]
}
