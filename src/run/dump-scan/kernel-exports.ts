import {readFileSync} from 'node:fs'

/** A number that the kernel exports. */
interface Exported {
  readonly value: number
}

type Role = 'BREAK' | 'IGNORED' | 'UNKNOWN'

/** See kernel/clues.ts. */
export interface ClueTables extends Record<
  Role | 'KNOWN_CODES' | 'DEMAND_BITS' | 'UNRELIABLE' | 'NO_WORD' | 'MOST_CLUES',
  Exported
> {
  setRole(code: number, role: number): void
  mix(hash: number, code: number): number
  mark(hash: number, marks: number): void
}

export type Result = 'kinds' | 'identities' | 'candidates' | 'declined'
type Constant = 'KEY' | 'TYPE' | 'UNUSUAL' | 'MOST_FIELDS' | 'LONGEST_NAME'

export interface SieveKernel extends ClueTables, Record<Result | `${Result}End` | Constant, Exported> {
  /** Its buffer is replaced whenever the memory grows. */
  readonly memory: {readonly buffer: ArrayBuffer}
  addName(length: number, member: number): number
  configure(fieldsRead: bigint, hasClues: boolean, longestRow: number, keepsAll: boolean, since: number): void
  addListed(number: number): void
  setFreeField(field: number): void
  placeFor(length: number): number
  sift(length: number): void
}

// TypeScript has these types only among the browser's.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object
  Instance: new (module: object) => {exports: SieveKernel}
}

/**
 * Starts the program in kernel/. The path holds from src/ and from dist/ alike. WebAssembly reserves 10 GB of address
 * space for its memory, so under a lower `ulimit -v` there is no kernel.
 */
export function startKernel(): SieveKernel | undefined {
  const bytes = readFileSync(new URL('../../../dist/run/dump-scan/kernel/sieve.wasm', import.meta.url))
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports
  } catch (error) {
    if (error instanceof RangeError) return undefined
    throw error
  }
}
