import {createHash} from 'node:crypto'
import {readdirSync, readFileSync} from 'node:fs'
import {dirname, join} from 'node:path'

import {DIAGNOSTIC_DATA} from '../kit/diagnostics.js'
import {SHARED_DEFINITIONS} from '../kit/shared/index.js'

const HASH_LENGTH = 12

function scriptsIn(folder: string): string[] {
  return readdirSync(folder, {withFileTypes: true})
    .filter(({name}) => name !== 'node_modules' && !name.startsWith('.'))
    .flatMap((entry) => (entry.isDirectory() ? scriptsIn(join(folder, entry.name)) : [join(folder, entry.name)]))
    .filter((path) => /\.[cm]?js$/.test(path))
    .sort()
}

/**
 * A hash of all that decides a pack's results: its data as parsed, so that layout and line ends do not count, the
 * scripts beside and below its entry point, and the kit's shared definitions.
 */
export function mappingVersion(data: unknown, codePath: string | undefined): string {
  const hash = createHash('sha256').update(JSON.stringify([data, SHARED_DEFINITIONS, DIAGNOSTIC_DATA]))
  for (const script of codePath ? scriptsIn(dirname(codePath)) : []) {
    hash.update(readFileSync(script, 'utf8').replaceAll('\r\n', '\n'))
  }
  return hash.digest('hex').slice(0, HASH_LENGTH)
}
