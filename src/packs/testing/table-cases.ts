import type {PackCase} from '@tags-bot/sdk'

import {createWork} from '../../core/work.js'
import {HostKit} from '../../kit/kit.js'
import {onlyType} from '../../kit/rules/rules.js'
import type {Vocabulary} from '../../kit/vocabulary.js'
import type {PackContent} from '../load/pack-content.js'
import {rulesOf} from '../load/setup.js'
import type {PackTable} from '../table/pack-table.js'

/** Subjects that put a row's own in the common contexts: none, a novel, a textbook and a study. */
const COMPANIONS = [[], ['Lighthouse keepers--Fiction'], ['Lighthouses--Textbooks'], ['Fiction--History and criticism']]

/** Each row as a case, so that they cannot fall behind the table. Its subject must give its tag in some context. */
export function tableCases(
  table: PackTable,
  content: PackContent,
  vocabulary: Vocabulary,
): {line: number; packCase: PackCase}[] {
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
