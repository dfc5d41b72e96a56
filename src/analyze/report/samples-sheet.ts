import {readFileSync} from 'node:fs'

import {TagsBotError} from '../../errors.js'
import {readCsvTable} from '../../input/csv.js'
import type {RunTypes} from '../../proposals/run-types.js'
import type {RuleSamples} from '../../sampling/samples.js'
import {SHEET_COLUMNS, SHEET_HEADER, sheetRows} from '../../sampling/sheet-rows.js'

/** Takes the rules one at a time, so that their samples need not all be in memory. */
export class SamplesSheet {
  private readonly parts = [Buffer.from(SHEET_HEADER)]

  constructor(private readonly types: RunTypes) {}

  add({id, run_id, mapping_version, samples}: RuleSamples): void {
    const rows = samples.map((sample) => {
      return {sample, rule_id: id, run_id, mapping_version, definition: this.types.definitionOf(sample)}
    })
    this.parts.push(Buffer.from(sheetRows(rows)))
  }

  bytes(): Buffer {
    return Buffer.concat(this.parts)
  }
}

/** Whether replacing the file with `sheet` could lose what somebody wrote in it. */
export async function holdsSomeonesWork(path: string, sheet: Buffer): Promise<boolean> {
  try {
    if (readFileSync(path).equals(sheet)) return false
    const rows = await readCsvTable(path, ['rule_id', 'work_key', 'verdict'])
    return rows.some(({values}) =>
      [...values].some(([name, cell]) => cell && (name === 'verdict' || !SHEET_COLUMNS.includes(name))),
    )
  } catch (error) {
    // What cannot be read as our sheet was saved by someone else.
    if (error instanceof TagsBotError) return true
    throw error
  }
}
