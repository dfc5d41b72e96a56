import {readdirSync} from 'node:fs'
import {join} from 'node:path'

import {describe, expect, test} from '@jest/globals'

import {tagsBot} from '../support/cli.js'
import {ROOT} from '../support/files.js'

const folders = readdirSync(join(ROOT, 'plugins')).filter((name) => name.startsWith('pack-'))

describe.each(folders)('%s', (folder) => {
  test.each(['check', 'test'])('passes packs %s', async (command) => {
    const {status, stdout} = await tagsBot(['packs', command, join(ROOT, 'plugins', folder), '--json'])
    expect(JSON.parse(stdout).problems).toEqual([])
    expect(status).toBe(0)
  })
})
