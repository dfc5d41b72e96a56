import {join} from 'node:path'

import {expect, test} from '@jest/globals'

import {guardNames} from '../../src/packs/load/usual-guards.js'
import {readJsonFile, ROOT} from '../support/files.js'

const rulesOf = (pack) => {
  const folder = join(ROOT, 'plugins', pack)
  return readJsonFile(folder, 'package.json').tagsBot.rules.map((path) => readJsonFile(folder, path))
}

// Other people's tables and rules can name these, so none may go.
test.each(Object.entries(readJsonFile(ROOT, 'test/plugins/released-names.json')))(
  'the released contexts and signals of %s are still defined',
  (pack, released) => {
    const defined = guardNames(pack === 'built-in' ? [] : rulesOf(pack))
    expect(released.split(' ').filter((name) => !defined.includes(name))).toEqual([])
  },
)
