/**
 * The start of a cell that a spreadsheet would run. Apostrophes before it count too, so that the guard can be undone.
 * Written in the syntax that JavaScript and DuckDB share.
 */
export const FORMULA_START = "^'*(?:[\\t\\r\\n]| *[-=+@＝＋－＠])"

/** Control characters but the tab and the line feed, and direction overrides, in the same syntax. They steer terminals. */
export const CONTROLS = '[\\x00-\\x08\\x0b-\\x1f\\x7f-\\x9f\u202a-\u202e\u2066-\u2069]+'

/** In UTF-16 units. Excel would break a longer cell into rows of its own. */
export const EXCEL_CELL_LIMIT = 32_767

const formulaStart = new RegExp(FORMULA_START)
const controls = new RegExp(CONTROLS, 'gu')

/** Turns control characters into a space, and puts an apostrophe before what a spreadsheet would take for a formula. */
export function guardCell(text: string): string {
  const plain = text.replace(controls, ' ')
  return formulaStart.test(plain) ? `'${plain}` : plain
}

/** Takes that apostrophe off again. */
export function unguardCell(cell: string): string {
  return cell.startsWith("'") && formulaStart.test(cell) ? cell.slice(1) : cell
}
