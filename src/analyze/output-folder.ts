import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import {basename, dirname, join} from 'node:path'

import {fileError} from '../errors.js'

/** Written only when there is something to list. An earlier analysis may have left one, which would now mislead. */
const OCCASIONAL = ['changes.csv', 'stranded.csv']

/** Readers of proposals pass over a folder of this name. */
export function defaultOut(path: string): string {
  return statSync(path).isDirectory() ? join(path, 'analysis') : join(dirname(path), 'analysis', basename(path))
}

/** Gathers an analysis out of sight, so that one that fails leaves the last one whole. */
export class OutputFolder {
  private readonly draft: string
  private readonly isNew: boolean

  constructor(readonly path: string) {
    this.isNew = !existsSync(path)
    this.draft = this.writing(() => {
      mkdirSync(path, {recursive: true})
      return mkdtempSync(join(path, '.draft-'))
    })
  }

  pathFor(name: string): string {
    return join(this.draft, name)
  }

  write(name: string, text: string): void {
    this.writing(() => writeFileSync(this.pathFor(name), text))
  }

  /** Returns the files' names. */
  publish(): string[] {
    return this.writing(() => {
      const names = readdirSync(this.draft).sort()
      for (const name of OCCASIONAL) rmSync(join(this.path, name), {force: true})
      for (const name of names) renameSync(this.pathFor(name), join(this.path, name))
      return names
    })
  }

  close(): void {
    rmSync(this.draft, {recursive: true, force: true})
    if (this.isNew && readdirSync(this.path).length === 0) rmdirSync(this.path)
  }

  private writing<Result>(write: () => Result): Result {
    try {
      return write()
    } catch (error) {
      throw fileError('write', this.path, error)
    }
  }
}
