import {crc32} from 'node:zlib'

import {type Exported, type Kernel, startKernel} from '../kernel.js'
import {ByteSink} from './byte-sink.js'

interface DeflateKernel extends Kernel {
  CHUNK: Exported
  input: Exported
  output: Exported
  compress(length: number, isLast: boolean): number
}

/** Deflate, with no name, time or system (RFC 1952). */
const HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff)

/**
 * Writes gzip members, one after another. The checksum is zlib's, taken before the kernel sees the text,
 * so every reader checks the kernel's work.
 */
export class GzipMember {
  private readonly kernel = startKernel<DeflateKernel>('deflate')
  private readonly memory = new Uint8Array(this.kernel.memory.buffer)
  private readonly written = new ByteSink()
  private checksum = 0
  private length = 0
  /** The most that the kernel takes in one step. */
  readonly chunkBytes = this.kernel.CHUNK.value

  constructor() {
    this.written.bytes(HEADER)
  }

  write(text: Uint8Array): void {
    for (let start = 0; start < text.length; start += this.chunkBytes) {
      const chunk = text.subarray(start, start + this.chunkBytes)
      this.checksum = crc32(chunk, this.checksum)
      this.length += chunk.length
      this.memory.set(chunk, this.kernel.input.value)
      this.compress(chunk.length, false)
    }
  }

  /** Gives the member, and starts the next. */
  end(): Uint8Array<ArrayBuffer> {
    this.compress(0, true)
    const trailer = Buffer.alloc(8)
    trailer.writeUInt32LE(this.checksum)
    trailer.writeUInt32LE(this.length % 2 ** 32, 4)
    this.written.bytes(trailer)
    const member = new Uint8Array(this.written.take())
    this.written.bytes(HEADER)
    this.checksum = this.length = 0
    return member
  }

  private compress(length: number, isLast: boolean): void {
    const start = this.kernel.output.value
    this.written.bytes(this.memory.subarray(start, start + this.kernel.compress(length, isLast)))
  }
}
