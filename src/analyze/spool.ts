import {appendFileSync, readdirSync} from 'node:fs'
import {join} from 'node:path'

import {fileError} from '../errors.js'
import type {Connection} from './database.js'
import {literal} from './sql-literal.js'
import {restored} from './stored-text.js'

const BUFFER_BYTES = 2 ** 20
/** Joining some short texts is quicker than copying each into the buffer. */
const PENDING_CHARACTERS = 2 ** 11

/**
 * The rows that go from the proposals to DuckDB, with their columns' types. `TEXT` is stored text that the view
 * decodes, and `VARCHAR` is left as it is. `n` numbers the proposals.
 */
const SPOOLS = {
  works: {work_id: 'VARCHAR'},
  /** A tag may have several numbers, and a number several rows. */
  tag_counts: {tag_id: 'INTEGER', works: 'INTEGER', type: 'TEXT', value: 'TEXT'},
  withheld: {matches: 'INTEGER', rule: 'TEXT', reason: 'TEXT', example: 'VARCHAR'},
  /** What becomes of a subject on some works. */
  mentions: {works: 'INTEGER', branch: 'INTEGER', marks: 'INTEGER', field: 'VARCHAR', subject: 'VARCHAR'},
  branches: {branch: 'INTEGER', tags: 'TEXT', rules: 'TEXT', withheld: 'TEXT', withheld_rules: 'TEXT', reasons: 'TEXT'},
  unmapped_on: {n: 'INTEGER', subject: 'TEXT'},
  /** The tags of the works that have an unmapped subject. */
  tags_on: {n: 'INTEGER', tag_id: 'INTEGER'},
  /** The works that have a deprecated tag. */
  holders: {work_id: 'VARCHAR', is_stranded: 'BOOLEAN', tag: 'TEXT', title: 'TEXT', subjects: 'TEXT'},
  hits: {work_id: 'VARCHAR', rule: 'TEXT', type: 'TEXT', value: 'TEXT'},
  titles: {work_id: 'VARCHAR', title: 'TEXT'},
} as const

type SpoolName = keyof typeof SPOOLS

/** A file of tab-separated stored text. */
export class Spool {
  private readonly buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES)
  /** No row is longer. */
  longest = BUFFER_BYTES
  private filled = 0
  private pending = ''

  constructor(private readonly path: string) {}

  /** A row ends with its line end. */
  add(row: string): void {
    this.pending += row
    if (this.pending.length < PENDING_CHARACTERS) return
    if (this.pending.length > BUFFER_BYTES - this.filled) return this.flush()
    this.filled += this.buffer.write(this.pending, this.filled, 'latin1')
    this.pending = ''
  }

  flush(): void {
    this.longest = Math.max(this.longest, this.pending.length)
    try {
      appendFileSync(this.path, this.buffer.subarray(0, this.filled))
      appendFileSync(this.path, this.pending, 'latin1')
    } catch (error) {
      throw fileError('write', this.path, error)
    }
    ;[this.filled, this.pending] = [0, '']
  }
}

/** One thread's spools. */
export class Spools {
  private readonly opened: Spool[] = []

  constructor(
    private readonly folder: string,
    private readonly thread: number,
  ) {}

  open(name: SpoolName): Spool {
    const spool = new Spool(join(this.folder, `${name}.${this.thread}.tsv`))
    this.opened.push(spool)
    return spool
  }

  /** Returns a length that no row exceeds. */
  flush(): number {
    for (const spool of this.opened) spool.flush()
    return Math.max(...this.opened.map(({longest}) => longest))
  }
}

/** Makes a view of each kind of spool in the folder. */
export async function viewSpools(sql: Connection, folder: string, longestRow: number): Promise<void> {
  const longest = longestRow + BUFFER_BYTES
  for (const [spool, types] of Object.entries(SPOOLS)) {
    const files = readdirSync(folder).filter((name) => name.startsWith(`${spool}.`))
    if (files.length === 0) continue
    const columns = Object.entries<string>(types)
    const decoded = columns.map(([name, type]) => (type === 'TEXT' ? `${restored(name)} AS ${name}` : name))
    await sql.run(`
      CREATE VIEW ${spool} AS SELECT ${decoded.join(', ')} FROM read_csv(
        [${files.map((name) => literal(join(folder, name))).join(', ')}],
        columns = {${columns.map(([name, type]) => `${name}: '${type}'`).join(', ')}},
        auto_detect = false, header = false, delim = '\t', quote = '', escape = '', new_line = '\\n', nullstr = '\\N',
        hive_partitioning = false, max_line_size = ${longest}, buffer_size = ${longest}
      )`)
  }
}
