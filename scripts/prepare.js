// npm runs this before it packs the project, and in its temporary clone when it installs from git.
import {lstatSync, mkdirSync, readFileSync, realpathSync, unlinkSync} from 'node:fs'
import {join, sep} from 'node:path'

import {root} from './processes.js'

/**
 * In a global install from git, npm first links the package's place to its temporary clone, and later unpacks into that
 * link. The package would go when the clone does. An empty folder in place of the link gets the files for good.
 * @returns {void}
 */
function replaceLinkToClone() {
  const {npm_config_global: isGlobal, npm_config_global_prefix: prefix} = process.env
  if (isGlobal !== 'true' || !prefix || !root.includes(`${sep}tmp${sep}git-clone`)) return
  const {name} = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  const place = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name)
  if (!lstatSync(place, {throwIfNoEntry: false})?.isSymbolicLink() || realpathSync(place) !== realpathSync(root)) return
  unlinkSync(place)
  mkdirSync(place)
}

await import('./set-up.js')
replaceLinkToClone()
