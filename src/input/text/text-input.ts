import {createReadStream, readFileSync, statSync} from 'node:fs'
import {pipeline, Readable} from 'node:stream'
import {constants, createGunzip, type Gunzip} from 'node:zlib'

import {codeOf, fileError, messageOf, TagsBotError} from '../../errors.js'
import {free} from '../../storage/free-memory.js'
import {peek} from './peek.js'

export const STDIN = '-'

/** A file, unzipped and in UTF-8 without a byte-order mark. `lineBlocks` checks the bytes. */
export interface TextInput {
  /** For messages. */
  name: string
  chunks: AsyncIterable<Buffer>
  /** How much of the file was read, from 0 to 1. Unknown for a pipe. */
  share(): number | undefined
}

const CHUNK_BYTES = 2 ** 20
const SNIFF_BYTES = 512
/** Enough of a text to tell its kind by. */
export const START_BYTES = 2 ** 16
/** Random bytes have twice this share of control characters. */
const MOST_CONTROLS_IN_TEXT = 0.05

const FOREIGN_FORMATS: [signature: string, what: string, cure: string][] = [
  ['504b0304', 'a zip archive or a spreadsheet workbook', 'Unpack it, or save the sheet as CSV.'],
  ['d0cf11e0', 'an Excel workbook', 'Save the sheet as CSV.'],
  ['425a6839', 'compressed with bzip2', 'Unpack it, or compress it with gzip.'],
  ['fd377a58', 'compressed with xz', 'Unpack it, or compress it with gzip.'],
  ['28b52ffd', 'compressed with zstd', 'Unpack it, or compress it with gzip.'],
  ['fffe0000', 'in UTF-32', 'Save it as UTF-8.'],
  ['0000feff', 'in UTF-32', 'Save it as UTF-8.'],
]

export function inputError(name: string, fault: string, options?: ErrorOptions): TagsBotError {
  return new TagsBotError('BAD_INPUT', `Cannot read ${name}: ${fault}`, options)
}

export function readError(name: string, error: unknown): TagsBotError {
  const isWindowsPath = process.platform !== 'win32' && /\\|(^|\/)[a-z]:\//i.test(name)
  if (!isWindowsPath || codeOf(error) !== 'ENOENT') return fileError('read', name, error)
  const fault =
    'there is no such file, and this is a Windows path. Give its place on this machine, with / between folders.'
  return new TagsBotError('CANNOT_READ', `Cannot read ${name}: ${fault}`, {cause: error})
}

/** Chunks that end their piece of memory, so that whoever filled it has no more use for it. */
const spentWhenRead = new WeakSet<Buffer>()

function marked(chunk: Buffer): Buffer {
  if (chunk.byteOffset + chunk.length === CHUNK_BYTES && chunk.buffer.byteLength === CHUNK_BYTES)
    spentWhenRead.add(chunk)
  return chunk
}

/** Frees a chunk that nobody needs any more, and all before it. */
export function discard(chunk: Buffer): void {
  if (spentWhenRead.has(chunk)) free(chunk.buffer as ArrayBuffer)
}

/** Passes chunks on to the unzipper, and frees each once it has started on a later one. */
async function* feed(chunks: AsyncIterable<Buffer>, unzipper: Gunzip): AsyncGenerator<Buffer> {
  const given: {chunk: Buffer; end: number}[] = []
  let end = 0
  for await (const chunk of chunks) {
    while (given[0] && given[0].end < unzipper.bytesWritten) discard(given.shift()!.chunk)
    given.push({chunk, end: (end += chunk.length)})
    yield chunk
  }
}

async function* gunzip(chunks: AsyncIterable<Buffer>, unzipper: Gunzip, name: string): AsyncGenerator<Buffer> {
  try {
    const source = Readable.from(feed(chunks, unzipper), {objectMode: false})
    // A fault in any stage also ends the iteration, so the callback has nothing to do.
    const unzipped: AsyncIterable<Buffer> = pipeline(source, unzipper, () => {})
    for await (const chunk of unzipped) yield marked(chunk)
  } catch (error) {
    if (!codeOf(error)?.startsWith('Z_')) throw error
    const fault = codeOf(error) === 'Z_BUF_ERROR' ? 'cut short' : 'damaged'
    throw inputError(name, `the gzip data is ${fault} (${messageOf(error)}). Download or copy the file again.`)
  }
}

function utf16Kind(head: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const [first, second] = head
  if ((first === 0xff && second === 0xfe) || (first && second === 0 && !head[3])) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second && !head[2])) return 'utf-16be'
  return undefined
}

async function* fromUtf16(chunks: AsyncIterable<Buffer>, kind: string, name: string): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(kind, {fatal: true})
  try {
    for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, {stream: true}))
    decoder.decode()
  } catch (error) {
    if (codeOf(error) !== 'ERR_ENCODING_INVALID_ENCODED_DATA') throw error
    throw inputError(name, 'it starts as UTF-16 but is cut short or damaged. Save it again as UTF-8.')
  }
}

async function* withoutByteOrderMark(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let isFirst = true
  for await (const chunk of chunks) {
    yield isFirst && chunk.toString('hex', 0, 3) === 'efbbbf' ? chunk.subarray(3) : chunk
    isFirst = false
  }
}

