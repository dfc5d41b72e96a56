// The sections on what the packs proposed, and what they withheld.
import {explainWithheld} from '../../../core/withheld-wording.js'
import {formatNumber, plural} from '../../../messages/text.js'
import type {SuggestedOverrides, Summary} from '../../../schemas/generated/summary.js'
import {MOST_SUGGESTIONS} from '../../same-values/suggest.js'
import type {Section} from '../table.js'
import {distinctTags, spacedTag, tagOf, usesWith} from '../wording.js'

export function packs(summary: Summary): Section {
  return {
    id: 'packs',
    title: 'Packs',
    lead: 'The mapping version is a hash of the data that a pack ran with.',
    tables: [
      {
        id: 'pack-rates',
        columns: [
          'Pack',
          'Works',
          'Share of works',
          'Tags',
          'Rules fired',
          'Never fired',
          'Version',
          'Mapping version',
        ],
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

export function tags(summary: Summary): Section {
  const total = distinctTags(summary)
  const cut = total > summary.tags.length ? ' Of a type with free values, only the commonest are listed.' : ''
  return {
    id: 'tags',
    title: 'Tags',
    lead: `${plural(total, 'distinct tag')}.${cut}`,
    tables: [
      {
        id: 'tag-rates',
        columns: ['Tag', 'Type', 'Works', 'Share of works'],
        rows: summary.tags.map((row) => [
          `${row.value}${row.deprecated ? ' (deprecated)' : ''}`,
          row.type,
          row.works,
          {share: row.share},
        ]),
        whole: {rows: total, file: 'map.csv'},
        bars: 2,
      },
    ],
  }
}

export function rules({rules: fired, never_fired: silent}: Summary): Section {
  return {
    id: 'rules',
    title: 'Rules',
    lead: `${plural(fired.length, 'rule')} fired, and ${formatNumber(silent.length)} never did. Several rules may support one tag on one work.`,
    tables: [
      {
        id: 'rule-rates',
        columns: ['Rule', 'Gives', 'Works', 'Share of works', 'Matches withheld'],
        rows: fired.map((row) => [{rule: row.rule_id}, tagOf(row), row.works, {share: row.share}, row.withheld]),
        bars: 2,
      },
      {
        id: 'never-fired',
        title: 'Rules that never fired',
        columns: ['Rule', 'Gives', 'Why', 'Matches withheld'],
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

export function withheld(summary: Summary): Section {
  const {matches, works, reasons, distinct_reasons: distinct} = summary.withheld
  return {
    id: 'withheld',
    title: 'Withheld matches',
    lead:
      `${plural(matches, 'match', 'matches')} on ${plural(works, 'work')} gave no tag. ` +
      'A match is one rule fitting one entry of a work, such as a subject, a place or the title. ' +
      `Coverage counts subjects, which can have several matches: in ${plural(usesWith(summary, 'withheld'), 'use')} of a subject, all were withheld.`,
    tables: [
      {
        id: 'reasons',
        columns: ['Tags withheld', 'Because', 'Matches', 'Example', 'Commonest rule'],
        rows: reasons.map((row) => [
          {list: (row.tags ?? []).map(spacedTag), total: row.distinct_tags},
          explainWithheld(row.reason),
          row.matches,
          row.example_match ? {match: row.example_match} : {list: [row.example]},
          {rule: row.rules[0]!, total: row.rules.length},
        ]),
        // It has no rows for titles.
        whole: {rows: distinct, file: 'map.csv, or for matches of titles in the output of analyze --details'},
      },
    ],
  }
}

export function sameValues({file, rows, largest}: SuggestedOverrides): Section {
  return {
    id: 'same-values',
    title: 'Values that may be one',
    lead: `${file} has ${plural(rows, 'suggestion')}${rows === MOST_SUGGESTIONS ? ', the most that one analysis makes' : ''}. Empty each replacement that is wrong, and name the table as overrides in run.toml.`,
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
        whole: {rows, file},
      },
    ],
  }
}
