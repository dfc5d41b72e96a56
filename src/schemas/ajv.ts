import {createRequire} from 'node:module'

import type {Ajv, Options} from 'ajv'

/** Checking the schemas themselves, or polishing the code made from them, would slow every start. */
const QUICK: Options = {meta: false, validateSchema: false, strict: false, verbose: true, code: {optimize: false}}

/** Loads ajv at first need, as many starts have nothing to check. */
export function createAjv(options?: Options): Ajv {
  const library = createRequire(import.meta.url)('ajv') as {Ajv: typeof Ajv}
  return new library.Ajv({...QUICK, ...options})
}
