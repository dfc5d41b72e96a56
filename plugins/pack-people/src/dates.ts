const YEAR = String.raw`(?:ca\. ?|approximately )?\d{1,4}\??(?: or \d{1,4})?(?: [AB]\.[CD]\.?)?`
const DATES = String.raw`(?:(?:b|d|fl)\. ?|active |born |died )?(?:${YEAR} ?- ?(?:${YEAR})?|-?${YEAR})`
const AFTER_COMMA = new RegExp(String.raw`^([^\d]+?)(?:, ?(?!\d+$)(${DATES})| (\d{4}-(?:\d{4})?))$`)
/** An importer that turns `Facó, Eurico, 1879-1941` round leaves `Eurico, 1879-1941 Facó`. */
const INSIDE_NAME = new RegExp(String.raw`^([^\d,()]+), (${DATES})\.? (\p{Lu}[^\d,()]+)$`, 'u')
const IN_BRACKETS = /^(.+?) ?\(([^()]*\d[^()]*)\)$/
const OLDER_FORMS: readonly (readonly [RegExp, string])[] = [
  [/^ +|[ ,]+$/g, ''],
  [/ ?[-–—] ?/g, '-'],
  [/\b(b|d|fl|ca)\.(?=\d)/g, '$1. '],
  [/\b(B\.C|A\.D)(?!\.)/g, '$1.'],
  [/\bcent\b\.?/, 'century'],
  [/\bapproximately /g, 'ca. '],
  [/^active /, 'fl. '],
  [/^(?:died |-)/, 'd. '],
  [/^born /, 'b. '],
]

export interface DatedName {
  name: string
  /** With its brackets and the space before them, or empty. */
  dates: string
}

export function splitDates(text: string): DatedName {
  const [, name, dates] = IN_BRACKETS.exec(text) ?? []
  return name ? {name, dates: ` (${dates})`} : {name: text, dates: ''}
}

/** Puts a person's dates in brackets at the end, in one style. They are never taken off. */
export function bracketDates(text: string): string | undefined {
  if (!/\d/.test(text)) return undefined
  const ordered = text
    .replace(/(\d+) \(ca\.\)/g, 'ca. $1')
    .replace(/( \([^()]+\))\1$/, '$1')
    .replace(AFTER_COMMA, '$1 ($2$3)')
    .replace(INSIDE_NAME, '$1 $3 ($2)')
  const [, name, dates] = IN_BRACKETS.exec(ordered) ?? []
  if (!name || !dates) return undefined
  return `${name.replace(/,$/, '')} (${OLDER_FORMS.reduce((form, [old, current]) => form.replace(old, current), dates)})`
}

/** Whether `fuller` is the same name with dates, or with the year of death that `value` leaves open. */
export function isFullerForm(fuller: string, value: string): boolean {
  if (fuller.length <= value.length) return false
  if (value.endsWith('-)')) return fuller.startsWith(value.slice(0, -1))
  return fuller.startsWith(value) && splitDates(fuller).name === value
}
