// A list does not read its keeper's own columns. Yet one may say that a row's tag is wrong, and the row would give it.
import type {CsvRow} from '../../input/csv.js'
import type {LineProblem} from '../files/pack-files.js'
import {nameOf, oneOf, typeNames} from '../table/columns.js'
import {NO, YES} from '../table/mappings.js'
import type {TagCells} from '../table/tag-cells.js'

export const TITLE_NAMES = oneOf(
  '(work-?|item-?|book-?)?(titles?|label|name) titre titulo titel authors? books? years?',
)
/** As a pattern. In a column's name or as its cell, these speak against a tag. */
export const NEGATIVE = `(never|not|(must|should|do)-not|(un|in)(correct|valid)|wrong|bad|negatives?|false-positives?|\
forbid(s|den)?|reject(s|ed)?|excluded?|removed?|deleted?|drop(ped)?|den(y|ied)|ban(ned)?|withh[eo]ld)`

const AGAINST = oneOf(`${NEGATIVE} neg fp unsure`)
const BEGINS_AGAINST = new RegExp(`^(${NEGATIVE}|no|unsure)(-|$)`)
const MENTIONS_AGAINST = new RegExp(`(^|-)${NEGATIVE}(-|$)`)
const VERDICT_NAMES = oneOf('verdict judge?ment action decision polarity keep correct right valid applies approved?')
/** `no` under one of these is about the row's tag, which it need not be under `winner`. */
const ANSWER_NAMES = oneOf('label tag match(es)? ok accept(ed)? include[sd]? answer prediction')
/** The keeper's way to say that a column is only a remark. */
const REMARK_NAMES = /^note-|^why-left-out$/
/** A column with more distinct cells is free text, in which "Never" may be a title. */
const MOST_ANSWERS = 12

export interface OwnColumn {
  at: number
  /** As the header has it. */
  heading: string
  /** By `nameOf`, and without a leading `is` or `has`. */
  name: string
  kind: 'verdict' | 'answer' | 'unknown' | 'text' | 'remark'
}

/** The first few distinct cells of an own column, each with its first line. */
export type CellSample = [cell: string, line: number][]

/** `body` is the first rows. */
export function ownColumns(header: CsvRow, taken: number[], body: readonly CsvRow[], type: string): OwnColumn[] {
  return header.cells.flatMap((heading, at) => {
    if (!heading || taken.includes(at)) return []
    const name = nameOf(heading).replace(/^(is|has)-/, '')
    const kindOf = (): OwnColumn['kind'] => {
      if (REMARK_NAMES.test(name)) return 'remark'
      if (VERDICT_NAMES.test(name)) return 'verdict'
      if (new Set(body.map(({cells}) => cells[at])).size > MOST_ANSWERS) return 'text'
      if (ANSWER_NAMES.test(name) || typeNames(type).test(name)) return 'answer'
      return TITLE_NAMES.test(name) ? 'remark' : 'unknown'
    }
    return {at, heading, name, kind: kindOf()}
  })
}

const isNo = (cell: string): boolean => NO.test(cell) || /^(-1|0\.0+|f)$/i.test(cell)

/** Whether the cell says, beyond doubt, that the row's tag is wrong. */
export function speaksAgainst({kind, name}: OwnColumn, cell: string, tag: string): boolean {
  if (!cell || kind === 'text' || kind === 'remark') return false
  if (isNo(cell)) return kind !== 'unknown' || name === nameOf(tag)
  return /^\p{L}/u.test(cell) && (kind === 'verdict' ? BEGINS_AGAINST : AGAINST).test(nameOf(cell))
}

export function addToSample(sample: CellSample, cell: string, line: number): void {
  if (cell && sample.length <= MOST_ANSWERS && !sample.some(([known]) => known === cell)) sample.push([cell, line])
}

/** A warning, if the column may be meant to give or forbid tags. */
export function doubtAbout({kind, name, heading}: OwnColumn, sample: CellSample, tags: TagCells): LineProblem[] {
  if (kind === 'remark' || sample.length === 0) return []
  const doubt = ([cell, line]: CellSample[number], effect: string, cure: string): LineProblem[] => [
    {
      line,
      cause: `the column "${heading}" is not read, so "${cell}" there ${effect}`,
      cure: `${cure} If it is only a remark, name it "note ${heading}".`,
    },
  ]
  const named = sample.filter(([cell]) => cell.split(/\s*[;|,]\s*/).every((piece) => tags.isKnown(piece)))
  if (2 * named.length > sample.length || MENTIONS_AGAINST.test(name)) {
    const cure = 'Tags to give go under "tag", and tags to forbid under "never".'
    return doubt(named[0] ?? sample[0]!, 'neither gives nor forbids a tag', cure)
  }
  const isAgainst = ([cell]: CellSample[number]): boolean => isNo(cell) || BEGINS_AGAINST.test(nameOf(cell))
  const against = sample.find(isAgainst)
  const areAnswers = sample.length <= 3 || sample.every((one) => isAgainst(one) || YES.test(one[0]))
  const areNumbers = sample.some(([cell]) => Number(cell) > 0 && Number(cell) !== 1)
  if (!against || !areAnswers || areNumbers) return []
  return doubt(against, 'does not stop the row from giving its tag', 'If it should, take such rows out.')
}
