/**
 * Dates at the end of a name: in brackets, or after `Surname, Given name`. Without either sign, as in `Revolution, 1959-`,
 * they are a part of the name. The name is group 1 or 3. Written in the syntax that JavaScript and DuckDB share.
 */
export const DATED_NAME = String.raw`^(?:(.+?) ?\(([^()]*\d[^()]*)\)|([^\d,]+, \p{Lu}[^\d,]*), ([^,]*\d[^,]*))$`

const DATED = new RegExp(DATED_NAME, 'u')
const DOUBT = /\bca\. ?|\bapproximately |\?/g
const SPAN = /^(?:(\d{1,4})?-(\d{1,4})?|(?:b\. ?|born )(\d{1,4})|(?:d\. ?|died )(\d{1,4}))( b\.c\.?)?$/
/** A shorter or longer span is that of an event or a realm, whose bare name may mean many. */
const LIFE = {shortest: 15, longest: 115}

export interface LifeDates {
  /** Negative before Christ. Dates such as `fl. 1850` or `1984` have neither year, and match only themselves. */
  born?: number
  died?: number
  text: string
}

export function splitDates(value: string): {name: string; dates?: LifeDates} {
  const found = DATED.exec(value)
  if (!found) return {name: value}
  const text = (found[2] ?? found[4]!)
    .toLowerCase()
    .replace(/ ?\p{Pd} ?/gu, '-')
    .replace(/\.$/, '')
    .trim()
  const [, from, to, born = from, died = to, era] = SPAN.exec(text.replace(DOUBT, '')) ?? []
  const year = (digits?: string): number | undefined => (digits ? Number(digits) * (era ? -1 : 1) : undefined)
  return {name: found[1] ?? found[3]!, dates: {born: year(born), died: year(died), text}}
}

/** From none to two. */
export function knownYears(dates?: LifeDates): number {
  return Number(dates?.born !== undefined) + Number(dates?.died !== undefined)
}

export function isLifetime(dates?: LifeDates): boolean {
  if (knownYears(dates) < 2) return knownYears(dates) === 1
  const span = dates!.died! - dates!.born!
  return span >= LIFE.shortest && span <= LIFE.longest
}

/** Whether they have a year in common, and none that differs. */
export function datesAgree(a: LifeDates, b: LifeDates): boolean {
  if (a.text === b.text) return true
  const shared = (['born', 'died'] as const).filter((year) => a[year] !== undefined && b[year] !== undefined)
  return shared.length > 0 && shared.every((year) => a[year] === b[year])
}
