import {formatNumber, plural} from '../../messages/text.js'
import type {
  Comparison,
  LabelScores,
  SuggestedOverrides,
  Summary,
  WorkExample,
} from '../../schemas/generated/summary.js'
import {shareOf} from '../queries/hit-rates.js'
import {SUGGESTION} from '../queries/unmapped.js'
import {DIAGNOSTIC_NAMES, OUTCOME_NAMES, percent, runName, usesOf} from './wording.js'

/** Text, a count, a share, a rule's id, a list of texts, or links to works. */
export type Cell = string | number | {share: number | null} | {rule: string} | {list: string[]} | {works: WorkExample[]}

export interface Table {
  id: string
  title?: string
  columns: string[]
  rows: Cell[][]
  /** The column of counts that is also drawn as bars. */
  bars?: number
  /** Said in place of a table without rows. */
  none?: string
}

export interface Section {
  id: string
  title: string
  lead: string
  tables: Table[]
}

const tagOf = ({type, value}: {type: string; value?: string}): string =>
  value === undefined ? `${type} (any)` : `${type}: ${value}`

function coverage(summary: Summary): Section {
  const {coverage: counts, types, subjects} = summary
  const asides = [
    summary.only_types && `This report is of ${summary.only_types.join(', ')} alone.`,
    counts.unmatched > 0 &&
      `--matched-only left out ${plural(counts.unmatched, 'work')} without a tag, whose subjects are not counted here.`,
    counts.empty > 0 && `${plural(counts.empty, 'more work')} had nothing for the packs to read.`,
    counts.rejected > 0 && `The run set aside ${plural(counts.rejected, 'record')}.`,
  ]
  const lead = `The run proposes ${plural(counts.tags, 'tag')} for ${formatNumber(counts.tagged)} of ${plural(counts.classified, 'work')} (${percent(counts.share)}).`
  return {
    id: 'coverage',
    title: 'Coverage',
    lead: [lead, ...asides].filter(Boolean).join(' '),
    tables: [
      {
        id: 'outcomes',
        title: 'What becomes of the subjects',
        columns: ['Outcome', 'Uses', 'Share'],
        rows: subjects.outcomes
          .filter(({uses}) => uses > 0)
          .map(({outcome, uses}) => [OUTCOME_NAMES[outcome], uses, {share: shareOf(uses, usesOf(summary))}]),
      },
      {
        id: 'types',
        title: 'By type',
        columns: ['Type', 'Works', 'Share', 'Tags', 'Distinct tags'],
        rows: types.map((row) => [row.type, row.works, {share: row.share}, row.tags, row.distinct_tags]),
        bars: 1,
      },
    ],
  }
}

function comparison(against: Comparison): Section {
  const {gained, lost, works_changed: works, rules} = against
  const side = (change: 'gained' | 'lost', title: string): Table => ({
    id: change,
    title,
    columns: ['Rule', 'Tags', 'Examples'],
    rows: rules
      .filter((rule) => rule[change] > 0)
      .sort((a, b) => b[change] - a[change])
      .map((rule) => [{rule: rule.rule_id}, rule[change], {works: rule[`${change}_examples`]}]),
    none: `No tag is ${change}.`,
  })
  return {
    id: 'changes',
    title: 'Changes',
    lead: `Against ${runName(against.run_ids)}, this run gains ${plural(gained, 'tag')} and loses ${formatNumber(lost)}, on ${plural(works, 'work')}. Every change is in changes.csv.`,
    tables: [side('gained', 'Gained'), side('lost', 'Lost')],
  }
}

