import {jsonFault} from './document.js'
import {splitJson} from './json-splitter.js'
import {LIMITS} from './limits.js'
import {type Line, readLines} from './lines.js'
import {peek} from './peek.js'
import type {TextInput} from './text-input.js'

export type ParsedJson = {value: unknown; fault?: undefined} | {fault: string}
export type JsonRecord = Line & ParsedJson

const SNIFF_BYTES = 2 ** 16
const SNIFF_LINES = 20

function nestsTooDeep(text: string): boolean {
  let depth = 0
  for (let at = 0, inString = false; at < text.length; at++) {
    const character = text[at]
    if (character === '\\') at++
    else if (character === '"') inString = !inString
    else if (inString) continue
    else if (character === ']' || character === '}') depth--
    else if ((character === '[' || character === '{') && ++depth > LIMITS.nesting) return true
  }
  return false
}

export function parseJson(text: string, line = 1): ParsedJson {
  if (nestsTooDeep(text)) return {fault: `nested deeper than the limit of ${LIMITS.nesting}`}
  try {
    return {value: JSON.parse(text)}
  } catch (error) {
    return {fault: jsonFault(text, error, line)}
  }
}

/** JSON Lines is read by the line, so that a broken record cannot swallow those after it. */
function isJsonLines(head: string): boolean {
  const lines = head.trim().split(/\s*?\n/, SNIFF_LINES)
  const isWholeObject = (line: string): boolean => line.startsWith('{') && !parseJson(line).fault
  const opensDocument = /^\[|[[{]$/.test(lines[0]!)
  return !opensDocument && (!lines[0]!.startsWith('{') || lines.length === 1 || lines.some(isWholeObject))
}

/** The records of a file that holds one JSON value, an array of them, or JSON Lines. */
export async function* jsonRecords(input: TextInput): AsyncGenerator<JsonRecord> {
  const [head, chunks] = await peek(input.chunks, SNIFF_BYTES)
  const split = isJsonLines(head.toString('utf8', 0, SNIFF_BYTES)) ? readLines : splitJson
  for await (const {text, line} of split({...input, chunks})) yield {text, line, ...parseJson(text, line)}
}
