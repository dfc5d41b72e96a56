import type {Ajv, AnySchemaObject} from 'ajv'

import {messageOf} from '../../errors.js'
import {isObject} from '../../input/works/work-record.js'
import {createAjv} from '../../schemas/ajv.js'
import {type SchemaProblem, schemaProblems} from '../../schemas/schema-problem.js'
import {checkAllOnce} from './checked-data.js'

const KEY = 'pack'

/** The JSON Schema (draft 7) that a pack ships for its rule files, data files and options. */
export class OwnSchema {
  private ajv: Ajv | undefined

  constructor(
    private readonly schema: unknown,
    private readonly path: string,
  ) {}

  defines(name: string): boolean {
    return isObject(this.schema) && isObject(this.schema.definitions) && Object.hasOwn(this.schema.definitions, name)
  }

  /** Checks against the root, or against one of its definitions. The schema's defaults are written into `data`. */
  problemsIn(data: unknown, file: string, definition?: string): SchemaProblem[] {
    return checkAllOnce([this.schema, definition], data, () => this.check(data, file, definition))
  }

  problemIn(data: unknown, file: string, definition?: string): SchemaProblem | undefined {
    return this.problemsIn(data, file, definition)[0]
  }

  private check(data: unknown, file: string, definition: string | undefined): SchemaProblem[] {
    this.ajv ??= createAjv({validateFormats: false, useDefaults: true, allErrors: true})
    try {
      if (!(KEY in this.ajv.schemas)) this.ajv.addSchema(this.schema as AnySchemaObject, KEY)
      const validate = this.ajv.getSchema(definition ? `${KEY}#/definitions/${definition}` : KEY)!
      if (validate(data)) return []
      const problems = schemaProblems(validate.errors ?? [], this.ajv, file)
      return problems.map((problem) => ({...problem, cause: `by the pack's own ${this.path}, ${problem.cause}`}))
    } catch (error) {
      const cure = 'Write it as a JSON Schema of draft 7 that refers to no other file.'
      const reason = (error as Error).name === 'RangeError' ? 'its $refs go round in a circle' : messageOf(error)
      return [{file: this.path, place: '', cause: `it is not a usable schema (${reason})`, cure}]
    }
  }
}