function labels({works, types, rules, mistakes}: LabelScores): Section {
  return {
    id: 'labels',
    title: 'Precision and recall',
    lead: `Against ${plural(works, 'labelled work')}. A proposed tag is right if the labels call it sure or defensible. Recall counts sure tags only.`,
    tables: [
      {
        id: 'type-scores',
        columns: ['Type', 'Precision', 'Proposed', 'Wrong', 'Recall', 'Sure', 'Found'],
        rows: types.map((row) => [
          row.type,
          {share: row.precision},
          row.proposed,
          row.wrong,
          {share: row.recall},
          row.sure,
          row.found,
        ]),
      },
      {
        id: 'rule-scores',
        title: 'Rules that gave a wrong tag',
        columns: ['Rule', 'Precision', 'Proposed', 'Wrong'],
        rows: rules
          .filter(({wrong}) => wrong > 0)
          .map((row) => [{rule: row.rule_id}, {share: row.precision}, row.proposed, row.wrong]),
      },
      {
        id: 'mistakes',
        title: 'Works that differ from their labels',
        columns: ['Work', 'Wrong', 'Missed'],
        rows: mistakes.map(({work_key, wrong, missed}) => [
          {works: [{work_key, title: ''}]},
          {list: wrong},
          {list: missed},
        ]),
      },
    ],
  }
}

function deprecations({deprecated}: Summary): Section {
  return {
    id: 'deprecated',
    title: 'Deprecated tags',
    lead: "A deprecated tag stays on its works, and is no longer applied. The run sees a work's own tags only where a pack reads that type.",
    tables: [
      {
        id: 'retired',
        columns: ['Tag', 'Since', 'Reason', 'Successors', 'Works', 'Without a successor'],
        rows: deprecated.map((row) => [
          row.tag,
          row.date,
          row.reason,
          {list: row.successors},
          row.works,
          row.without_successor,
        ]),
      },
      {
        id: 'stranded',
        title: 'Works that would be left without a successor (all are in stranded.csv)',
        columns: ['Tag', 'Work'],
        rows: deprecated.flatMap(({tag, examples}) => examples.map((work) => [tag, {works: [work]}])),
      },
    ],
  }
}

function packs(summary: Summary): Section {
  return {
    id: 'packs',
    title: 'Packs',
    lead: 'The mapping version is a hash of the data that a pack ran with.',
    tables: [
      {
        id: 'pack-rates',
        columns: ['Pack', 'Works', 'Share', 'Tags', 'Rules fired', 'Never fired', 'Version', 'Mapping version'],
        rows: summary.packs.map((row) => [
          row.pack,
          row.works,
          {share: row.share},
          row.tags,
          row.rules_fired,
          row.rules_never_fired,
          row.versions.join(', '),
          row.mapping_versions.join(', '),
        ]),
        bars: 1,
      },
    ],
  }
}

function tags(summary: Summary): Section {
  const total = summary.types.reduce((sum, type) => sum + type.distinct_tags, 0)
  const cut = total > summary.tags.length ? ' Of a type with free values, only the commonest are listed.' : ''
  return {
    id: 'tags',
    title: 'Tags',
    lead: `${plural(total, 'distinct tag')}.${cut}`,
    tables: [
      {
        id: 'tag-rates',
        columns: ['Tag', 'Type', 'Works', 'Share'],
        rows: summary.tags.map((row) => [
          `${row.value}${row.deprecated ? ' (deprecated)' : ''}`,
          row.type,
          row.works,
          {share: row.share},
        ]),
        bars: 2,
      },
    ],
  }
}

function rules({rules: fired, never_fired: silent}: Summary): Section {
  return {
    id: 'rules',
    title: 'Rules',
    lead: `${plural(fired.length, 'rule')} fired, and ${formatNumber(silent.length)} never did. Several rules may support one tag on one work.`,
    tables: [
      {
        id: 'rule-rates',
        columns: ['Rule', 'Gives', 'Works', 'Share', 'Withheld'],
        rows: fired.map((row) => [{rule: row.rule_id}, tagOf(row), row.works, {share: row.share}, row.withheld]),
        bars: 2,
      },
      {
        id: 'never-fired',
        title: 'Rules that never fired',
        columns: ['Rule', 'Gives', 'Why', 'Withheld'],
        rows: silent.map((row) => [
          {rule: row.rule_id},
          tagOf(row),
          row.switched_off ? 'switched off' : row.withheld > 0 ? 'always withheld' : 'no match',
          row.withheld,
        ]),
      },
    ],
  }
}

