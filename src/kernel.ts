import {readFileSync} from 'node:fs'

/** A number that a kernel exports. */
export interface Exported {
  readonly value: number
}

export interface Kernel {
  /** Its buffer is replaced whenever the memory grows. */
  readonly memory: {readonly buffer: ArrayBuffer}
}

// TypeScript has these types only among the browser's.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object
  Instance: new (module: object) => {exports: Kernel}
}

/** Starts one of the programs in kernels/, with memory of its own. The path holds from src/ and from dist/ alike. */
export function startKernel<Exports extends Kernel>(name: 'deflate' | 'sieve'): Exports {
  const bytes = readFileSync(new URL(`../dist/kernels/${name}.wasm`, import.meta.url))
  return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports as Exports
}
