// The sections on what becomes of the subjects.
import {formatNumber, plural} from '../../../messages/text.js'
import type {Diagnostic, Summary} from '../../../schemas/generated/summary.js'
import {shareOf} from '../../queries/hit-rates.js'
import {OUTCOMES} from '../../queries/subject-map.js'
import {CLUSTERS_TRIED, SUGGESTION, SUGGESTIONS_FOR_TAG} from '../../queries/unmapped.js'
import type {Cell, Section} from '../table.js'
import {OUTCOME_NAMES, percent, tagOf, unmappedIn, usesOf, usesWith} from '../wording.js'

const COMMONEST_SHOWN = 5

export function coverage(summary: Summary): Section {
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
        lead:
          `A use is one subject on one work. The works have ${plural(usesOf(summary), 'use')} of ${plural(subjects.distinct, 'distinct subject')}, ` +
          'and each counts under the first outcome that applies. People, places, times and other fields are not counted here.',
        columns: ['Outcome', 'Uses', 'Share of uses'],
        rows: subjects.outcomes
          .filter(({uses}) => uses > 0)
          .map(({outcome, uses}) => [OUTCOME_NAMES[outcome], uses, {share: shareOf(uses, usesOf(summary))}]),
      },
      {
        id: 'types',
        title: 'By type',
        columns: ['Type', 'Works', 'Share of works', 'Tags', 'Distinct tags'],
        rows: types.map((row) => [row.type, row.works, {share: row.share}, row.tags, row.distinct_tags]),
        bars: 1,
      },
    ],
  }
}

export function unmapped(summary: Summary): Section {
  const {suggestions, more_suggestions: more = [], only_types: types, unmapped_file: file = 'unmapped.csv'} = summary
  const {spellings, uses, works} = unmappedIn(summary)
  return {
    id: 'unmapped',
    title: 'Unmapped subjects',
    lead: `No ${types ? `rule for ${types.join(' or ')}` : 'enabled pack'} matched ${plural(spellings, 'distinct subject')}, with ${plural(uses, 'use')} on ${plural(works, 'work')}. All are in ${file}.`,
    tables: [
      {
        id: 'suggestions',
        title: 'Suggested rules',
        lead:
          `A rule is suggested for a subject on ${SUGGESTION.works} works or more, when at least ${SUGGESTION.share * 100}% of them get one tag from their other subjects. ` +
          `The ${formatNumber(CLUSTERS_TRIED)} commonest subjects are tried, and up to ${SUGGESTIONS_FOR_TAG} are listed for a tag.`,
        columns: ['Subject', 'Comes with', 'Works', 'Have the tag', 'Would gain it'],
        rows: suggestions.map((row) => [
          row.subject,
          tagOf(row),
          row.works,
          {share: shareOf(row.with_tag, row.works)},
          row.works - row.with_tag,
        ]),
        whole: {rows: suggestions.length + more.length, file: 'summary.json, as more_suggestions'},
        none: 'No unmapped subject comes with one tag often enough.',
      },
      {
        id: 'clusters',
        title: 'The commonest',
        lead: 'Subjects that differ only in case, accents, punctuation or word order share a row, as its spellings.',
        columns: ['Subject', 'Works', 'Spellings', 'Also spelled'],
        rows: summary.unmapped.map((row) => [
          row.subject,
          row.works,
          row.spellings,
          {list: row.other_spellings, total: row.spellings - 1},
        ]),
        whole: {rows: summary.unmapped_clusters, file},
        bars: 1,
      },
    ],
  }
}

export function diagnostics(summary: Summary): Section {
  const rowOf = ({
    kind,
    uses,
    uses_in_other_fields: elsewhere = 0,
    works,
    spellings,
    commonest,
  }: Diagnostic): Cell[] => {
    const inCoverage = usesWith(summary, OUTCOMES[kind])
    return [
      OUTCOME_NAMES[OUTCOMES[kind]],
      inCoverage,
      uses - elsewhere - inCoverage,
      elsewhere,
      works,
      spellings,
      {list: commonest.slice(0, COMMONEST_SHOWN).map(({subject}) => subject), total: spellings},
    ]
  }
  return {
    id: 'diagnostics',
    title: 'Diagnostics',
    lead:
      'Uses are counted here as in Coverage. Two more columns have the uses that Coverage puts under another outcome, ' +
      'such as a classification code that gives a tag, and those in other fields, such as people and places. ' +
      'Works and distinct subjects cover all three.',
    tables: [
      {
        id: 'kinds',
        columns: [
          'Outcome',
          'Uses',
          'Uses with another outcome',
          'Uses in other fields',
          'Works',
          'Distinct subjects',
          'Commonest',
        ],
        rows: summary.diagnostics.map(rowOf),
        whole: {file: 'map.csv'},
      },
    ],
  }
}
