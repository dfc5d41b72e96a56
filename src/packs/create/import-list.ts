import {createWork} from '../../core/work.js'
import {countWorks} from '../../core/work-list.js'
import {TagsBotError} from '../../errors.js'
import {inputError} from '../../input/text/text-input.js'
import {type ListTags, type Meaning, readWordings, valuesIn} from '../list/wordings.js'
import {contradictionsIn, buildWorkList, listedType} from '../list/entries.js'
import type {ListLayout, RowSource} from '../list/layout.js'
import {withRules} from '../list/list-rules.js'
import {columnDoubts, wordingProblems} from '../list/pack-list.js'
import {cellOf, emptyRows, isListRow, type ListRows, readListRows} from '../list/rows.js'
import {loadClassifier} from '../load/folders.js'
import type {PackHead} from '../load/pack-head.js'
import type {LineProblem} from '../files/pack-files.js'
import {NOTE_COLUMN} from '../table/columns.js'
import {CONFIRM, type TagCells} from '../table/tag-cells.js'
import {atLine, csvText, type ImportedTable, type ImportReport, noRows, noteOn} from './imported.js'

export interface ListToImport {
  name: string
  source: RowSource
  layout: ListLayout
  /** For a list that has no column of tags. */
  tag: string | undefined
}

const NAME_THE_TAGS = 'Name the tags\' column "tag" in a header, or give one tag for all works with --tag TAG.'

function withTags({name, layout, tag}: ListToImport): ListLayout {
  const {columns, header, isTagGuessed, problems} = layout
  if (problems[0]) throw inputError(name, atLine(problems[0]))
  if (tag === undefined) {
    if ((columns.tag ?? columns.never) !== undefined) return layout
    throw inputError(name, `it lists works, and no column is known to hold their tags. ${NAME_THE_TAGS}`)
  }
  if (columns.tag === undefined || isTagGuessed) return {...layout, columns: {...columns, tag: undefined}}
  throw inputError(name, `it has its own tags, in the column "${header!.cells[columns.tag]}". Leave --tag out.`)
}

/**
 * Refuses a new tag whose name the type's own pack takes for one of its tags, as with `science fiction` for sci-fi.
 * A list's labels often come from another vocabulary.
 */
async function withoutSynonyms(
  {wordings}: ListRows,
  {meanings, newTags}: ListTags,
  tags: TagCells,
  base: PackHead | undefined,
): Promise<Meaning[]> {
  const confirmed = new Set(meanings.flatMap((meaning, at) => (wordings[at]!.isConfirmed ? valuesIn(meaning) : [])))
  const doubted = newTags.filter(({slug}) => !confirmed.has(slug))
  if (!base || doubted.length === 0) return meanings
  const run = {run_id: 'create', created_at: '', source_mode: 'explain', input_ref: 'arguments'}
  const synonyms = new Map<string, Meaning>()
  try {
    const classifier = await loadClassifier([base.root], run)
    for (const {slug, label} of doubted) {
      const work = createWork(
        '/works/OL1W',
        '',
        (field) => (field === 'subjects' ? [label] : []),
        classifier.furtherFields,
      )
      const labels = (await classifier.classify(work)).proposals[tags.typeName] ?? []
      const meant = tags.type?.tags.filter((tag) => labels.includes(tag.label)).map((tag) => tag.slug) ?? []
      const cure = `Did you mean "${meant.join('; ')}"? ${CONFIRM}`
      if (meant.length > 0) synonyms.set(slug, {cause: `${tags.typeName} has no tag "${label}"`, cure})
    }
  } catch (error) {
    // A pack that cannot run alone has no advice to give.
    if (!(error instanceof TagsBotError)) throw error
  }
  return meanings.map((meaning) => valuesIn(meaning).flatMap((slug) => synonyms.get(slug) ?? [])[0] ?? meaning)
}

/** The rows that are left, with their wordings counted anew. */
function without(rows: ListRows, leftOut: ReadonlyMap<number, unknown>): ListRows {
  const kept: ListRows = {...emptyRows(), isGuessed: rows.isGuessed}
  const places = new Map<number, number>()
  rows.lines.forEach((line, row) => {
    const wording = rows.wordingOf.at(row)
    if (leftOut.has(line)) return
    if (!places.has(wording)) places.set(wording, kept.wordings.push({...rows.wordings[wording]!, line, rows: 0}) - 1)
    kept.wordings[places.get(wording)!]!.rows++
    kept.works.push(rows.works.at(row))
    kept.wordingOf.push(places.get(wording)!)
    kept.lines.push(line)
  })
  return kept
}

