import {existsSync, readFileSync} from 'node:fs'

import {stringify} from 'csv-stringify/sync'

import {TagsBotError} from '../errors.js'
import {readCsvTable} from '../input/csv.js'
import {guardCell} from './csv-cell.js'
import type {RuleSamples} from './samples.js'

const COLUMNS = [
  'rule_id',
  'work_key',
  'title',
  'type',
  'value',
  'evidence',
  'subjects',
  'verdict',
  'run_id',
  'mapping_version',
]

export function samplesSheet(rules: readonly RuleSamples[]): string {
  const rows = rules.flatMap(({id, run_id: runId, mapping_version: version, samples}) =>
    samples.map(({work_key: key, title, type, value, evidence, subjects}) => {
      const cited = evidence.map(({subject, field}) => (field === 'subjects' ? subject : `${subject} (${field})`))
      return [id, key, title, type, value, cited.join(' | '), subjects.join(' | '), '', runId, version].map(guardCell)
    }),
  )
  return stringify([COLUMNS, ...rows], {quoted_match: /[\r;\t]/})
}

/** Whether replacing the file with `sheet` could lose what somebody wrote in it. */
export async function holdsSomeonesWork(path: string, sheet: string): Promise<boolean> {
  if (!existsSync(path)) return false
  try {
    if (readFileSync(path, 'utf8') === sheet) return false
    const rows = await readCsvTable(path, COLUMNS)
    return rows.some(({values}) =>
      [...values].some(([name, cell]) => cell && (name === 'verdict' || !COLUMNS.includes(name))),
    )
  } catch (error) {
    // What cannot be read as our sheet was saved by someone else.
    if (error instanceof TagsBotError) return true
    throw error
  }
}
