import {mkdirSync} from 'node:fs'
import {join} from 'node:path'

import type {ProposalSet} from '../proposals/proposal-set.js'
import type {RunHeader} from '../schemas/generated/proposal.js'
import type {Connection, Database} from './database.js'
import type {Claim, Dictionary} from './dictionary.js'
import {hitsOf, type Outline} from './outline.js'
import {Scan} from './scan.js'
import type {Spool} from './spool.js'

/** Takes what it needs from each proposal. Whatever grows with the run goes to a spool, for DuckDB to count. */
export interface Digest {
  spools?: Spool[]
  add(outline: Outline, hits: readonly Claim[], header: RunHeader, n: number): void
}

export interface LoadedRun {
  set: ProposalSet
  /** Has a view of each spool. */
  sql: Connection
  headers: RunHeader[]
  dictionary: Dictionary
  proposals: number
}

/** Where the spools of the database schema of this name go. */
export function spoolFolder({scratch}: Database, schema: string): string {
  mkdirSync(join(scratch, schema), {recursive: true})
  return join(scratch, schema)
}

export interface LoadOptions {
  schema: string
  digests: readonly Digest[]
  onProgress(proposals: number, share: number): void
}

/** Reads and checks the proposals, once for all digests. */
export async function loadRun(database: Database, set: ProposalSet, options: LoadOptions): Promise<LoadedRun> {
  const {schema, digests} = options
  const scan = new Scan(set, (outline, n, header) => {
    const hits = hitsOf(outline)
    for (const digest of digests) digest.add(outline, hits, header, n)
  })
  for await (const share of scan.steps()) {
    database.signal?.throwIfAborted()
    options.onProgress(scan.count, share)
  }
  const sql = await database.connect(schema)
  for (const spool of digests.flatMap(({spools}) => spools ?? [])) await spool.open(sql)
  return {set, sql, headers: [...scan.headers.values()], dictionary: scan.dictionary, proposals: scan.count}
}
