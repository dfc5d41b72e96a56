import {parseId} from '../../core/work-key.js'
import {DIAGNOSTIC_FIELDS} from '../../kit/fields.js'
import {type Placement, PLACEMENTS} from '../../kit/matching/phrase-index.js'
import {parseSubject} from '../../kit/subject/subject.js'
import {didYouMean} from '../../messages/suggestion.js'
import type {LineProblem} from '../files/pack-files.js'
import {nameOf} from './columns.js'
import {type Flaw, guessIn, type NewTag, NewTags} from './new-tags.js'
import type {TableRow} from './rows.js'
import {strayNumbers, type TagCells} from './tag-cells.js'

/** One subject that gives one tag. A row with several tags has several. */
export interface Mapping {
  line: number
  subject: string
  /** A slug, or the value in an open type. */
  tag: string
  /** Set for a subject that ordinary rules do not see. */
  field: string | undefined
  /** Where in a work's subject this one must stand. */
  placement: Placement
  needs: string[]
  unless: string[]
  except: string[]
  hasUsualGuards: boolean
}

export interface RowProblem extends LineProblem, Flaw {
  row: TableRow
}

interface RowTerms {
  /** The file is not UTF-8. */
  isGuessed: boolean
  /** The names that a row may use, where they are known by now. */
  contexts?: readonly string[]
}

export interface Mappings {
  mappings: Mapping[]
  newTags: NewTag[]
  /** The rows that cannot be read. */
  problems: RowProblem[]
  /** The rows that say in words that they have no tag. */
  placeholders: RowProblem[]
  /** About rows that were read. */
  warnings: LineProblem[]
}

export const YES = /^(y|yes|true|1|x|oui|ja|s[ií]|sim)$/i
export const NO = /^(n|no|none|off|false|0|non|nein)$/i
export const NOTHING = /^([-–—]*|n\/a|none|any)$/i
const NEGATED = /^(not\s+|!)/i

const sortedOnce = (names: readonly string[]): string[] => [...new Set(names)].sort()

function listIn(cell: string | undefined, separator: RegExp): string[] {
  return (cell ?? '').split(separator).flatMap((item) => (NOTHING.test(item.trim()) ? [] : item.trim()))
}

/** Nothing, for a cell that names no placement. */
export function placementIn(cell = ''): Placement | undefined {
  const name = nameOf(cell).replace(/s$/, '')
  if (/^(|exact|whole(-subject)?)$/.test(name)) return 'subject'
  return PLACEMENTS.find((placement) => placement.replace(/s$/, '') === name)
}

function conditionsOf(row: TableRow): Pick<Mapping, 'placement' | 'needs' | 'unless' | 'except' | 'hasUsualGuards'> {
  const [context, unless] = [listIn(row.context, /[;,\n]| and /), listIn(row.unless, /[;,|\n]| or /)]
  const names = (items: string[]): string[] =>
    sortedOnce(items.map((item) => item.replace(NEGATED, '').toLowerCase().replace(/\s+/g, '-')))
  const isNegated = (item: string): boolean => NEGATED.test(item)
  return {
    placement: placementIn(row.match) ?? 'subject',
    needs: names([...context.filter((item) => !isNegated(item)), ...unless.filter(isNegated)]),
    unless: names([...context.filter(isNegated), ...unless.filter((item) => !isNegated(item))]),
    except: sortedOnce(listIn(row.except, /[|;\n]/)),
    hasUsualGuards: !NO.test(row.guards ?? ''),
  }
}

function flawIn({subject, guards = '', except, match}: TableRow): Flaw | undefined {
  const {parts, diagnostic} = parseSubject(subject)
  if (parts.length === 0) return {cause: 'its subject has no words', cure: 'Write the subject, or take the row out.'}
  if (diagnostic && !DIAGNOSTIC_FIELDS.includes(diagnostic)) {
    return {cause: 'its subject is a reference to a record', cure: 'Take the row out.'}
  }
  if (!/^(usual|-|)$/i.test(guards) && !YES.test(guards) && !NO.test(guards)) {
    const cure = 'Write none, or leave it empty for the usual ones. Further conditions go in the column "context".'
    return {cause: `"${guards}" is not known in the column "guards"`, cure}
  }
  if (!placementIn(match)) {
    const cure =
      didYouMean(nameOf(match), PLACEMENTS).trim() || `Write one of ${PLACEMENTS.join(', ')}, or leave it empty.`
    return {cause: `"${match}" is not known in the column "match"`, cure}
  }
  const wordless = listIn(except, /[|;\n]/).find((item) => parseSubject(item).parts.length === 0)
  return wordless ? {cause: `"${wordless}" under "except" has no words`, cure: 'Write a subject there.'} : undefined
}

