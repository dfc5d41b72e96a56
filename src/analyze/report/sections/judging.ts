// The sections that hold a run against something else: another run, labels, or the vocabulary's deprecations.
import {formatNumber, plural} from '../../../messages/text.js'
import type {Comparison, LabelScores, Summary} from '../../../schemas/generated/summary.js'
import type {Section, Table} from '../table.js'
import {runName} from '../wording.js'

export function comparison(against: Comparison): Section {
  const {gained, lost, works_changed: works, rules} = against
  const side = (change: 'gained' | 'lost', title: string): Table => ({
    id: change,
    title,
    columns: ['Rule', 'Tags', 'Examples'],
    rows: rules
      .filter((rule) => rule[change] > 0)
      .sort((a, b) => b[change] - a[change])
      .map((rule) => [{rule: rule.rule_id}, rule[change], {works: rule[`${change}_examples`], total: rule[change]}]),
    whole: {file: 'changes.csv'},
    none: `No tag is ${change}.`,
  })
  return {
    id: 'changes',
    title: 'Changes',
    lead: `Against ${runName(against.run_ids)}, this run gains ${plural(gained, 'tag')} and loses ${formatNumber(lost)}, on ${plural(works, 'work')}. A tag counts under each rule that supports it. Every change is in changes.csv.`,
    tables: [side('gained', 'Gained'), side('lost', 'Lost')],
  }
}

export function labels({works, types, rules, mistakes}: LabelScores): Section {
  return {
    id: 'labels',
    title: 'Precision and recall',
    lead: `Against ${plural(works, 'labelled work')}. A proposed tag is right if the labels call it sure or defensible. Recall counts sure tags only.`,
    tables: [
      {
        id: 'type-scores',
        columns: ['Type', 'Precision', 'Tags proposed', 'Wrong', 'Recall', 'Sure tags', 'Found'],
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
        columns: ['Rule', 'Precision', 'Tags proposed', 'Wrong'],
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

export function deprecations({deprecated}: Summary): Section {
  return {
    id: 'deprecated',
    title: 'Deprecated tags',
    lead: "A deprecated tag stays on its works, and is no longer applied. Works are counted here if they have the tag or it is proposed for them. The run sees a work's own tags only where a pack reads that type.",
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
        title: 'Works that would be left without a successor',
        columns: ['Tag', 'Work'],
        rows: deprecated.flatMap(({tag, examples}) => examples.map((work) => [tag, {works: [work]}])),
        whole: {rows: deprecated.reduce((sum, tag) => sum + tag.without_successor, 0), file: 'stranded.csv'},
      },
    ],
  }
}
