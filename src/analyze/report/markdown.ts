import {workId} from '../../core/work-key.js'
import {formatNumber, printable} from '../../messages/text.js'
import type {Summary, WorkExample} from '../../schemas/generated/summary.js'
import {sectionsOf} from './sections/sections.js'
import {type Cell, cutNote, isFigure, partIn, someOf, type Table} from './table.js'
import {aboutMatch, origin, percent, runName, workUrl} from './wording.js'

/** GitHub takes 65,536 characters in a pull request's description. */
const MOST_CHARACTERS = 60_000
const ROW_LIMITS = [20, 10, 5, 2]
const LONGEST_TEXT = 200

const ENTITIES: Record<string, string> = {'&': '&amp;', '<': '&lt;', '>': '&gt;'}
const WORD_JOINER = '&#8288;'

/** Text that stays text: no markup or link, and nothing that GitHub takes for a mention, an issue or an emoji. */
function escape(text: string): string {
  return printable(text)
    .replace(/[\\`*[\]|~$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, '\\$&')
    .replace(/[&<>]|[@#](?=\S)|:(?=\/\/|[\w+-]+:)|\bwww(?=\.)/gi, (found) => ENTITIES[found] ?? found + WORD_JOINER)
}

function short(text: string): string {
  if (text.length <= LONGEST_TEXT) return escape(text)
  const note = `${someOf(LONGEST_TEXT, text.length)} characters; all in report.html`
  return escape(`${text.slice(0, LONGEST_TEXT).toWellFormed()}… (${note})`)
}

function link({work_key: key, title}: WorkExample): string {
  return `[${short(title || workId(key))}](${workUrl(key)})`
}

function contentOf(cell: Cell): string {
  if (typeof cell === 'string') return short(cell)
  if (typeof cell === 'number') return formatNumber(cell)
  if ('share' in cell) return escape(percent(cell.share))
  if ('rule' in cell) return short(cell.rule)
  if ('match' in cell) {
    const {match} = cell
    const title = match.title && `${short(match.title)} `
    return `${title}(${link({...match, title: ''})}): "${short(match.subject)}" ${short(aboutMatch(match))}`
  }
  return ('list' in cell ? cell.list.map(short) : cell.works.map(link)).join(' · ')
}

function cellText(cell: Cell): string {
  const part = partIn(cell)
  return part ? `${contentOf(cell)} (${part})` : contentOf(cell)
}

function tableBlocks(table: Table, limit: number): string[] {
  const {title, lead = '', columns, rows, none} = table
  const heading = [title ? `### ${title}` : '', escape(lead)]
  if (rows.length === 0) return [...heading, none ?? '']
  const alignment = columns.map((_, at) => (isFigure(rows[0]![at]) ? '---:' : '---'))
  const lines = [columns, alignment, ...rows.slice(0, limit).map((row) => row.map(cellText))]
  const {count, rest} = cutNote(table, limit)
  return [...heading, lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n'), escape(`${count} ${rest}`.trim())]
}

function render(summary: Summary, limit: number): string {
  const blocks = [
    `# Analysis of ${short(runName(summary.run_ids))}${summary.complete ? '' : ' (incomplete)'}`,
    escape(origin(summary)),
    ...summary.warnings.map((warning) => `> **Warning:** ${escape(warning)}`),
    ...sectionsOf(summary).flatMap(({title, lead, tables}) => [
      `## ${title}`,
      escape(lead),
      ...tables.flatMap((table) => tableBlocks(table, limit)),
    ]),
  ]
  return `${blocks.filter(Boolean).join('\n\n')}\n`
}

/** The head of each table, as many rows as fit a pull request. */
export function markdownReport(summary: Summary): string {
  const reports = ROW_LIMITS.map((limit) => render(summary, limit))
  return reports.find((report) => report.length <= MOST_CHARACTERS) ?? reports.at(-1)!
}
