import {dirname, isAbsolute, join} from 'node:path'

import {TagsBotError} from '../errors.js'
import {Format} from '../schemas/format.js'
import type {RunConfig} from '../schemas/generated/config.js'
import {LIMITS, TOO_DEEP} from './limits.js'
import {readText} from './text/document.js'
import {inputError, STDIN} from './text/text-input.js'
import {isObject} from './works/work-record.js'

const configFormat = new Format<RunConfig>('config')

export const SOURCE_KINDS = ['work', 'batch', 'file', 'dump', 'subject', 'search'] as const

const PATH_KEYS = ['batch', 'file', 'dump', 'editions', 'editions_index', 'out'] as const
const BACKSLASH_CURE =
  "In double quotes a backslash starts an escape. Put a Windows path in single quotes, as in 'C:\\data\\works.jsonl', or write / for each \\."
/** The parser bounds the depth of brackets, but makes a table for every part of a dotted key. */
const TOO_MANY_DOTS = new RegExp(String.raw`(?:\.[ \t]*(?:[\w-]+|"[^"\n]*"|'[^'\n]*')[ \t]*){${LIMITS.nesting}}`)

function nestsWithin(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return true
  return levels > 0 && Object.values(value).every((member) => nestsWithin(member, levels - 1))
}

function cureFor(line: string): string {
  if (/=\s*\[?\s*[“”‘’]/.test(line)) return 'Write straight quotes for the curly ones.'
  if (/^[^"'#]*[\u00a0\u200b\u202f\u3000]/.test(line))
    return 'It has a no-break or other special space, as text from a web page may. Type the line again.'
  return /=\s*("|[a-z]:)[^'#]*\\/i.test(line) ? BACKSLASH_CURE : 'Mend it there.'
}

async function readToml(path: string): Promise<unknown> {
  const [text, {parse, TomlError}] = await Promise.all([readText(path), import('smol-toml')])
  const tooDeep = (): Error => inputError(path, `it is ${TOO_DEEP}. Check that it is the right file.`)
  if (TOO_MANY_DOTS.test(text)) throw tooDeep()
  let parsed: unknown
  try {
    parsed = parse(text)
  } catch (error) {
    if (!(error instanceof TomlError)) throw error
    const cause = error.message.split('\n', 1)[0]!.replace('Invalid TOML document: ', '')
    const cure = cureFor(text.split('\n', error.line).at(-1)!.slice(0, 1000))
    throw inputError(path, `line ${error.line}, column ${error.column} is not valid TOML (${cause}). ${cure}`)
  }
  if (!nestsWithin(parsed, LIMITS.nesting)) throw tooDeep()
  return parsed
}

/** Reads run.toml, and makes its paths relative to it. */
export async function readConfig(path: string | undefined): Promise<RunConfig> {
  if (path === undefined) return {}
  const parsed = await readToml(path)

  // TOML has a type for dates, so `since` may come with or without quotes.
  if (isObject(parsed) && parsed.since instanceof Date) parsed.since = parsed.since.toISOString()
  const config = configFormat.check(parsed, path)
  const sources = SOURCE_KINDS.filter((kind) => config[kind] !== undefined)
  if (sources.length > 1)
    throw new TagsBotError('BAD_CONFIG', `${path} names ${sources.join(' and ')}. Keep one source.`)
  const located = (key: string, value: string): string => {
    // Such as "data\new.txt", which is valid TOML.
    if (/\p{Cc}/u.test(value))
      throw inputError(path, `the path in "${key}" holds a control character. ${BACKSLASH_CURE}`)
    return value === STDIN || isAbsolute(value) ? value : join(dirname(path), value)
  }
  for (const key of PATH_KEYS) if (config[key] !== undefined) config[key] = located(key, config[key])
  config.overrides &&= [config.overrides].flat().map((table) => located('overrides', table))
  return config
}
