/**
 * Text as it lies between the quotes in a proposal file: escaped as `JSON.stringify` does it, and with a character for
 * each UTF-8 byte. Equal texts have equal stored forms, with no tab or line end, so most are never decoded.
 */
export type StoredText = string

const NEEDS_ENCODING = /[^ !#-[\]-~]/

export function store(text: string): StoredText {
  if (!NEEDS_ENCODING.test(text)) return text
  return Buffer.from(JSON.stringify(text.toWellFormed()).slice(1, -1)).toString('latin1')
}

export function parseStored<Value>(json: string): Value {
  return JSON.parse(Buffer.from(json, 'latin1').toString()) as Value
}

export function restore(text: StoredText): string {
  return parseStored(`"${text}"`)
}

/** A piece cut from a string keeps all of that string in memory. A copy does not. */
export function detached(text: StoredText): StoredText {
  return Buffer.from(text, 'latin1').toString('latin1')
}

/** The SQL of `restore`. */
export function restored(column: string): string {
  return `CASE WHEN contains(${column}, '\\') THEN json_extract_string('"' || ${column} || '"', '$') ELSE ${column} END`
}
