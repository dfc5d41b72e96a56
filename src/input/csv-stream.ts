// Reads a CSV that is too long to hold as rows. It gives what `parseCsv` gives, in a tenth of the time.
import {type CsvRow, MARKDOWN_FENCE, withDelimiter} from './csv.js'
import {LIMITS, moreThan} from './limits.js'
import {decodeSheet, type SheetText} from './text/sheet-text.js'
import {inputError, openText} from './text/text-input.js'

/** Small, so that a block's rows are collected while they are young. */
const BLOCK_BYTES = 2 ** 16

export interface CsvBlock {
  rows: CsvRow[]
  /** See `SheetText`. */
  isGuessed: boolean
}

/** Splits text that comes in blocks of whole lines. A quoted cell may go on in the next block. */
class RowSplitter {
  private rest = ''
  private line = 1

  constructor(
    private readonly delimiter: string,
    private readonly name: string,
  ) {}

  rowsIn(block: string): CsvRow[] {
    const text = this.rest + block
    const rows: CsvRow[] = []
    let start = 0
    while (start < text.length) {
      const end = text.indexOf('\n', start)
      const first = text.slice(start, end)
      const record = first.includes('"') ? this.quotedRecord(text, start) : {cells: first.split(this.delimiter), end}
      if (!record) break
      const cells = record.cells.map((cell) => cell.trim())
      const isFence = cells.length === 1 && MARKDOWN_FENCE.test(cells[0]!)
      if (!isFence && cells.some(Boolean)) rows.push({line: this.line, cells})
      if (rows.length > 0 && this.line > LIMITS.rows)
        throw inputError(this.name, `it has ${moreThan(LIMITS.rows, 'rows')}. Split it.`)
      this.line += record.end === end ? 1 : text.slice(start, record.end).split('\n').length
      start = record.end + 1
    }
    this.rest = text.slice(start)
    if (this.rest.length > LIMITS.recordBytes) this.finish()
    return rows
  }

  finish(): void {
    if (this.rest)
      throw inputError(this.name, `a quote on line ${this.line} is never closed. Close it, or take it out.`)
  }

  /** Nothing, if the text ends inside quotes. A quote that neither opens nor closes a cell is part of it. */
  private quotedRecord(text: string, start: number): {cells: string[]; end: number} | undefined {
    const {delimiter} = this
    const cells: string[] = []
    for (let at = start; ; at++) {
      let quoted: string | undefined
      if (text[at] === '"') {
        let close = text.indexOf('"', at + 1)
        while (close !== -1 && text[close + 1] === '"') close = text.indexOf('"', close + 2)
        if (close === -1) return undefined
        quoted = text.slice(at + 1, close).replaceAll('""', '"')
        at = close + 1
      }
      const from = at
      while (text[at] !== delimiter && text[at] !== '\n') at++
      const plain = text.slice(from, at)
      cells.push(quoted === undefined ? plain : plain ? `"${quoted}"${plain}` : quoted)
      if (text[at] === '\n') return {cells, end: at}
    }
  }
}

async function* csvBlocks(texts: AsyncIterable<SheetText> | Iterable<SheetText>): AsyncGenerator<CsvBlock> {
  let splitter: RowSplitter | undefined
  let blankLines = ''
  for await (const {name, text, isGuessed} of texts) {
    let body = text.endsWith('\n') ? text : `${text}\n`
    if (!splitter && !body.trim()) {
      blankLines += body
      continue
    }
    if (!splitter) {
      const [rest, delimiter] = withDelimiter(blankLines + body)
      ;[body, splitter] = [rest, new RowSplitter(delimiter, name)]
    }
    yield {rows: splitter.rowsIn(body), isGuessed}
  }
  splitter?.finish()
}

async function* textBlocks(path: string): AsyncGenerator<SheetText> {
  const {name, chunks} = await openText(path)
  const decode = (bytes: Buffer): SheetText =>
    bytes.some((byte) => byte > 0x20 && byte < 0x80)
      ? decodeSheet(bytes, name)
      : {name, text: bytes.toString().replace(/\r\n?/g, '\n'), isGuessed: false}
  let rest = Buffer.alloc(0)
  for await (const chunk of chunks) {
    rest = Buffer.concat([rest, chunk])
    while (rest.length > BLOCK_BYTES) {
      // A carriage return at the very end may yet be followed by its line feed.
      const end = rest.indexOf('\n', BLOCK_BYTES) + 1 || rest.subarray(0, -1).indexOf('\r', BLOCK_BYTES) + 1
      if (end === 0) break
      yield decode(rest.subarray(0, end))
      rest = rest.subarray(end)
    }
    if (rest.length > LIMITS.recordBytes)
      throw inputError(name, `a line has ${moreThan(LIMITS.recordBytes, 'bytes')}. Check that it is the right file.`)
  }
  if (rest.length > 0) yield decode(rest)
}

/** The rows of a file that are not empty, in any encoding that `readSheetText` takes. */
export function streamCsv(path: string): AsyncGenerator<CsvBlock> {
  return csvBlocks(textBlocks(path))
}

function* piecesOf(sheet: SheetText): Generator<SheetText> {
  for (let start = 0, end; start < sheet.text.length; start = end) {
    end = sheet.text.indexOf('\n', start + BLOCK_BYTES) + 1 || sheet.text.length
    yield {...sheet, text: sheet.text.slice(start, end)}
  }
}

/** The same for a text that has been read. */
export function streamCsvText(sheet: SheetText): AsyncGenerator<CsvBlock> {
  return csvBlocks(piecesOf(sheet))
}