class RowReader {
  readonly found: Mappings = {mappings: [], newTags: [], problems: [], placeholders: [], warnings: []}
  private readonly newTags: NewTags
  private readonly rowOf = new Map<Mapping, TableRow>()
  /** By subject and conditions, in a type that takes one value. */
  private readonly given = new Map<string, Mapping>()
  private readonly isStrayNumber: (subject: string, cell: string) => boolean
  /** A tag is confirmed on any one of its rows. */
  private readonly confirmed: Set<string>

  constructor(
    rows: readonly TableRow[],
    private readonly tags: TagCells,
    private readonly terms: RowTerms,
  ) {
    this.newTags = new NewTags(tags)
    this.isStrayNumber = strayNumbers(rows.map(({tag}) => tag))
    this.confirmed = new Set(rows.filter((row) => YES.test(row.new ?? '')).map(({tag}) => tag.toLowerCase()))
    for (const row of rows) {
      const flaw = row.doubt ?? this.add(row)
      if (flaw) this.found.problems.push({...flaw, line: row.line, row})
    }
  }

  private add(row: TableRow): Flaw | undefined {
    const {line, subject} = row
    const isConfirmed = this.confirmed.has(row.tag.toLowerCase())
    const cell = this.tags.read(row.tag, isConfirmed)
    if (!isConfirmed && !this.tags.isKnown(row.tag) && this.isStrayNumber(subject, row.tag)) {
      return {cause: `"${row.tag}" is a number, not a tag`, cure: 'Take it out, or write yes in a column "new".'}
    }
    if ('cause' in cell) {
      if (!cell.isPlaceholder) return cell
      this.found.placeholders.push({...cell, line, row})
      return undefined
    }
    const conditions = conditionsOf(row)
    const {contexts, isGuessed} = this.terms
    const flaw =
      flawIn(row) ??
      (isGuessed ? guessIn(cell.values) : undefined) ??
      (contexts && unknownContext(conditions, contexts))
    if (flaw) return flaw

    const {plain, diagnostic: field} = parseSubject(subject)
    const mappings = cell.values.map((value) => ({line, subject, tag: this.tags.nameOf(value), field, ...conditions}))
    if (this.tags.type?.single) {
      const key = JSON.stringify([plain, field, conditions.placement, conditions.needs, conditions.unless])
      const first = this.given.get(key) ?? mappings[0]!
      if (mappings.some(({tag}) => tag !== first.tag)) {
        return {cause: `line ${first.line} gives ${first.tag}, and the type takes one value`, cure: 'Keep one of them.'}
      }
      this.given.set(key, first)
    }
    this.newTags.add(cell.values, line, isConfirmed)
    if (/\p{L}\?+\p{L}|\?\?|\uFFFD/u.test(subject)) {
      const cure = 'If works do not spell it so, write it again and save as "CSV UTF-8".'
      this.found.warnings.push({line, cause: `"${subject}" seems to have lost letters`, cure})
    }
    if (/^(OL\d|http)/i.test(subject) && parseId(subject)) {
      const cure = 'To tag a work by its id, keep a list of works in a pack of its own.'
      this.found.warnings.push({line, cause: `"${subject}" is an id, and is matched as a subject`, cure})
    }
    for (const mapping of mappings) this.rowOf.set(mapping, row)
    this.found.mappings.push(...mappings)
    return undefined
  }

  withNewTags(): Mappings {
    const {found} = this
    const {newTags, slips, warnings} = this.newTags.judge()
    for (const mapping of found.mappings.filter(({tag}) => slips.has(tag))) {
      found.problems.push({...slips.get(mapping.tag)!, line: mapping.line, row: this.rowOf.get(mapping)!})
    }
    const mappings = found.mappings.filter(({tag}) => !slips.has(tag))
    return {...found, mappings, newTags, warnings: [...found.warnings, ...warnings]}
  }
}

/** What the rows with a tag say. */
export function mappingsOf(rows: readonly TableRow[], tags: TagCells, terms: RowTerms): Mappings {
  return new RowReader(
    rows.filter(({tag, doubt}) => tag || doubt),
    tags,
    terms,
  ).withNewTags()
}

export function unknownContext(
  {needs, unless}: Pick<Mapping, 'needs' | 'unless'>,
  names: readonly string[],
): Flaw | undefined {
  const name = [...needs, ...unless].find((each) => !names.includes(each))
  if (name === undefined) return undefined
  const cure = didYouMean(name, names).trim() || 'Name one such as fiction, story, nonfiction or "not study".'
  return {cause: `"${name}" is not a context`, cure}
}
