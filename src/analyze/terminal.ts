import {join} from 'node:path'

import {formatNumber, plural, shellWord, table} from '../messages/text.js'
import type {Comparison, LabelScores} from '../schemas/generated/summary.js'
import type {Analysis} from './analyze.js'
import {someOf} from './report/table.js'
import {percent, runName, unmappedIn} from './report/wording.js'

const UNMAPPED_SHOWN = 5
const RULES_SHOWN = 10
const TYPES_SHOWN = 20

/** The first column is text, and the others are figures, which line up at the right. */
function figures(header: string[], rows: string[][]): string[] {
  if (rows.length === 0) return []
  const all = [header, ...rows]
  const widths = header.map((_, column) => Math.max(...all.map((row) => row[column]!.length)))
  return [
    '',
    ...table(all.map((row) => ['', ...row.map((cell, at) => (at === 0 ? cell : cell.padStart(widths[at]!)))])),
  ]
}

/** Says so where a table shows only some of its rows. */
function restIn(file: string, shown: number, total: number): string[] {
  return shown < total ? [`  ${someOf(shown, total)} rows. The rest are in ${file}.`] : []
}

function comparisonLines({run_ids: ids, gained, lost, works_changed: works, rules}: Comparison): string[] {
  return [
    '',
    `Against ${runName(ids)}: ${plural(gained, 'tag')} gained and ${formatNumber(lost)} lost, on ${plural(works, 'work')}.`,
    ...figures(
      ['Rule', 'Tags gained', 'Tags lost'],
      rules.slice(0, RULES_SHOWN).map((rule) => [rule.rule_id, formatNumber(rule.gained), formatNumber(rule.lost)]),
    ),
    ...restIn('report.html', RULES_SHOWN, rules.length),
  ]
}

function labelLines({works, types}: LabelScores): string[] {
  return figures(
    [`On ${plural(works, 'labelled work')}`, 'Precision', 'of', 'Recall', 'of'],
    types.map((row) => [
      row.type,
      percent(row.precision),
      formatNumber(row.proposed),
      percent(row.recall),
      formatNumber(row.sure),
    ]),
  )
}

/** What to do with the tables that are there to be edited. */
function tableLines({out, overrides, only_types: types, unmapped, unmapped_file: file}: Analysis): string[] {
  const lines: string[] = []
  if (types?.length === 1 && unmapped.length > 0) {
    const command = `tags-bot packs create DIR --type ${shellWord(types[0]!)} --from ${shellWord(join(out, file!))}`
    lines.push(`To map more subjects, fill in the tag column of ${file}, then: ${command}`)
  }
  if (overrides) {
    const values = plural(overrides.rows, 'value looks like another', 'values look like others')
    lines.push(`${values}. Check ${join(out, overrides.file)}, and name it as "overrides" in run.toml.`)
  }
  return lines
}

export function describeAnalysis(analysis: Analysis, paths: readonly string[]): string[] {
  const {coverage, types, rules, never_fired: silent, withheld, unmapped, against, labels, out} = analysis
  const {spellings} = unmappedIn(analysis)
  const state = analysis.complete ? '' : ' (incomplete)'
  const only = analysis.only_types ?? []
  const ofTypes = only.length > 0 ? ` of ${only.join(', ')}` : ''
  return [
    `Run ${runName(analysis.run_ids)}${state} proposes ${plural(coverage.tags, 'tag')}${ofTypes} for ${formatNumber(coverage.tagged)} of ${plural(coverage.classified, 'work')} (${percent(coverage.share)}).`,
    `${plural(rules.length, 'rule')} fired, and ${formatNumber(silent.length)} never did. ` +
      `${plural(withheld.matches, 'match', 'matches')} withheld, ${plural(spellings, 'distinct subject')} unmapped.`,
    ...figures(
      ['Type', 'Works', 'Share', 'Tags'],
      types
        .slice(0, TYPES_SHOWN)
        .map((row) => [row.type, formatNumber(row.works), percent(row.share), formatNumber(row.tags)]),
    ),
    ...restIn('report.html', TYPES_SHOWN, types.length),
    ...figures(
      ['Commonest unmapped subjects, like spellings together', 'Works'],
      unmapped
        .slice(0, UNMAPPED_SHOWN)
        .map(({subject, works}) => [subject.replace(/(?<=^.{59}).{2,}/su, '…'), formatNumber(works)]),
    ),
    ...restIn(analysis.unmapped_file!, UNMAPPED_SHOWN, analysis.unmapped_clusters!),
    ...(against ? comparisonLines(against) : []),
    ...(labels ? labelLines(labels) : []),
    '',
    `Wrote ${analysis.files.join(', ')} to ${out}`,
    `Open ${join(out, 'report.html')}`,
    ...tableLines(analysis),
    ...(analysis.complete && coverage.tags > 0
      ? [`Next: tags-bot review ${[...paths, ...only.flatMap((type) => ['--type', type])].map(shellWord).join(' ')}`]
      : []),
  ]
}