async function* fromCarriageReturns(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) yield Buffer.from(chunk.toString('latin1').replaceAll('\r', '\n'), 'latin1')
}

/** Excel for the Mac can still end lines with a carriage return alone. */
function endsLinesWithCarriageReturn(head: Buffer): boolean {
  return !head.includes('\n') && head.subarray(0, -1).includes('\r')
}

function refuseForeign(head: Buffer, name: string): void {
  const foreign = FOREIGN_FORMATS.find(([signature]) => head.toString('hex', 0, 4) === signature)
  if (foreign) throw inputError(name, `it is ${foreign[1]}. ${foreign[2]}`)
}

/** A stray NUL in a subject, which samples.csv keeps, does not make the sheet binary. */
function isBinary(start: string): boolean {
  if (!start.includes('\0')) return false
  const controls = start.match(/(?![\t-\r\x80-\x9f])\p{Cc}/gu) ?? []
  return /^[^\n\r]*\0/.test(start) || controls.length > start.length * MOST_CONTROLS_IN_TEXT
}

export function isWebPage(start: string): boolean {
  // Markdown may start with a comment too.
  if (/^\s*<!--/.test(start)) return /<(!doctype|html|head|body|title|h1|a href)/i.test(start)
  return /^\s*<(!doctype|\?xml|html|head|body|title|h1)/i.test(start)
}

export function webPageError(name: string, more = ''): TagsBotError {
  const fault = 'it is an HTML page, perhaps an error page from a failed download.'
  return inputError(name, `${fault} Download the file again.${more}`)
}

function refuseNonText(head: Buffer, name: string, mayBeWebPage: boolean): void {
  const start = head.toString('latin1', 0, SNIFF_BYTES)
  if (!mayBeWebPage && isWebPage(head.toString('latin1', 0, START_BYTES))) throw webPageError(name)
  if (isBinary(start)) throw inputError(name, 'it holds binary data, not text. Check that it is the right file.')
}

function chunksOf(path: string, size: number): AsyncIterable<Buffer> | Buffer[] {
  if (path === STDIN) return process.stdin
  // Every start reads dozens of small files, and a stream for each would take a tenth of its time. A pipe has no size.
  return size > 0 && size <= CHUNK_BYTES ? [readFileSync(path)] : createReadStream(path, {highWaterMark: CHUNK_BYTES})
}

/**
 * Opens a file, or standard input for `-`. What it is, is told from its content and never from its name.
 * With `mayBeCutShort`, gzip data that ends early gives what it has.
 */
export async function openText(path: string, {mayBeCutShort = false, mayBeWebPage = false} = {}): Promise<TextInput> {
  const name = path === STDIN ? 'standard input' : path
  let size = 0
  let bytesRead = 0
  let outermost: Gunzip | undefined

  async function* read(): AsyncGenerator<Buffer> {
    try {
      if (path !== STDIN) size = statSync(path).size
      for await (const chunk of chunksOf(path, size)) {
        bytesRead += chunk.length
        yield path === STDIN ? chunk : marked(chunk)
      }
    } catch (error) {
      throw readError(name, error)
    }
  }

  let [head, chunks] = await peek(read(), SNIFF_BYTES)
  // Twice, as a browser may save a .gz with the server's own compression still around it.
  for (let layer = 0; layer < 2 && head.toString('hex', 0, 2) === '1f8b'; layer++) {
    const unzipper = createGunzip({chunkSize: CHUNK_BYTES, ...(mayBeCutShort && {finishFlush: constants.Z_SYNC_FLUSH})})
    outermost ??= unzipper
    ;[head, chunks] = await peek(gunzip(chunks, unzipper, name), SNIFF_BYTES)
  }
  try {
    refuseForeign(head, name)
    const utf16 = utf16Kind(head)
    ;[head, chunks] = await peek(utf16 ? fromUtf16(chunks, utf16, name) : withoutByteOrderMark(chunks), SNIFF_BYTES)
    refuseNonText(head, name, mayBeWebPage)
  } catch (error) {
    await close(chunks)
    throw error
  }
  if (endsLinesWithCarriageReturn(head)) chunks = fromCarriageReturns(chunks)
  // Zipped bytes are read far ahead of their use, so only those that were unzipped count.
  return {
    name,
    chunks,
    share: () => (size > 0 ? Math.min(1, (outermost?.bytesWritten ?? bytesRead) / size) : undefined),
  }
}

/** For a text that was read whole, and turns out to hold records. */
export function textInput(name: string, text: string): TextInput {
  return {name, chunks: Readable.from([Buffer.from(text)]), share: () => undefined}
}

export function startOf(text: string): string {
  return text.slice(0, START_BYTES)
}

/** The start of the text, which may end in the middle of a line, and the whole input, still unread. */
export async function peekText(input: TextInput): Promise<[start: string, unread: TextInput]> {
  const [head, chunks] = await peek(input.chunks, START_BYTES)
  return [head.toString('utf8', 0, START_BYTES), {...input, chunks}]
}

export async function close(chunks: AsyncIterable<Buffer>): Promise<void> {
  // A generator runs its `finally` only once it has been started.
  const iterator = chunks[Symbol.asyncIterator]()
  await iterator.next()
  await iterator.return?.()
}
