// Every command needs the tags that a list adds to the vocabulary, and few need its works. So the wordings of a long
// list are kept in the cache folder until the file changes. Any failure here is only a cache miss.
import {randomUUID} from 'node:crypto'
import {mkdirSync, readdirSync, readFileSync, renameSync, rmSync, type Stats, writeFileSync} from 'node:fs'
import {join} from 'node:path'

import {shortHash} from '../table/slugs.js'
import type {ListWordings} from './rows.js'

/** Raise it when a file's wordings come to be read in another way. */
const CACHE_VERSION = 2

export interface KeptWordings extends ListWordings {
  /** The type was open. Its values may be many and add no tag, so only those that draw a warning are here. */
  isPartial: boolean
}

export class WordingCache {
  private readonly folder: string
  private readonly prefix: string
  private readonly name: string

  constructor(cacheDir: string, path: string, {size, mtimeMs, ctimeMs, ino}: Stats, type: string) {
    this.folder = join(cacheDir, 'lists')
    this.prefix = `${shortHash(path)}-`
    this.name = this.prefix + shortHash(String([CACHE_VERSION, type, size, mtimeMs, ctimeMs, ino]))
  }

  read(): KeptWordings | undefined {
    try {
      const [checksum, json = ''] = readFileSync(join(this.folder, this.name), 'utf8').split('\n')
      return checksum === shortHash(json) ? (JSON.parse(json) as KeptWordings) : undefined
    } catch {
      return undefined
    }
  }

  /** Without `kept`, it only empties the cache. */
  replace(kept?: KeptWordings): void {
    const {folder, prefix, name} = this
    try {
      mkdirSync(folder, {recursive: true})
      for (const old of readdirSync(folder)) if (old.startsWith(prefix)) rmSync(join(folder, old), {force: true})
      if (!kept) return
      const [draft, json] = [join(folder, `${prefix}${randomUUID()}`), JSON.stringify(kept)]
      writeFileSync(draft, `${shortHash(json)}\n${json}`)
      renameSync(draft, join(folder, name))
    } catch {
      // The next command only takes longer.
    }
  }
}
