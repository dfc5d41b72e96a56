import {statSync} from 'node:fs'
import {join} from 'node:path'

import {streamCsv} from '../../input/csv-stream.js'
import {Vocabulary} from '../../kit/vocabulary.js'
import {formatNumber, plural} from '../../messages/text.js'
import {type LineProblem, PackFiles, type PackProblem} from '../files/pack-files.js'
import {inFile, notUtf8} from '../table/table-problems.js'
import type {NewTag} from '../table/new-tags.js'
import {TagCells} from '../table/tag-cells.js'
import {type KeptWordings, WordingCache} from './wording-cache.js'
import {isFlaw, type Meaning, readWordings} from './wordings.js'
import {contradictionsIn, buildWorkList, listedType} from './entries.js'
import {type ListLayout, listLayout} from './layout.js'
import {type PackList, withRules} from './list-rules.js'
import {doubtAbout} from './own-columns.js'
import {type ListWordings, type ListRows, readListRows} from './rows.js'

const LONG_BYTES = 2 ** 18
const MOST_PROBLEMS = 1000

/** What every command knows of a list of works. */
export interface ListHead {
  path: string
  type: string
  newTags: NewTag[]
  /** Loading it takes long enough to notice. */
  isLong: boolean
  warnings: PackProblem[]
  /** Reads its works. Of a list with problems, it gives the rows that can be read. */
  load(): Promise<{list: PackList | undefined; problems: PackProblem[]}>
}

export interface ListFile {
  root: string
  /** Within the pack. */
  path: string
  type: string
  cacheDir?: string
}

/** The flaw of each wording, on every row that makes it. */
export function wordingProblems(
  {wordingOf, lines}: ListRows,
  meanings: readonly Meaning[],
): (LineProblem & {isPlaceholder?: boolean; isGuess?: boolean})[] {
  const problems: LineProblem[] = []
  wordingOf.forEach((wording, row) => {
    const meaning = meanings[wording]!
    if (isFlaw(meaning)) problems.push({...meaning, line: lines.at(row)})
  })
  return problems
}

function firstProblems(problems: LineProblem[]): LineProblem[] {
  const next = problems.sort((a, b) => a.line - b.line)[MOST_PROBLEMS]
  if (!next) return problems
  const cause = `from here on there are ${formatNumber(problems.length - MOST_PROBLEMS)} more problems`
  return [...problems.slice(0, MOST_PROBLEMS), {line: next.line, cause, cure: 'Fix those above first.'}]
}

function withTagColumn(layout: ListLayout): ListLayout {
  const {columns, header, problems} = layout
  if (problems.length > 0 || (columns.tag ?? columns.never) !== undefined) return layout
  const cure = 'Put a header above the rows, with "work" and "tag" where each belongs.'
  return {...layout, problems: [{line: header?.line ?? 1, cause: 'no column is named for the tags', cure}]}
}

export function columnDoubts({own}: ListLayout, {samples}: ListWordings, tags: TagCells): LineProblem[] {
  return samples.flatMap((sample, at) => doubtAbout(own[at]!, sample, tags))
}

/** The rows that have no tag, or that say so in words. */
function tagless({wordings, untagged}: ListWordings, meanings: readonly Meaning[]): LineProblem[] {
  const found: LineProblem[] = []
  meanings.forEach((meaning, at) => {
    if (isFlaw(meaning) && meaning.isPlaceholder) found.push({...meaning, line: wordings[at]!.line})
  })
  if (!untagged) return found
  const more = untagged.rows > 1 ? `, like ${plural(untagged.rows - 1, 'more row')}` : ''
  const cause = `it has no tag, so it does nothing${more}`
  return [...found, {line: untagged.line, cause, cure: 'Write the tag beside the id.'}]
}

const isPlaceholder = (meaning: Meaning): boolean => isFlaw(meaning) && meaning.isPlaceholder === true

function toKeep(rows: ListRows, meanings: readonly Meaning[], isPartial: boolean): KeptWordings {
  const {isGuessed, notes, untagged, samples} = rows
  const wordings = isPartial ? rows.wordings.filter((_, at) => isPlaceholder(meanings[at]!)) : rows.wordings
  return {wordings, isGuessed, notes, untagged, samples, isPartial}
}

/** Nothing, if the file is a table of subjects. Like a table, a list means something only beside all vocabulary files. */
export async function readList({
  root,
  path,
  type,
  cacheDir,
}: ListFile): Promise<((vocabulary: Vocabulary) => ListHead) | undefined> {
  const located = join(root, path)
  const source = (): ReturnType<typeof streamCsv> => streamCsv(located)
  const found = await listLayout(source, type)
  if (!found) return undefined
  const layout = withTagColumn(found)
  const stats = statSync(located)
  const isLong = stats.size > LONG_BYTES
  const cache = isLong && cacheDir ? new WordingCache(cacheDir, located, stats, type) : undefined
  let known: KeptWordings | ListRows = cache?.read() ?? (await readListRows(source, layout))

  return (joined) => {
    // As it is now, before the list's own tags are added to it.
    const tags = new TagCells(type, new Vocabulary(joined.sources))
    const listed = listedType(tags)
    const read = readWordings(known, tags)
    const notes = [...known.notes, ...columnDoubts(layout, known, tags), ...tagless(known, read.meanings)]
    const warnings = [...notUtf8(path, known.isGuessed), ...inFile(path, [...notes, ...read.warnings])]

    // Rows that had to be read serve the first load too.
    let unloaded: {rows: ListRows; meanings: Meaning[]} | undefined
    if ('works' in known) {
      unloaded = {rows: known, meanings: read.meanings}
      known = toKeep(known, read.meanings, isLong && listed.open)
      cache?.replace(known)
    }
    const isStale = known.isPartial && !listed.open
    if (isStale) cache?.replace()

    async function load(): ReturnType<ListHead['load']> {
      const [files, atHand] = [new PackFiles(root), unloaded]
      unloaded = undefined
      if (isStale) {
        const cause = `the type ${type} is no longer open, so the list's tags must be read again`
        return {list: undefined, problems: inFile(path, [{line: 1, cause, cure: 'Repeat the command.'}])}
      }
      const rows = atHand?.rows ?? (await files.read(path, () => readListRows(source, layout)))
      if (!rows) return {list: undefined, problems: files.problems}
      const {meanings} = atHand ?? readWordings(rows, tags)
      const flaws = wordingProblems(rows, meanings).filter(({isPlaceholder}) => !isPlaceholder)
      const works = buildWorkList(rows, meanings, listed)
      const problems = firstProblems([...rows.problems, ...flaws, ...contradictionsIn(works, listed)])
      return {list: withRules(works), problems: inFile(path, problems)}
    }

    return {path, type, newTags: read.newTags, isLong, warnings, load}
  }
}
