import {appendFileSync, rmSync} from 'node:fs'
import {join} from 'node:path'

import {fileError} from '../errors.js'
import type {ProposalSet} from '../proposals/proposal-set.js'
import type {RunHeader} from '../schemas/generated/proposal.js'
import {type Connection, type Database, THREADS} from './database.js'
import {RowReader} from './rows.js'
import {type Digest, readBatch} from './tables.js'

/** What is counted work by work is counted within a batch, so its cost does not grow with the run. */
const BATCH_BYTES = 24 * 2 ** 20

export interface LoadOptions {
  /** The database schema that gets the tables. */
  schema?: string
  digests: readonly Digest[]
  /** Fields of the snapshot that a digest reads, beyond the subject lists. */
  furtherFields?: readonly string[]
  onProgress?: (proposals: number, share: number) => void
  batchBytes?: number
}

export interface LoadedRun {
  set: ProposalSet
  sql: Connection
  headers: RunHeader[]
  types: string[]
  proposals: number
}

async function* batchFiles(reader: RowReader, database: Database, options: LoadOptions): AsyncGenerator<string> {
  const {batchBytes = BATCH_BYTES, onProgress} = options
  let [number, size] = [0, 0]
  const path = (): string => join(database.scratch, `batch-${number}.jsonl`)
  for await (const rows of reader.rows()) {
    database.signal?.throwIfAborted()
    try {
      appendFileSync(path(), rows)
    } catch (error) {
      throw fileError('write', path(), error)
    }
    onProgress?.(reader.count, reader.share)
    size += rows.length
    if (size < batchBytes) continue
    yield path()
    ;[number, size] = [number + 1, 0]
  }
  if (size > 0) yield path()
}

/** Reads and checks the proposals once, and hands them batch by batch to the digests, which fill their tables. */
export async function loadRun(database: Database, set: ProposalSet, options: LoadOptions): Promise<LoadedRun> {
  const {schema = 'run', digests, furtherFields = []} = options
  const sql = await database.connect(schema)
  for (const {tables} of digests) await sql.run(tables)

  const reader = new RowReader(set)
  const batches = batchFiles(reader, database, options)
  // A batch is too small for DuckDB to share among its threads, so several go through side by side.
  const lane = async (): Promise<void> => {
    const connection = await database.connect(schema)
    // Leaving this loop by an error ends the batches for the other lanes too.
    for await (const path of batches) {
      await connection.run(readBatch(path, furtherFields))
      rmSync(path)
      for (const {perBatch} of digests) await connection.run(perBatch)
    }
    await connection.run('DROP TABLE IF EXISTS batch; DROP TABLE IF EXISTS cited')
  }
  for (const outcome of await Promise.allSettled(Array.from({length: THREADS}, lane))) {
    if (outcome.status === 'rejected') throw outcome.reason
  }
  return {set, sql, headers: reader.headers, types: [...reader.types], proposals: reader.count}
}
