import {join} from 'node:path'

import {tagsBot} from '../../support/cli.js'
import {readJsonFile, scratchFolder, writeFiles} from '../../support/files.js'

/** Someone with a clean data folder, who runs commands in `cwd`. */
export function newOperator({cwd = scratchFolder(), env = {}} = {}) {
  const home = scratchFolder()
  const run = (...args: string[]) => tagsBot(args, {home, cwd, env})
  const json = async (...args: string[]) => JSON.parse((await run(...args, '--json')).stdout)
  const listed = async (name: string) => (await json('packs', 'list')).packs.find((pack) => pack.name === name)
  return {run, json, listed, dataFolder: join(home, '.local/share/tags-bot')}
}

/** Changes fields of a pack's package.json. */
export function edit(pack: string, {tagsBot: manifest = {}, ...fields}) {
  const old = readJsonFile(pack, 'package.json')
  writeFiles(pack, {'package.json': {...old, ...fields, tagsBot: {...old.tagsBot, ...manifest}}})
  return pack
}
