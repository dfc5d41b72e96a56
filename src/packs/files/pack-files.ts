import {existsSync, readdirSync, statSync} from 'node:fs'
import {basename, dirname, isAbsolute, join, normalize, sep} from 'node:path'

import {messageOf, type Problem} from '../../errors.js'
import {readJson} from '../../input/text/document.js'
import {didYouMean} from '../../messages/suggestion.js'
import type {Format} from '../../schemas/format.js'
import {checkAllOnce} from './checked-data.js'

export interface PackProblem extends Problem {
  /** Where `place` cannot tell it. */
  line?: number
  /** A key of the object at `place`, if that is what is wrong. */
  key?: string
}

/** A problem in a row of a table. */
export type LineProblem = Pick<Problem, 'cause' | 'cure'> & {line: number}

/** The files under a folder, but for hidden ones and dependencies. */
export function filesIn(folder: string, pattern: RegExp): string[] {
  return readdirSync(folder, {withFileTypes: true})
    .filter(({name}) => name !== 'node_modules' && !name.startsWith('.'))
    .flatMap((entry) => (entry.isDirectory() ? filesIn(join(folder, entry.name), pattern) : [join(folder, entry.name)]))
    .filter((path) => pattern.test(path))
    .sort()
}

/** The readers word an error "Cannot read PATH: CAUSE. CURE", and a problem holds those apart. */
function readingProblem(error: unknown, path: string): Pick<Problem, 'cause' | 'cure'> {
  const [, cause = messageOf(error), cure = 'Mend the file.'] =
    /^(.*)\. (.*)$/s.exec(messageOf(error).replace(`Cannot read ${path}: `, '')) ?? []
  const isMissing = !existsSync(path) && statSync(dirname(path), {throwIfNoEntry: false})?.isDirectory()
  const hint = isMissing ? didYouMean(basename(path), readdirSync(dirname(path))).trim() : ''
  return {cause, cure: hint || cure}
}

/** Reads the files of one pack, and gathers what is wrong with them in place of stopping at the first fault. */
export class PackFiles {
  readonly problems: PackProblem[] = []

  constructor(readonly root: string) {}

  /** The full path, unless the manifest's path leads out of the pack. */
  locate(file: string): string | undefined {
    if (!isAbsolute(file) && normalize(file).split(sep)[0] !== '..') return join(this.root, file)
    const cure = 'Keep every file inside the pack, as only those are published.'
    this.problems.push({file: 'package.json', place: '/tagsBot', cause: `"${file}" lies outside the pack`, cure})
    return undefined
  }

  async read<Content>(file: string, reader: (path: string) => Promise<Content>): Promise<Content | undefined> {
    const path = this.locate(file)
    if (!path) return undefined
    try {
      return await reader(path)
    } catch (error) {
      this.problems.push({file, place: '', ...readingProblem(error, path)})
      return undefined
    }
  }

  json(file: string): Promise<unknown> {
    return this.read(file, readJson)
  }

  async valid<Shape>(file: string, format: Format<Shape>): Promise<Shape | undefined> {
    const data = await this.json(file)
    if (data === undefined) return undefined
    const problems = checkAllOnce(format.name, data, () => format.problemsIn(data, file))
    for (const problem of problems) this.problems.push(problem)
    return problems.length > 0 ? undefined : (data as Shape)
  }
}
