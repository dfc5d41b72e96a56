import {join} from 'node:path'

import {expect, test} from '@jest/globals'

import {checkFolder} from '../../src/packs/check/check-pack.js'
import {testPack} from '../../src/packs/testing/test-pack.js'
import {ROOT} from '../support/files.js'

test('a pack in format 1.0 still passes its check and its cases', async () => {
  const pack = join(ROOT, 'test/fixtures/formats/1.0/pack')
  expect((await checkFolder(pack, [], {isUnpacked: true})).problems).toEqual([])
  expect(await testPack(pack, [])).toMatchObject({ok: true, passed: 4, untested_rules: []})
})
