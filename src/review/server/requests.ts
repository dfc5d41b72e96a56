import type {AnySchemaObject} from 'ajv'

import {UsageError} from '../../errors.js'
import {createAjv} from '../../schemas/ajv.js'
import {VERDICTS} from '../logbook/verdict.js'
import type {Api} from './api.js'

const TEXT = {type: 'string'}
const VERDICT = {enum: VERDICTS}
const listOf = (items: AnySchemaObject, minItems = 0): AnySchemaObject => ({type: 'array', items, minItems})
const objectOf = (required: AnySchemaObject, optional = {}): AnySchemaObject => ({
  type: 'object',
  required: Object.keys(required),
  properties: {...required, ...optional},
})

const SCHEMAS: Record<keyof Api, AnySchemaObject> = {
  next: objectOf({queue: TEXT}),
  judged: objectOf({
    queue: TEXT,
    search: TEXT,
    offset: {type: 'integer', minimum: 0},
    limit: {type: 'integer', minimum: 0, maximum: 100},
  }),
  'most-read': objectOf({}),
  work: objectOf({work_key: TEXT}),
  details: objectOf({work_keys: listOf(TEXT)}),
  verdicts: objectOf(
    {verdicts: listOf(objectOf({key: TEXT, verdict: VERDICT}, {replaces: VERDICT}))},
    {work: objectOf({work_key: TEXT, add: listOf(objectOf({type: TEXT, value: TEXT}))})},
  ),
  decision: objectOf({
    action: {enum: ['drop', 'restore', 'accept']},
    subjects: listOf(objectOf({kind: {enum: ['rule', 'tag']}, name: TEXT}), 1),
    note: {type: 'string', maxLength: 10_000},
  }),
  retry: objectOf({type: TEXT}),
  undo: objectOf({entry: TEXT}),
}

const ajv = createAjv()

export function checkedRequest(name: string, body: unknown): [keyof Api, object] {
  if (!Object.hasOwn(SCHEMAS, name)) throw new UsageError(`There is no request "${name}". Reload the page.`)
  if (!ajv.validate(SCHEMAS[name as keyof Api], body))
    throw new UsageError(`The request is refused: ${ajv.errorsText()}.`)
  return [name as keyof Api, body as object]
}
