import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import {basename, dirname, join} from 'node:path'

import {TagsBotError, writing} from '../errors.js'

/** Written only when there is something to list. An earlier analysis may have left one, which would now mislead. */
const OCCASIONAL = ['changes.csv', 'stranded.csv']
const REPLACED = ['summary.json', 'report.html', 'report.md', 'map.csv', 'unmapped.csv', ...OCCASIONAL]

/** Readers of proposals pass over a folder of this name. */
export function defaultOut(path: string): string {
  return statSync(path).isDirectory() ? join(path, 'analysis') : join(dirname(path), 'analysis', basename(path))
}

/** Only an earlier analysis is replaced. In another folder, a file of such a name is somebody's own. */
function requireOurs(folder: string): void {
  const [found] = REPLACED.filter((name) => existsSync(join(folder, name)))
  if (!found || (found === 'summary.json' && readFileSync(join(folder, found), 'utf8').includes('"never_fired"')))
    return
  const fault = `${join(folder, found)} is not from an earlier analysis, so it is not overwritten.`
  throw new TagsBotError('OUTPUT_EXISTS', `${fault} Move it away, or choose another --out.`)
}

/** Gathers an analysis out of sight, so that one that fails leaves the last one whole. */
export class OutputFolder {
  private readonly draft: string
  private readonly isNew: boolean

  constructor(readonly path: string) {
    this.isNew = !existsSync(path)
    this.draft = writing(this.path, () => {
      requireOurs(path)
      mkdirSync(path, {recursive: true})
      return mkdtempSync(join(path, '.draft-'))
    })
  }

  pathFor(name: string): string {
    return join(this.draft, name)
  }

  /** People edit some files where they lie, so a new one may have to go beside the old: samples-2.csv, and so on. */
  async freeName(name: string, isSomeonesWork: (path: string) => boolean | Promise<boolean>): Promise<string> {
    for (let number = 1; ; number++) {
      const free = number === 1 ? name : name.replace(/\.\w+$/, `-${number}$&`)
      const path = join(this.path, free)
      if (!existsSync(path) || !(await isSomeonesWork(path))) return free
    }
  }

  write(name: string, text: string | Buffer): void {
    writing(this.path, () => writeFileSync(this.pathFor(name), text))
  }

  /** Returns the files' names. */
  publish(): string[] {
    return writing(this.path, () => {
      // summary.json marks the folder as ours, so it goes first.
      const names = readdirSync(this.draft).sort((a, b) => Number(b === 'summary.json') - Number(a === 'summary.json'))
      for (const name of OCCASIONAL) rmSync(join(this.path, name), {force: true})
      for (const name of names) renameSync(this.pathFor(name), join(this.path, name))
      return names
    })
  }

  close(): void {
    rmSync(this.draft, {recursive: true, force: true})
    if (this.isNew && readdirSync(this.path).length === 0) rmdirSync(this.path)
  }
}
