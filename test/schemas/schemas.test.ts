import {readdirSync} from 'node:fs'
import {join} from 'node:path'

import {expect, test} from '@jest/globals'
import {Ajv} from 'ajv'

import {readJsonFile, ROOT} from '../support/files.js'

const names = readdirSync(join(ROOT, 'schemas'))
const schemas = names.map((name) => readJsonFile(ROOT, 'schemas', name))

// The host itself skips this check, to start sooner.
test.each(names)('%s is a valid schema without an unknown keyword, under its own name', (name) => {
  const ajv = new Ajv({schemas, keywords: ['tsType'], strictTypes: false, strictTuples: false, validateFormats: false})
  expect(ajv.getSchema(name)?.schema).toEqual(readJsonFile(ROOT, 'schemas', name))
})
