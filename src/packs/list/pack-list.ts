import {statSync} from 'node:fs'
import {join} from 'node:path'

import {streamCsv} from '../../input/csv-stream.js'
import {Vocabulary} from '../../kit/vocabulary.js'
import {formatNumber} from '../../messages/text.js'
import {type LineProblem, PackFiles, type PackProblem} from '../files/pack-files.js'
import {inFile, notUtf8} from '../table/table-problems.js'
import type {NewTag} from '../table/new-tags.js'
import {TagCells} from '../table/tag-cells.js'
import {ClaimCache} from './claim-cache.js'
import {isFlaw, type Meaning, readClaims} from './claims.js'
import {contradictionsIn, listOf} from './entries.js'
import {type ListLayout, listLayout} from './layout.js'
import {type PackList, withRules} from './list-rules.js'
import {type ListClaims, type ListRows, readListRows} from './rows.js'

const LONG_BYTES = 2 ** 18
const MOST_PROBLEMS = 1000

/** What every command knows of a list of works. */
export interface ListHead {
  path: string
  type: string
  newTags: NewTag[]
  /** Loading it takes long enough to notice. */
  isLong: boolean
  warnings(): PackProblem[]
  /** Reads its works. Of a list with problems, it gives the rows that can be read. */
  load(): Promise<{list: PackList | undefined; problems: PackProblem[]}>
}

export interface ListFile {
  root: string
  /** Within the pack. */
  path: string
  type: string
  version: string
  cacheDir?: string
}

/** The flaw of each claim, on every row that makes it. */
export function claimProblems(
  {claimOf, lines}: ListRows,
  meanings: readonly Meaning[],
): (LineProblem & {isPlaceholder?: boolean; isGuess?: boolean})[] {
  const problems: LineProblem[] = []
  claimOf.forEach((claim, row) => {
    const meaning = meanings[claim]!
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

/** Nothing, if the file is a table of subjects. Like a table, a list means something only beside all vocabulary files. */
export async function readList({
  root,
  path,
  type,
  version,
  cacheDir,
}: ListFile): Promise<((vocabulary: Vocabulary) => ListHead) | undefined> {
  const located = join(root, path)
  const source = (): ReturnType<typeof streamCsv> => streamCsv(located)
  const found = await listLayout(source, type, version === '1.0')
  if (!found) return undefined
  const layout = withTagColumn(found)
  const stats = statSync(located)
  const isLong = stats.size > LONG_BYTES
  const cache = isLong && cacheDir ? new ClaimCache(cacheDir, located, stats, type) : undefined

  let claims = cache?.read()
  if (!claims) {
    const {claims: all, isGuessed, notes} = await readListRows(source, layout)
    const known: ListClaims = {claims: all, isGuessed, notes}
    cache?.write(known)
    claims = cache?.read() ?? ((): ListClaims => known)
  }

  return (joined) => {
    // As it is now, before the list's own tags are added to it.
    const tags = new TagCells(type, new Vocabulary(joined.sources))
    const listed = tags.type ?? {name: type, open: false, single: false}

    function warnings(): PackProblem[] {
      const known = claims!()
      const {meanings, warnings} = readClaims(known, tags)
      const placeholders = meanings.flatMap((meaning, at) =>
        isFlaw(meaning) && meaning.isPlaceholder ? {...meaning, line: known.claims[at]!.line} : [],
      )
      return [...notUtf8(path, known.isGuessed), ...inFile(path, [...known.notes, ...placeholders, ...warnings])]
    }

    async function load(): ReturnType<ListHead['load']> {
      const files = new PackFiles(root)
      const rows = await files.read(path, () => readListRows(source, layout))
      if (!rows) return {list: undefined, problems: files.problems}
      const {meanings} = readClaims(rows, tags)
      const works = listOf(rows, meanings, listed)
      const flaws = claimProblems(rows, meanings).filter(({isPlaceholder}) => !isPlaceholder)
      const problems = firstProblems([...rows.problems, ...flaws, ...contradictionsIn(works, listed)])
      return {list: withRules(works), problems: inFile(path, problems)}
    }

    return {path, type, newTags: listed.open ? [] : readClaims(claims(), tags).newTags, isLong, warnings, load}
  }
}
