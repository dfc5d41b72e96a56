import {appendFileSync} from 'node:fs'
import {join} from 'node:path'

import {fileError} from '../errors.js'
import {LIMITS} from '../input/limits.js'
import type {Connection} from './database.js'
import {literal} from './sql-literal.js'
import {restored} from './stored-text.js'

const BUFFER_BYTES = 2 ** 20
/** Joining many short texts is quicker than copying each into the buffer. */
const PENDING_CHARACTERS = 2 ** 14

/** A column's SQL type. `TEXT` is stored text that the view decodes, and `VARCHAR` is left as it is. */
type Columns = Record<string, 'TEXT' | 'VARCHAR' | 'INTEGER' | 'INTEGER[]' | 'BOOLEAN'>

/** Rows on their way to DuckDB, in a file of tab-separated stored text. */
export class Spool {
  private readonly path: string
  private readonly buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES)
  private filled = 0
  private pending = ''

  constructor(
    folder: string,
    private readonly name: string,
    private readonly columns: Columns,
  ) {
    this.path = join(folder, `${name}.tsv`)
  }

  /** A row ends with its line end. */
  add(row: string): void {
    this.pending += row
    if (this.pending.length < PENDING_CHARACTERS) return
    if (this.pending.length > BUFFER_BYTES - this.filled) return this.flush()
    this.filled += this.buffer.write(this.pending, this.filled, 'latin1')
    this.pending = ''
  }

  /** Makes the rows a view of the spool's name. */
  async open(sql: Connection): Promise<void> {
    this.flush()
    const columns = Object.entries(this.columns)
    const decoded = columns.map(([name, type]) => (type === 'TEXT' ? `${restored(name)} AS ${name}` : name))
    const longest = LIMITS.recordBytes + BUFFER_BYTES
    await sql.run(`
      CREATE VIEW ${this.name} AS SELECT ${decoded.join(', ')} FROM read_csv(
        ${literal(this.path)}, columns = {${columns.map(([name, type]) => `${name}: '${type}'`).join(', ')}},
        auto_detect = false, header = false, delim = '\t', quote = '', escape = '', new_line = '\\n', nullstr = '\\N',
        hive_partitioning = false, max_line_size = ${longest}, buffer_size = ${longest}
      )`)
  }

  private flush(): void {
    try {
      appendFileSync(this.path, this.buffer.subarray(0, this.filled))
      appendFileSync(this.path, this.pending, 'latin1')
    } catch (error) {
      throw fileError('write', this.path, error)
    }
    ;[this.filled, this.pending] = [0, '']
  }
}
