import {existsSync, readFileSync} from 'node:fs'
import {join} from 'node:path'

import {npm, root} from './processes.js'

/**
 * @param {string} file
 * @returns {Record<string, {version?: string, optional?: boolean}>}
 */
function lockedPackages(file) {
  const path = join(root, file)
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {}
}

/**
 * Installs the dependencies unless node_modules already holds what the lockfile asks for.
 * @returns {void}
 */
export function installIfNeeded() {
  const installed = lockedPackages('node_modules/.package-lock.json')
  const isCurrent = Object.entries(lockedPackages('package-lock.json')).every(
    ([path, {version, optional}]) =>
      !path.includes('node_modules/') || optional || (path in installed && installed[path].version === version),
  )
  // The last three flags undo what a global or production install passes down to its scripts.
  if (!isCurrent)
    npm(['ci', '--ignore-scripts', '--no-audit', '--no-fund', '--include=dev', '--global=false', '--prefix=.'])
}
