// Every command needs the tags that a list adds to the vocabulary, and few need its works. So the claims of a long
// list are kept in the cache folder until the file changes.
import {randomUUID} from 'node:crypto'
import {existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, type Stats, writeFileSync} from 'node:fs'
import {join} from 'node:path'

import {shortHash} from '../table/slugs.js'
import type {ListClaims} from './rows.js'

/** Raise it when a file's claims come to be read in another way. */
const CACHE_VERSION = 1

export class ClaimCache {
  private readonly folder: string
  private readonly prefix: string
  private readonly name: string

  constructor(cacheDir: string, path: string, {size, mtimeMs, ctimeMs, ino}: Stats, type: string) {
    this.folder = join(cacheDir, 'lists')
    this.prefix = `${shortHash(path)}-`
    this.name = `${this.prefix}${shortHash(String([CACHE_VERSION, type, size, mtimeMs, ctimeMs, ino]))}.json`
  }

  /** The claims are read at need, as those of an open type may be many and add no tag. */
  read(): (() => ListClaims) | undefined {
    const path = join(this.folder, this.name)
    return existsSync(path) ? () => JSON.parse(readFileSync(path, 'utf8')) as ListClaims : undefined
  }

  write({claims, isGuessed, notes}: ListClaims): void {
    const {folder, prefix, name} = this
    try {
      mkdirSync(folder, {recursive: true})
      for (const old of readdirSync(folder)) if (old.startsWith(prefix)) rmSync(join(folder, old), {force: true})
      const draft = join(folder, `${prefix}${randomUUID()}`)
      writeFileSync(draft, JSON.stringify({claims, isGuessed, notes}), {flush: true})
      renameSync(draft, join(folder, name))
    } catch {
      // Without a cache, the next command only takes longer.
    }
  }
}
