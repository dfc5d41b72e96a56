import {join} from 'node:path'

import {expect, test} from '@jest/globals'

import {checkFolder} from '../../src/packs/check/check-pack.js'
import {tagsBot} from '../support/cli.js'
import {ROOT} from '../support/files.js'

test('a pack in format 1.0 still passes its check and its cases', async () => {
  const pack = join(ROOT, 'test/fixtures/formats/1.0/pack')
  expect((await checkFolder(pack, [], {isUnpacked: true})).problems).toEqual([])
  const {stdout} = await tagsBot(['packs', 'test', pack, '--json'])
  expect(JSON.parse(stdout)).toMatchObject({ok: true, passed: 4, untested_rules: []})
})
