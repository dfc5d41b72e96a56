import {readFileSync} from 'node:fs'

import type {Ajv, AnySchemaObject, ValidateFunction} from 'ajv'

import {describeProblem, type Problem, TagsBotError} from '../errors.js'
import {createAjv} from './ajv.js'
import {type SchemaProblem, schemaProblems} from './schema-problem.js'

/** The quick one stops at the first fault. */
let quickAjv: Ajv | undefined
let thoroughAjv: Ajv | undefined

export function readSchema(name: string): AnySchemaObject {
  return JSON.parse(
    readFileSync(new URL(`../../schemas/${name}.schema.json`, import.meta.url), 'utf8'),
  ) as AnySchemaObject
}

function addSchema(ajv: Ajv, name: string): void {
  if (`${name}.schema.json` in ajv.schemas) return
  const schema = readSchema(name)
  ajv.addSchema(schema)
  for (const [, other] of JSON.stringify(schema).matchAll(/"\$ref":"([\w-]+)\.schema\.json/g)) addSchema(ajv, other!)
}

/** A file in schemas/, compiled at first use. */
export class Format<Shape> {
  private compiled?: ValidateFunction<Shape>

  constructor(readonly name: string) {}

  /** The first thing wrong with the data, if anything is. */
  problemIn(data: unknown, file: string): SchemaProblem | undefined {
    const ajv = (quickAjv ??= createAjv())
    return this.problemsBy((this.compiled ??= this.compileWith(ajv)), ajv, data, file)[0]
  }

  /** All that is wrong with it, for a file that a person writes. */
  problemsIn(data: unknown, file: string): SchemaProblem[] {
    const ajv = (thoroughAjv ??= createAjv({allErrors: true}))
    return this.problemsBy(this.compileWith(ajv), ajv, data, file)
  }

  /** Returns the data with its type, or throws an error that names `file` and the place. */
  check(data: unknown, file: string): Shape {
    const problem = this.problemIn(data, file)
    if (!problem) return data as Shape
    throw new TagsBotError(newerFormat(data, file) ? 'NEWER_FORMAT' : 'INVALID_FILE', describeProblem(problem))
  }

  private compileWith(ajv: Ajv): ValidateFunction<Shape> {
    addSchema(ajv, this.name)
    return ajv.getSchema<Shape>(`${this.name}.schema.json`) as ValidateFunction<Shape>
  }

  private problemsBy(validate: ValidateFunction<Shape>, ajv: Ajv, data: unknown, file: string): SchemaProblem[] {
    if (validate(data)) return []
    const newer = newerFormat(data, file)
    return newer ? [newer] : schemaProblems(validate.errors ?? [], ajv, file)
  }
}

function newerFormat(data: unknown, file: string): Problem | undefined {
  const version = (data as {schema_version?: unknown} | null | undefined)?.schema_version
  if (typeof version !== 'string' || !(Number.parseInt(version) > 1)) return undefined
  const cause = `its schema_version ${version} is newer than this tags-bot, which reads 1.x`
  return {file, place: '', cause, cure: 'Upgrade tags-bot to read it.'}
}
