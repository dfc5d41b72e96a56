// Compiles the two loops that touch every byte of a run from AssemblyScript to WebAssembly.
import {mkdirSync, readdirSync, statSync} from 'node:fs'
import {join} from 'node:path'

import {root} from './processes.js'

const KERNELS = ['sieve', 'deflate']
const OPTIONS = [
  '-O3',
  // No garbage collector and no imports. The first kilobyte stays zero, which json.ts counts on.
  ...['--runtime', 'stub', '--use', 'abort=', '--memoryBase', '1024'],
]

const folder = join(root, 'src/kernels')
const outputOf = (/** @type {string} */ name) => join(root, 'dist/kernels', `${name}.wasm`)
const changedAt = (/** @type {string} */ path) => statSync(path, {throwIfNoEntry: false})?.mtimeMs ?? 0
const sources = [
  ...readdirSync(folder).map((name) => join(folder, name)),
  ...['src/run/row-kind.ts', 'scripts/build-kernels.js', 'package-lock.json'].map((path) => join(root, path)),
]

for (const name of KERNELS) {
  if (sources.every((source) => changedAt(source) < changedAt(outputOf(name)))) continue
  const {default: asc} = await import('assemblyscript/asc')
  mkdirSync(join(root, 'dist/kernels'), {recursive: true})
  const options = ['--baseDir', root, `src/kernels/${name}.ts`, '--outFile', outputOf(name), ...OPTIONS]
  const {error} = await asc.main(options, {stderr: process.stderr})
  if (error) process.exit(1)
}