function withheld({withheld: {matches, works, reasons}}: Summary): Section {
  return {
    id: 'withheld',
    title: 'Withheld matches',
    lead: `${plural(matches, 'match', 'matches')} on ${plural(works, 'work')} gave no tag, for the reasons below.`,
    tables: [
      {
        id: 'reasons',
        columns: ['Reason', 'Matches', 'Rules', 'Commonest rule', 'Example'],
        rows: reasons.map((row) => [
          row.reason,
          row.matches,
          row.rules.length,
          {rule: row.rules[0]!},
          {list: [row.example]},
        ]),
      },
    ],
  }
}

function unmapped({
  unmapped: clusters,
  suggestions,
  only_types: types,
  unmapped_file: file = 'unmapped.csv',
}: Summary): Section {
  return {
    id: 'unmapped',
    title: 'Unmapped subjects',
    lead:
      `No ${types ? `rule for ${types.join(' or ')}` : 'enabled pack'} matched these. Every spelling is in ${file}. ` +
      `A rule is suggested for a subject on ${SUGGESTION.works} works or more, when at least ${SUGGESTION.share * 100}% of them get one tag from their other subjects.`,
    tables: [
      {
        id: 'suggestions',
        title: 'Suggested rules',
        columns: ['Subject', 'Comes with', 'Works', 'Have the tag', 'Would gain it'],
        rows: suggestions.map((row) => [
          row.subject,
          tagOf(row),
          row.works,
          {share: shareOf(row.with_tag, row.works)},
          row.works - row.with_tag,
        ]),
        none: 'No unmapped subject comes with one tag often enough.',
      },
      {
        id: 'clusters',
        title: 'The commonest',
        columns: ['Subject', 'Works', 'Spellings', 'Also spelled'],
        rows: clusters.map((row) => [row.subject, row.works, row.spellings, {list: row.other_spellings}]),
        bars: 1,
      },
    ],
  }
}

function sameValues({file, rows, largest}: SuggestedOverrides): Section {
  return {
    id: 'same-values',
    title: 'Values that may be one',
    lead: `${file} has ${plural(rows, 'suggestion')}. Empty each replacement that is wrong, and name the table as overrides in run.toml.`,
    tables: [
      {
        id: 'overrides',
        columns: ['Value', 'Works', 'Replacement', 'Its works', 'Type', 'Reason'],
        rows: largest.map((row) => [
          row.value,
          row.works,
          row.replacement,
          row.replacement_works,
          row.type,
          row.reasons.join(', '),
        ]),
      },
    ],
  }
}

function diagnostics(summary: Summary): Section {
  return {
    id: 'diagnostics',
    title: 'Diagnostics',
    lead: 'A use is one subject on one work. What becomes of each subject is in map.csv.',
    tables: [
      {
        id: 'kinds',
        columns: ['Kind', 'Works', 'Uses', 'Spellings', 'Commonest'],
        rows: summary.diagnostics.map((row) => [
          DIAGNOSTIC_NAMES[row.kind],
          row.works,
          row.uses,
          row.spellings,
          {list: row.commonest.slice(0, 5).map(({subject}) => subject)},
        ]),
      },
    ],
  }
}

/** What both reports say, in their order. */
export function sectionsOf(summary: Summary): Section[] {
  const sections = [
    coverage(summary),
    summary.against && comparison(summary.against),
    summary.labels && labels(summary.labels),
    summary.deprecated.length > 0 && deprecations(summary),
    ...[packs, tags, rules, withheld, unmapped].map((section) => section(summary)),
    summary.overrides && sameValues(summary.overrides),
    diagnostics(summary),
  ]
  return sections
    .flatMap((section) => section || [])
    .map((section) => ({...section, tables: section.tables.filter(({rows, none}) => rows.length > 0 || none)}))
}

export function isFigure(cell: Cell | undefined): boolean {
  return typeof cell === 'number' || (typeof cell === 'object' && 'share' in cell)
}
