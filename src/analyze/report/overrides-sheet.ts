import {stringify} from 'csv-stringify/sync'

import type {OverrideRow} from '../../schemas/generated/override-row.js'
import type {OverrideSuggestion} from '../../schemas/generated/summary.js'
import {guardCell} from '../../storage/csv-cell.js'

const COLUMNS: (keyof OverrideRow)[] = ['type', 'value', 'replacement', 'works', 'replacement_works', 'reason']

/** A table that run.toml can name. It is for a spreadsheet, and without a byte-order mark Excel would garble its accents. */
export function overridesSheet(suggestions: readonly OverrideSuggestion[]): Buffer {
  const rows = suggestions.map(({reasons, ...row}): OverrideRow => ({...row, reason: reasons.join(', ')}))
  return Buffer.from(
    stringify(rows, {
      bom: true,
      header: true,
      columns: COLUMNS,
      cast: {string: (text, {header}) => ({value: guardCell(text), quoted: !header})},
    }),
  )
}
