import type {Work} from '@tags-bot/sdk'

import {createWork, SUBJECT_FIELDS} from '../core/work.js'
import {LIMITS} from '../input/limits.js'
import {SEARCH_NAMES} from '../input/work-record.js'
import type {ClueFilter} from './clue-filter.js'

/** Deeper than any ordinary work. Each level doubles the size of the expression. */
const NESTING = 4

const CHARACTERS = String.raw`[^"\\\0-\x1f]*`
const stringWith = (codeUnit: string): string =>
  String.raw`"${CHARACTERS}(?:\\(?:u${codeUnit}|["\\/bfnrt])${CHARACTERS})*"`
const STRING = stringWith('[0-9a-fA-F]{4}')
/** Without surrogates, which may need mending. */
const TEXT = stringWith('(?![dD][89a-fA-F])[0-9a-fA-F]{4}')
const NUMBER = String.raw`-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?`
const AFTER_MEMBER = String.raw`(?:, ?(?=")|(?=\}))`

function valueNested(depth: number): string {
  if (depth === 0) return `(?:${STRING}|${NUMBER}|true|false|null)`
  const inner = valueNested(depth - 1)
  const object = String.raw`\{(?:"${CHARACTERS}": ?${inner}${AFTER_MEMBER})*\}`
  const list = String.raw`\[(?:${inner}(?:, ?(?![\] ])|(?=\])))*\]`
  return `(?:${STRING}|${object}|${list}|${NUMBER}|true|false|null)`
}

const sticky = (source: string): RegExp => new RegExp(source, 'y')
const COLUMNS = sticky(String.raw`/type/work\t/works/OL[1-9]\d{0,11}W\t\d{1,9}\t[^\t\n]*\t\{`)
const NUMBER_START = '/type/work\t/works/OL'.length
const KEY = sticky(String.raw`"key": ?"/works/OL(?=[1-9]\d{0,11}W"${AFTER_MEMBER})`)
const TITLE = sticky(`${TEXT}(?=[,}])`)
const TEXT_LIST = sticky(String.raw`\[(?:${TEXT}(?:, ?(?=")|(?=\])))*\]`)
const SEPARATOR = sticky(AFTER_MEMBER)
/** Positions in `fields`. */
const [TITLE_FIELD, SUBJECTS] = [0, 1]

function endOf(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start
  return pattern.test(text) ? pattern.lastIndex : -1
}

function digitsAt(text: string, start: number): number {
  let value = 0
  for (let at = start, digit; (digit = text.charCodeAt(at) - 48) >= 0 && digit <= 9; at++) value = value * 10 + digit
  return value
}

/**
 * The fast way through a dump row. Regular expressions prove that its JSON is valid and find the fields that matter,
 * in a fraction of the time that building all of its objects takes. It declines any row that is out of the ordinary,
 * and that row is then read by `readDumpRow`, so the two can never disagree about a bad one.
 */
export class RowScanner {
  /** Of the row last accepted. */
  number = 0
  revision = 0
  private text = ''
  private readonly fields: readonly string[]
  private readonly labels: readonly string[]
  /** Where each field's value starts and ends. An absent field ends at 0. */
  private readonly starts: Int32Array
  private readonly ends: Int32Array
  private readonly otherMembers: RegExp

  constructor(private readonly furtherFields: readonly string[]) {
    this.fields = ['title', ...SUBJECT_FIELDS, ...furtherFields]
    this.labels = this.fields.map((field) => `"${field}":`)
    this.starts = new Int32Array(this.fields.length)
    this.ends = new Int32Array(this.fields.length)
    const watched = ['key', 'type', ...this.fields, ...SEARCH_NAMES.values()].join('|')
    const type = String.raw`"type": ?\{"key": ?"/type/work"\}`
    const other = `"(?!(?:${watched})")${CHARACTERS}": ?${valueNested(NESTING)}`
    this.otherMembers = sticky(`(?:(?:${other}|${type})${AFTER_MEMBER})*`)
  }

  /** Whether the text from `start` to `end` is an ordinary work's row. */
  scan(text: string, start: number, end: number): boolean {
    // A row this short cannot break a limit on subjects. The last test is for fields that the columns would fill in.
    if (end - start > Math.min(LIMITS.subjectCharacters, LIMITS.entriesInField) || this.readsColumns) return false
    let at = endOf(COLUMNS, text, start)
    if (at === -1) return false
    this.text = text
    this.number = digitsAt(text, start + NUMBER_START)
    this.revision = digitsAt(text, text.indexOf('\t', start + NUMBER_START) + 1)
    for (let field = 0; field < this.ends.length; field++) this.ends[field] = 0

    while (at !== -1) {
      at = endOf(this.otherMembers, text, at)
      if (text[at] === '}') return at + 1 === end || (at + 2 === end && text[at + 1] === '\r')
      at = this.scanMember(at)
      if (at !== -1) at = endOf(SEPARATOR, text, at)
    }
    return false
  }

  private readonly entries = (name: string): string[] | undefined => {
    const value = this.valueOf(this.fields.indexOf(name))
    return typeof value === 'string' ? [value] : value
  }

  /** Whether any of these fields of the row last accepted has an entry. */
  hasAny(names: readonly string[]): boolean {
    for (const name of names) {
      const field = this.fields.indexOf(name)
      if (field === -1 || this.ends[field]! - this.starts[field]! > '[]'.length) return true
    }
    return false
  }

  /** Whether the subjects of the row last accepted pass the filter. */
  passes(clues: ClueFilter): boolean {
    return clues.mayMatch(this.text, this.starts[SUBJECTS]!, this.ends[SUBJECTS]!)
  }

  work(): Work {
    return createWork(
      `/works/OL${this.number}W`,
      (this.valueOf(TITLE_FIELD) as string | undefined) ?? '',
      this.entries,
      this.furtherFields,
    )
  }

  private get readsColumns(): boolean {
    return this.furtherFields.includes('revision') || this.furtherFields.includes('type')
  }

  // JSON.parse also makes a copy. A slice would keep the whole block in memory for as long as a cache holds it.
  private valueOf(field: number): string | string[] | undefined {
    const end = this.ends[field]
    return end ? (JSON.parse(this.text.slice(this.starts[field], end)) as string | string[]) : undefined
  }

  private scanMember(start: number): number {
    const {text, labels} = this
    const digits = text[start + 1] === 'k' ? endOf(KEY, text, start) : -1
    if (digits !== -1) return digitsAt(text, digits) === this.number ? text.indexOf('"', digits) + 1 : -1

    const length = text.indexOf(':', start) + 1 - start
    for (let field = 0; field < labels.length; field++) {
      if (labels[field]!.length !== length || !text.startsWith(labels[field]!, start)) continue
      this.starts[field] = start + length + (text[start + length] === ' ' ? 1 : 0)
      return (this.ends[field] = endOf(field === TITLE_FIELD ? TITLE : TEXT_LIST, text, this.starts[field]!))
    }
    return -1
  }
}
