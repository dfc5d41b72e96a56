import {CONTROLS, EXCEL_CELL_LIMIT, FORMULA_START} from '../../storage/csv-cell.js'
import {literal, type Sql} from '../../storage/database.js'

/** The guard against formulas may add one unit. */
export const LONGEST_CELL = EXCEL_CELL_LIMIT - 1
/** Leaves room to say that the text is cut. */
const UNITS_KEPT = LONGEST_CELL - 60

function cutToFit(column: string): string {
  // DuckDB counts these as one character, and Excel as two.
  const pairs = String.raw`length(regexp_replace(${column}, '[^\x{10000}-\x{10FFFF}]+', '', 'g'))`
  const kept = `greatest(${UNITS_KEPT} - ${pairs}, ${UNITS_KEPT / 2})`
  // A text has no more units than bytes, and its bytes need no counting.
  return `CASE WHEN strlen(${column}) <= ${LONGEST_CELL} THEN ${column}
    WHEN length(${column}) + ${pairs} <= ${LONGEST_CELL} THEN ${column}
    ELSE left(${column}, ${kept}) || format('… (cut: {:,} of {:,} characters)', ${kept}, length(${column})) END`
}

/** The SQL of `guardCell`, for a column of text. It also cuts what is too long for a spreadsheet. */
export function guarded(column: string): string {
  const plain = `regexp_replace(${cutToFit(column)}, ${literal(CONTROLS)}, ' ', 'g')`
  const guard = `CASE WHEN regexp_matches(${plain}, ${literal(FORMULA_START)}) THEN '''' || ${plain} ELSE nullif(${plain}, '') END`
  return `${guard} AS ${column}`
}

/**
 * Streams a query to a file. Its columns of strangers' text must be `guarded`, and named in `quoted`:
 * many spreadsheets also split at a bare semicolon or tab, and would run what follows it.
 */
export async function copyToCsv(sql: Sql, query: string, path: string, quoted: readonly string[]): Promise<void> {
  await sql.run(`COPY (${query}) TO ${literal(path)} (FORMAT csv, HEADER, FORCE_QUOTE (${quoted.join(', ')}))`)
}
