import {isAscii, isUtf8} from 'node:buffer'

import {LIMITS, mebibytes} from './limits.js'
import {discard, inputError, type TextInput} from './text-input.js'

const NEWLINE = 0x0a
export const BLOCK_BYTES = 2 ** 20
/** A string of this size dies young. One of a whole block would be freed only by a full garbage collection. */
const PIECE_BYTES = 2 ** 15

/** Whole lines of valid UTF-8, in memory of their own so that they can be handed to a worker. */
export interface LineBlock {
  bytes: Uint8Array<ArrayBuffer>
  firstLine: number
  lastLine: number
}

export interface Line {
  text: string
  line: number
}

/** Throws unless the bytes are UTF-8. A legacy code page cannot be told from its bytes, so none is guessed. */
export function requireUtf8(bytes: Buffer, name: string, firstLine = 1): void {
  if (isUtf8(bytes)) return
  const lines = bytes.toString('latin1').split('\n')
  const line = firstLine + lines.findIndex((text) => !isUtf8(Buffer.from(text, 'latin1')))
  const cure = 'Save it as UTF-8, or convert it with: iconv -f windows-1252 -t utf-8'
  throw inputError(name, `line ${line} is not UTF-8. Its encoding may be Windows-1252. ${cure}`)
}

function countNewlines(bytes: Buffer): number {
  let count = 0
  for (let at = bytes.indexOf(NEWLINE); at !== -1; at = bytes.indexOf(NEWLINE, at + 1)) count++
  return count
}

/**
 * Where blocks end depends on the content alone, not on how the chunks arrive.
 * The caller may put the memory of a block that it is done with in `spare`, to be used again.
 */
export async function* lineBlocks(
  {name, chunks}: TextInput,
  blockBytes = BLOCK_BYTES,
  spare: ArrayBuffer[] = [],
): AsyncGenerator<LineBlock> {
  function allocate(size: number): Buffer<ArrayBuffer> {
    const memory = spare.pop()
    return memory?.byteLength === size ? Buffer.from(memory) : Buffer.allocUnsafeSlow(size)
  }

  let buffer = allocate(blockBytes)
  let filled = 0
  let firstLine = 1

  function take(end: number): LineBlock {
    const bytes = buffer.subarray(0, end)
    requireUtf8(bytes, name, firstLine)
    const block = {bytes, firstLine, lastLine: firstLine + countNewlines(bytes.subarray(0, -1))}
    firstLine = block.lastLine + 1
    return block
  }

  for await (const chunk of chunks) {
    for (let offset = 0; offset < chunk.length;) {
      const copied = chunk.copy(buffer, filled, offset)
      offset += copied
      filled += copied
      if (filled < buffer.length) continue

      const end = buffer.lastIndexOf(NEWLINE) + 1
      if (end === 0 && filled > LIMITS.recordBytes) {
        const fault = `line ${firstLine} is longer than the limit of ${mebibytes(LIMITS.recordBytes)}.`
        throw inputError(name, `${fault} Check that the file has one record a line.`)
      }
      const next = allocate(Math.min(Math.max(blockBytes, 2 * (filled - end)), LIMITS.recordBytes + 1))
      filled = buffer.copy(next, 0, end)
      if (end > 0) yield take(end)
      buffer = next
    }
    discard(chunk)
  }
  if (filled > 0) yield take(filled)
}

/** The block's text, in pieces of whole lines. */
export function* textsOfBlock({bytes}: LineBlock): Generator<string> {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
  const encoding = isAscii(buffer) ? 'latin1' : 'utf8'
  for (let start = 0, end; start < buffer.length; start = end) {
    end = buffer.indexOf(NEWLINE, start + PIECE_BYTES) + 1 || buffer.length
    yield buffer.toString(encoding, start, end)
  }
}

/** The lines that are not blank, without the white space at their ends. */
export function* linesOf(block: LineBlock): Generator<Line> {
  let line = block.firstLine
  for (const piece of textsOfBlock(block)) {
    for (const untrimmed of piece.split('\n')) {
      // This also trims the byte-order mark that joining files leaves in the middle.
      const text = untrimmed.trim()
      if (text) yield {text, line}
      line++
    }
    // What follows a piece's last newline is no line.
    line--
  }
}

export async function* readLines(input: TextInput): AsyncGenerator<Line> {
  for await (const block of lineBlocks(input)) yield* linesOf(block)
}