/** The list under our own names for its columns, with the keeper's beside them. */
async function listText(
  {source, tag: tagOfAll = ''}: ListToImport,
  layout: ListLayout,
  leftOut: ReadonlyMap<number, LineProblem>,
): Promise<{text: string; skipped: ImportReport['skipped']}> {
  const {columns, header} = layout
  const ours = (['never', 'new'] as const).filter((column) => columns[column] !== undefined)
  const taken = [columns.work, columns.tag, columns.never, columns.new]
  let width = header?.cells.length ?? 0
  let hasNotes = leftOut.size > 0
  const tagsOf = (row: Parameters<typeof cellOf>[0]): string[] => [
    cellOf(row, columns.tag) || tagOfAll,
    cellOf(row, columns.never),
  ]
  for await (const {rows} of source()) {
    for (const row of rows.filter((each) => isListRow(each, layout))) {
      if (!header) width = Math.max(width, row.cells.length)
      hasNotes ||= !tagsOf(row).some(Boolean)
    }
  }
  const own = Array.from({length: width}, (_, at) => at).filter((at) => !taken.includes(at) && header?.cells[at] !== '')
  // A query's `work` may be Wikidata's address, and must not stand beside ours under that name.
  const ownNames = own.map((at) => header?.cells[at]?.replace(/^(work|tag|subjects?)$/i, 'my $1') ?? `note ${at + 1}`)

  const pieces = [csvText([['work', 'tag', ...ours, ...ownNames, ...(hasNotes ? [NOTE_COLUMN] : [])]], true)]
  const skipped: ImportReport['skipped'] = []
  for await (const {rows} of source()) {
    const records = rows
      .filter((row) => isListRow(row, layout))
      .map((row) => {
        const {line} = row
        const [work, [tag = '', never = '']] = [cellOf(row, columns.work), tagsOf(row)]
        const problem =
          leftOut.get(line) ?? (tag || never ? undefined : {line, cause: 'it has no tag', cure: 'Give it one.'})
        const said = [tag, never && `never: ${never}`].filter(Boolean).join('; ')
        if (problem) skipped.push({line, subject: work, work, tag: said, reason: problem.cause, cure: problem.cure})
        return [
          work,
          problem ? '' : tag,
          ...ours.map((column) => (problem && column === 'never' ? '' : cellOf(row, columns[column]))),
          ...own.map((at) => cellOf(row, at)),
          ...(hasNotes ? [problem ? noteOn(said, problem) : ''] : []),
        ]
      })
    pieces.push(csvText(records))
  }
  return {text: pieces.join(''), skipped}
}

/** Reads a list of works as its keeper saved it, and writes it as a pack's own. A row that is left out keeps its place. */
export async function importList(file: ListToImport, tags: TagCells, base?: PackHead): Promise<ImportedTable> {
  const {name, source, tag} = file
  const layout = withTags(file)
  const type = listedType(tags)
  const all = await readListRows(source, layout, tag)
  const meanings = await withoutSynonyms(all, readWordings(all, tags), tags, base)
  const isKnown = (value: string): boolean => type.open || tags.isKnown(value)
  const knowsATag = meanings.some((meaning) => valuesIn(meaning).some(isKnown))
  if (layout.isTagGuessed && tag === undefined && tags.type?.tags.length && all.wordings[0] && !knowsATag) {
    const {line, tag: cell} = all.wordings[0]
    throw inputError(
      name,
      atLine({line, cause: `"${cell}" is no tag of ${type.name}, and may be a title`, cure: NAME_THE_TAGS}),
    )
  }

  const flaws = wordingProblems(all, meanings)
  const contradictions = contradictionsIn(buildWorkList(all, meanings, type), type)
  const fatal =
    flaws.find(({isGuess}) => isGuess) ??
    contradictions.find(({kind}) => kind === 'forbidden') ??
    all.problems.find(({hidesRows}) => hidesRows)
  if (fatal) throw inputError(name, atLine(fatal))

  const leftOut = new Map([...all.problems, ...flaws].map((problem): [number, LineProblem] => [problem.line, problem]))
  // Neither of two values is the likelier one, so all of such a work's rows go.
  const disputed = new Map(contradictions.map((problem) => [problem.work, problem]))
  all.lines.forEach((line, row) => {
    const problem = disputed.get(all.works.at(row))
    if (problem) leftOut.set(line, {...problem, line})
  })

  const kept = without(all, leftOut)
  const {newTags, warnings, ...read} = readWordings(kept, tags)
  const {works: list, rules} = withRules(buildWorkList(kept, read.meanings, type))
  if (all.lines.length + leftOut.size === 0) throw inputError(name, 'no row has a tag. Give a work and a tag in each.')
  if (list.works.length === 0)
    throw noRows(
      name,
      [...leftOut.values()].sort((a, b) => a.line - b.line),
    )

  const given = rules.reduce((sum, {works}) => sum + works, 0)
  const {text, skipped} = await listText(file, layout, leftOut)
  const guessed = layout.isTagGuessed && layout.header && tag === undefined ? [layout.header] : []
  const notes = guessed.map(({line, cells}) => ({
    line,
    cause: `"${cells[layout.columns.tag!]}" was taken for the column of tags`,
    cure: '',
  }))
  return {
    text,
    report: {
      subjects: 0,
      list: {works: countWorks(list), given, forbidden: list.works.length - given},
      unread_columns: (layout.header?.cells ?? []).filter(
        (cell, at) => cell && !Object.values(layout.columns).includes(at),
      ),
      rules: rules.length,
      new_tags: newTags.length,
      tags: newTags,
      skipped,
    },
    warnings: [...notes, ...all.notes, ...columnDoubts(layout, all, tags), ...warnings].map(
      (note) => `${name}, ${atLine(note)}`,
    ),
  }
}
