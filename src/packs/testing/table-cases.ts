import type {PackCase} from '@tags-bot/sdk'

import {createWork} from '../../core/work.js'
import {workKey} from '../../core/work-key.js'
import {allEntries, listRuleId, type WorkList} from '../../core/work-list.js'
import {HostKit} from '../../kit/kit.js'
import {onlyType} from '../../kit/rules/rules.js'
import type {Vocabulary} from '../../kit/vocabulary.js'
import type {PackContent} from '../load/pack-content.js'
import type {PackHead} from '../load/pack-head.js'
import {rulesOf} from '../load/setup.js'
import type {PackTable} from '../table/pack-table.js'

/** Subjects that put a row's own in the common contexts: none, a novel, a textbook and a study. */
const COMPANIONS = [[], ['Lighthouse keepers--Fiction'], ['Lighthouses--Textbooks'], ['Fiction--History and criticism']]

/** A list's rows are all alike to the host, so more would show nothing new. */
const MOST_LIST_CASES = 1000

interface RowCase {
  line: number
  packCase: PackCase
}

/** Entries from all over the list, and one of each rule. A work must get its tag without any subject. */
function listCases(list: WorkList): RowCase[] {
  const step = Math.ceil(list.works.length / MOST_LIST_CASES)
  const seen = new Set<string>()
  const cases: RowCase[] = []
  let at = 0
  for (const {work, value, isForbidden, line} of allEntries(list)) {
    const kind = `${listRuleId(list, value)} ${isForbidden}`
    if (at++ % step !== 0 && seen.has(kind)) continue
    seen.add(kind)
    const name = `OL${work}W ${isForbidden ? 'never gets' : 'gets'} ${value}`
    const expected = {[isForbidden ? 'never' : 'must']: [`${list.type}:${value}`]}
    cases.push({line, packCase: {name, work: {key: workKey(work)}, ...expected}})
  }
  return cases
}

/** Each row as a case, so that they cannot fall behind the table. Its subject must give its tag in some context. */
function subjectCases(table: PackTable, content: PackContent, vocabulary: Vocabulary): RowCase[] {
  const files = content.rules.map(({file}) => file)
  const rules = new HostKit(vocabulary).compileRules(files, onlyType(content.manifest.outputTypes))
  const guardedTags = new Set(rulesOf(content).flatMap(({tag, needs}) => (needs ? [tag] : [])))

  return table.mappings.flatMap(({line, subject: phrase, placement, tag, except}) => {
    const subject = placement === 'subdivision' ? `Lighthouses--${phrase}` : phrase
    const gives = (subjects: string[]): boolean =>
      rules
        .apply(createWork('/works/OL1W', '', (field) => (field === 'subjects' ? [...subjects] : undefined)))
        .tags.some((match) => match.value === tag && match.subject === subject)
    const subjects = COMPANIONS.map((companions) => [subject, ...companions]).find(gives)
    const id = `${table.type}:${tag}`
    // No work can be made up for a context of the pack's own, but the match can be seen to be withheld.
    const expected = !subjects && guardedTags.has(tag) ? `withheld:${subject}` : id
    const cases: PackCase[] = [
      {name: `${subject} gives ${tag}`, work: {subjects: subjects ?? [subject]}, must: [expected]},
      ...except.map((other) => ({
        name: `${other} keeps ${subject} from giving ${tag}`,
        work: {subjects: [...(subjects ?? [subject]), other]},
        never: [id],
      })),
    ]
    return cases.map((packCase) => ({line, packCase}))
  })
}

export function tableCases({table}: PackHead, content: PackContent, vocabulary: Vocabulary): RowCase[] {
  if (content.list) return listCases(content.list.works)
  return table ? subjectCases(table, content, vocabulary) : []
}
