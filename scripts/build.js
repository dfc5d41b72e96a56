// Compiles the host and the packs that have code, bundles the review page, and copies the host's other files.
import {cpSync, existsSync, readdirSync, rmSync} from 'node:fs'
import {join} from 'node:path'

import {root, runOrExit} from './processes.js'

const PAGE = 'review/page'
const [source, output] = [join(root, 'src'), join(root, 'dist')]
const packsWithCode = readdirSync(join(root, 'plugins'))
  .map((folder) => join('plugins', folder))
  .filter((folder) => existsSync(join(root, folder, 'tsconfig.json')))

await import('./generate-types.js')
runOrExit(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '--build', '.', ...packsWithCode])
await import('./build-kernel.js')
const isCopied = (path) => !path.endsWith('.ts') && !path.endsWith('tsconfig.json') && path !== join(source, PAGE)
cpSync(source, output, {recursive: true, filter: isCopied})
rmSync(join(output, PAGE), {recursive: true, force: true})

// tsc leaves the output of a deleted source behind, and oclif would offer it as a command.
for (const file of readdirSync(output, {recursive: true, encoding: 'utf8'})) {
  const candidates = [file, file.replace(/\.(js|d\.ts|wasm)$/, '.ts')]
  const isStale = !file.endsWith('.tsbuildinfo') && !candidates.some((name) => existsSync(join(source, name)))
  if (isStale) rmSync(join(output, file), {recursive: true, force: true})
}

await import('./build-page.js')
await import('./precompute.js')
