import type {Rule, RulesFile} from '@tags-bot/sdk'

import {titleCase} from '../../kit/subject/spelling.js'
import {parseSubject} from '../../kit/subject/subject.js'
import type {Mapping} from './mappings.js'
import {shortHash, slugOf} from './slugs.js'

export interface TableRules {
  file: RulesFile
  /** The table's line for each JSON pointer into `file`. */
  lines: Map<string, number>
  /** The id of the rule that a row belongs to. */
  ruleOf: (mapping: Mapping) => string
}

const DESCRIPTIONS: Record<Mapping['placement'], string> = {
  subject: 'Whole subjects',
  heading: 'The first parts of subjects',
  subdivision: 'Later parts of subjects',
  part: 'Parts of subjects',
  words: 'Words in subjects',
}

/** The parser ignores these characters in a subject, and a phrase would take them as syntax. */
function phraseOf(subject: string): string {
  return subject.replace(/[{}*]/g, '"')
}

/** It follows from the tag and the conditions alone, so no other row can change it. */
function ruleIdOf({tag, field, placement, needs, unless, hasUsualGuards}: Mapping, isOpen: boolean): string {
  const slug = isOpen ? slugOf(tag) : tag
  // Of an open type's values that differ only in case or accents, one at most goes without a hash.
  const name = !isOpen || titleCase(slug.replaceAll('-', ' ')) === tag ? slug : `${slug}-${shortHash(tag)}`
  const conditions = [...needs.map((each) => `if-${each}`), ...unless.map((each) => `not-${each}`)]
  const where = placement === 'subject' ? [] : [placement]
  return [name, field ?? 'table', ...where, ...conditions, ...(hasUsualGuards ? [] : ['unguarded'])].join('.')
}

function grouped<Item>(items: readonly Item[], keysOf: (item: Item) => string[]): [string, Item[]][] {
  const groups = new Map<string, Item[]>()
  for (const item of items) {
    for (const key of keysOf(item)) (groups.get(key) ?? groups.set(key, []).get(key)!).push(item)
  }
  return [...groups].sort(([a], [b]) => (a < b ? -1 : 1))
}

/** One of each set of spellings that the parser reads alike. */
function distinctSubjects(mappings: readonly Mapping[]): Mapping[] {
  return grouped(mappings, ({subject}) => [parseSubject(subject).plain]).map(([, alike]) =>
    alike.reduce((least, each) => (each.subject < least.subject ? each : least)),
  )
}

/** One rule for each tag and set of conditions. Sorting the rows changes nothing in it, so no version changes. */
export function tableRules(mappings: readonly Mapping[], type: string, isOpen: boolean): TableRules {
  const file = {schema_version: '1.1', type, signals: {}, contexts: {}, rules: []} as Required<
    Pick<RulesFile, 'schema_version' | 'type' | 'signals' | 'contexts' | 'rules'>
  >
  const lines = new Map<string, number>()

  const exception = (id: string, except: string, rows: readonly Mapping[]): string => {
    const name = `${id}.except-${shortHash(except)}`
    const {field, placement} = rows[0]!
    const phrases = distinctSubjects(rows).map((row) => phraseOf(row.subject))
    file.signals[`${name}.row`] = {field, match: {[placement]: phrases}}
    file.signals[`${name}.other`] = {match: {part: [phraseOf(except)]}}
    file.contexts[name] = {
      description: `the work also has the subject "${except}"`,
      // Where a row matches a part, the exception may be another part of the same subject: `Dogs--Training`.
      when:
        placement === 'subject'
          ? {here: `${name}.row`, elsewhere: `${name}.other`}
          : {all: [{here: `${name}.row`}, `${name}.other`]},
    }
    return name
  }

  const ruleOf = (mapping: Mapping): string => ruleIdOf(mapping, isOpen)
  for (const [id, rows] of grouped(mappings, (mapping) => [ruleOf(mapping)])) {
    const {line, tag, field, placement, needs, hasUsualGuards} = rows[0]!
    const subjects = distinctSubjects(rows)
    const exceptions = grouped(rows, ({except}) => except).map(([except, some]) => exception(id, except, some))
    const unless = [...rows[0]!.unless, ...exceptions]
    const rule: Rule = {
      id,
      tag,
      description: `${DESCRIPTIONS[placement]}, from a table`,
      field,
      match: {[placement]: subjects.map(({subject}) => phraseOf(subject))},
      needs: needs.length > 0 ? needs : undefined,
      unless: unless.length > 0 ? unless : undefined,
      usual_guards: hasUsualGuards || undefined,
    }
    const place = `/rules/${file.rules.push(rule) - 1}`
    lines.set(place, line)
    subjects.forEach((subject, position) => lines.set(`${place}/match/${placement}/${position}`, subject.line))
  }
  return {file, lines, ruleOf}
}
