// The files that people fill in. An analysis never overwrites their work.
import {readFileSync} from 'node:fs'
import {join} from 'node:path'

import type {Log} from '../messages/monitor.js'
import type {OverrideSuggestion} from '../schemas/generated/summary.js'
import type {Sql} from '../storage/database.js'
import type {OutputFolder} from './output-folder.js'
import {isFilledIn, writeUnmapped} from './queries/unmapped.js'
import {overridesSheet} from './report/overrides-sheet.js'
import {holdsSomeonesWork} from './report/samples-sheet.js'

export class EditableFiles {
  constructor(
    private readonly folder: OutputFolder,
    private readonly log: Log,
  ) {}

  /** Returns the file's name. */
  async writeSamples(sheet: Buffer): Promise<string> {
    const name = await this.folder.freeName('samples.csv', (path) => holdsSomeonesWork(path, sheet))
    this.tellIfMoved('samples.csv', name, 'has verdicts or other edits', 'sample')
    this.folder.write(name, sheet)
    return name
  }

  /** Returns the file's name. */
  async writeUnmapped(sql: Sql): Promise<string> {
    const name = await this.folder.freeName('unmapped.csv', isFilledIn)
    this.tellIfMoved('unmapped.csv', name, 'has tags or other edits', 'list')
    await writeUnmapped(sql, this.folder.pathFor(name))
    return name
  }

  /** Returns the file's name. Even a table without edits is kept, as a run.toml may name it. */
  async writeOverrides(suggestions: readonly OverrideSuggestion[]): Promise<string> {
    const sheet = overridesSheet(suggestions)
    const name = await this.folder.freeName('overrides.csv', (path) => !readFileSync(path).equals(sheet))
    this.tellIfMoved('overrides.csv', name, 'may be edited or in use', 'table')
    this.folder.write(name, sheet)
    return name
  }

  private tellIfMoved(usual: string, name: string, why: string, what: string): void {
    if (name !== usual)
      this.log.warn(`${join(this.folder.path, usual)} ${why}, so it is kept. The new ${what} is ${name}.`)
  }
}
