import {readdirSync, readFileSync} from 'node:fs'
import {join} from 'node:path'

import {expect, test} from '@jest/globals'
import type {VocabularyFile} from '@tags-bot/sdk'

import {ROOT} from '../support/files.js'

const folders = readdirSync(join(ROOT, 'plugins')).filter((name) => name.startsWith('pack-'))

test.each(folders)('%s defines each of its types and tags, and no two alike', (folder) => {
  const {types}: VocabularyFile = JSON.parse(readFileSync(join(ROOT, 'plugins', folder, 'vocabulary.json'), 'utf8'))
  for (const [name, {description, tags = []}] of Object.entries(types)) {
    const entries = [{slug: name, definition: description}, ...tags]
    expect(entries.filter(({definition}) => !definition?.trim()).map(({slug}) => slug)).toEqual([])
    expect(new Set(entries.map(({definition}) => definition)).size).toBe(entries.length)
  }
})
