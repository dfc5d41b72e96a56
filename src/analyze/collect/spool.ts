import {appendFileSync, readdirSync} from 'node:fs'
import {join} from 'node:path'

import {writing} from '../../errors.js'
import {codeAt} from '../../kit/lookup/strings.js'
import {restored, type StoredText} from '../../proposals/read/stored-text.js'
import {literal, type Sql} from '../../storage/database.js'

const BUFFER_BYTES = 2 ** 20
const BUCKET_BUFFER_BYTES = 2 ** 16
const [TAB, NEWLINE, ZERO] = [0x09, 0x0a, 0x30]
const MOST_DIGITS = 16

/**
 * The rows that go from the proposals to DuckDB, with their columns' types. `TEXT` is stored text that the view
 * decodes, and `VARCHAR` is left as it is. `n` numbers the proposals.
 */
const SPOOLS = {
  works: {work_id: 'VARCHAR'},
  /** A tag may have several numbers, and a number several rows. */
  tag_counts: {tag_id: 'INTEGER', works: 'INTEGER', type: 'TEXT', value: 'TEXT'},
  /** Some matches of one rule that were withheld from one tag for one reason. From `gets_tag` on, one of them. */
  withheld: {
    matches: 'INTEGER',
    rule: 'TEXT',
    reason: 'TEXT',
    type: 'TEXT',
    value: 'TEXT',
    shortest_subject: 'VARCHAR',
    gets_tag: 'BOOLEAN',
    work_id: 'VARCHAR',
    subject: 'VARCHAR',
    title: 'VARCHAR',
    field: 'VARCHAR',
  },
  /** What becomes of a subject on some works. */
  mentions: {works: 'INTEGER', branch: 'INTEGER', marks: 'INTEGER', field: 'VARCHAR', subject: 'VARCHAR'},
  branches: {
    branch: 'INTEGER',
    tags: 'TEXT',
    rules: 'TEXT',
    withheld: 'TEXT',
    withheld_rules: 'TEXT',
    reasons: 'TEXT',
    withheld_because: 'TEXT',
  },
  unmapped_on: {n: 'INTEGER', subject: 'TEXT'},
  /** The tags of the works that have an unmapped subject. */
  tags_on: {n: 'INTEGER', tag_id: 'INTEGER'},
  /** The works that have a deprecated tag. */
  holders: {work_id: 'VARCHAR', is_stranded: 'BOOLEAN', tag: 'TEXT', title: 'TEXT', subjects: 'TEXT'},
  hits: {work_id: 'VARCHAR', rule: 'TEXT', type: 'TEXT', value: 'TEXT'},
  /** Every work, with its title if it has a tag. */
  titles: {work_id: 'VARCHAR', title: 'TEXT'},
} as const

type SpoolName = keyof typeof SPOOLS

/** A file of tab-separated stored text. Cells go straight into its buffer, as joining them first takes twice as long. */
export class Spool {
  private buffer: Buffer
  private filled = 0

  constructor(
    private readonly path: string,
    private readonly bufferBytes: number,
  ) {
    this.buffer = Buffer.allocUnsafeSlow(bufferBytes)
  }

  /** No row is longer. */
  get longest(): number {
    return this.buffer.length
  }

  text(cell: StoredText): this {
    const {length} = cell
    const buffer = this.roomFor(length + 1)
    let end = this.filled
    for (let at = 0; at < length; at++) buffer[end++] = codeAt(cell, at)
    buffer[end++] = TAB
    this.filled = end
    return this
  }

  /** A whole number from 0 up. */
  count(cell: number): this {
    const buffer = this.roomFor(MOST_DIGITS + 1)
    let end = this.filled + 1
    for (let power = 10; power <= cell; power *= 10) end++
    for (let at = end - 1, rest = cell; at >= this.filled; at--, rest = Math.floor(rest / 10))
      buffer[at] = ZERO + (rest % 10)
    buffer[end++] = TAB
    this.filled = end
    return this
  }

  endRow(): void {
    this.buffer[this.filled - 1] = NEWLINE
    if (this.filled > this.bufferBytes / 2) this.flush()
  }

  flush(): void {
    writing(this.path, (path) => appendFileSync(path, this.buffer.subarray(0, this.filled)))
    this.filled = 0
  }

  private roomFor(length: number): Buffer {
    if (this.filled + length > this.buffer.length)
      this.buffer = Buffer.concat([this.buffer], this.filled + length + this.bufferBytes)
    return this.buffer
  }
}

/** One thread's spools. */
export class Spools {
  private readonly opened: Spool[] = []

  constructor(
    private readonly folder: string,
    private readonly thread: number,
  ) {}

  /** A query that asks for some values of the view's `bucket` reads only their files. */
  open(name: SpoolName, bucket?: number): Spool {
    const spool = new Spool(
      join(this.folder, `${name}.${this.thread}.${bucket ?? 0}.tsv`),
      bucket === undefined ? BUFFER_BYTES : BUCKET_BUFFER_BYTES,
    )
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
export async function viewSpools(sql: Sql, folder: string, longestRow: number): Promise<void> {
  const longest = longestRow + BUFFER_BYTES
  for (const [spool, types] of Object.entries(SPOOLS)) {
    const files = readdirSync(folder).filter((name) => name.startsWith(`${spool}.`))
    if (files.length === 0) continue
    const columns = Object.entries<string>(types)
    const decoded = columns.map(([name, type]) => (type === 'TEXT' ? `${restored(name)} AS ${name}` : name))
    await sql.run(`
      CREATE VIEW ${spool} AS SELECT ${decoded.join(', ')}, split_part(filename, '.', -2)::INTEGER AS bucket FROM read_csv(
        [${files.map((name) => literal(join(folder, name))).join(', ')}],
        columns = {${columns.map(([name, type]) => `${name}: '${type}'`).join(', ')}},
        auto_detect = false, header = false, delim = '\t', quote = '', escape = '', new_line = '\\n', nullstr = '\\N',
        hive_partitioning = false, filename = true, max_line_size = ${longest}, buffer_size = ${longest}
      )`)
  }
}
