import {parseSubject} from '../../kit/subject/subject.js'
import type {Mapping} from '../table/mappings.js'
import type {PackTable} from '../table/pack-table.js'
import type {ReleaseChange} from './release-change.js'

export interface RowChanges {
  changes: ReleaseChange[]
  /** The rules whose edit, coming or going these changes account for. */
  explained: Set<string>
}

/** The rows in which one subject gives one tag. They differ in their conditions, if there are several. */
type Rows = (Mapping & {rule: string})[]

function rowsOf({mappings, ruleOf}: PackTable): Map<string, Rows> {
  const rows = new Map<string, Rows>()
  for (const mapping of mappings) {
    const key = JSON.stringify([mapping.tag, mapping.field, parseSubject(mapping.subject).plain])
    rows.set(key, [...(rows.get(key) ?? []), {...mapping, rule: ruleOf(mapping)}])
  }
  return rows
}

function conditionsOf(rows: Rows): string {
  const each = rows.map(({placement, needs, unless, except, hasUsualGuards}) =>
    [
      ...(placement === 'subject' ? [] : [`match ${placement}`]),
      ...needs.map((name) => `if ${name}`),
      ...unless.map((name) => `not ${name}`),
      ...except.map((subject) => `except "${subject}"`),
      ...(hasUsualGuards ? [] : ['no guards']),
    ].join(', '),
  )
  return [...new Set(each)]
    .sort()
    .map((text) => text || 'none')
    .join('; or ')
}

const rulesIn = (rows: Rows): string[] => [...new Set(rows.map(({rule}) => rule))].sort()

/**
 * A table is edited by its rows, so those are named. A rule's id follows from its rows' conditions, so an edit of
 * those moves a row to another rule. That is no more than an edit to a rule in a rule file.
 */
export function rowChanges(before: PackTable, after: PackTable): RowChanges {
  const [old, now] = [rowsOf(before), rowsOf(after)]
  const changes: ReleaseChange[] = []
  const add = (what: string, line?: number): number =>
    changes.push({needs: 'patch', what, file: after.path, place: '', line})

  const explained = new Set<string>()
  const edits = [...now].filter(([key, rows]) => old.has(key) && conditionsOf(old.get(key)!) !== conditionsOf(rows))
  for (const [key, rows] of edits) {
    const [{subject, tag, line}, was] = [rows[0]!, old.get(key)!]
    const [from, to] = [rulesIn(was), rulesIn(rows)]
    const move = String(from) === String(to) ? '' : `, so it moved from the rule ${from.join(', ')} to ${to.join(', ')}`
    add(
      `"${subject}" gives ${tag} on other conditions (${conditionsOf(rows)}; before: ${conditionsOf(was)})${move}`,
      line,
    )
    for (const rule of [...from, ...to]) explained.add(rule)
  }

  // A rule that is wholly new or wholly gone is named itself, in place of all its rows.
  const [oldRules, newRules] = [before, after].map(({file}) => new Set(file.rules.map(({id}) => id)))
  const lasts = ({rule}: Rows[number]): boolean => explained.has(rule) || (oldRules!.has(rule) && newRules!.has(rule))
  const onlyIn = (these: typeof old, others: typeof old): Rows =>
    [...these].flatMap(([key, rows]) => (others.has(key) ? [] : (rows.find(lasts) ?? [])))
  const [added, removed] = [onlyIn(now, old), onlyIn(old, now)]
  for (const {subject, tag, line} of added) add(`"${subject}" now gives ${tag}`, line)
  for (const {subject, tag, line} of removed)
    add(`"${subject}" no longer gives ${tag}, as on line ${line} of the old table`)
  for (const {rule} of [...added, ...removed]) explained.add(rule)
  return {changes, explained}
}
