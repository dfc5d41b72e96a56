const WORK_KEY = /^\/works\/OL[1-9]\d{0,11}W$/
const ANY_ID =
  /^(?:(?:https?:\/\/)?[^\s/]*\/(?:[^\s?#]*?\/)??)?OL0*([1-9]\d{0,11})([A-Z])(?:\.json|\.rdf|\.yml)?(?:[/?#].*)?$/i
const OTHER_KINDS: Record<string, string> = {M: 'an edition', A: 'an author', T: 'a tag', L: 'a list'}

export type ParsedId = {key: string; fault?: undefined} | {fault: string}

/** Reads `OL1W`, `ol1w`, `/works/OL1W` or a URL. Gives nothing for text that is no Open Library id of any kind. */
export function parseId(text: string): ParsedId | undefined {
  if (WORK_KEY.test(text)) return {key: text}
  const [, number, letter] = ANY_ID.exec(text.trim()) ?? []
  const kind = letter?.toUpperCase() ?? ''
  if (kind === 'W') return {key: `/works/OL${number}W`}
  const other = OTHER_KINDS[kind]
  return other ? {fault: `OL${number}${kind} is ${other}, not a work. Use a work's id, which ends in W`} : undefined
}

export function workId(key: string): string {
  return key.slice('/works/'.length)
}

export function workKey(number: number): string {
  return `/works/OL${number}W`
}

export function workNumber(key: string): number {
  return Number(key.slice('/works/OL'.length, -1))
}
