import type {PackCase, Rule, TagDefinition} from '@tags-bot/sdk'

import type {Vocabulary} from '../../kit/vocabulary.js'
import {usualGuardsOf} from '../load/usual-guards.js'

/** What a new pack of rule files starts with. */
export interface Starter {
  /** Only those that no installed pack has. */
  tags: TagDefinition[]
  rules: Rule[]
  cases: PackCase[]
}

/** One rule to copy from. No real work has its subjects, so a pack that keeps it by mistake does no harm. */
export function starterOf(type: string, isOpen: boolean, vocabulary: Vocabulary): Starter {
  const existing = vocabulary.type(type)
  const borrowed = (existing?.open ?? isOpen) ? 'Example' : existing?.tags.find(({deprecated}) => !deprecated)?.slug
  const tag = borrowed ?? 'example'
  const expected = [`${type}:${tag}`]
  return {
    tags: borrowed ? [] : [{slug: tag, label: 'Example', definition: 'Put your own tags in place of this one.'}],
    rules: [
      {
        id: 'example.heading',
        tag,
        description: 'Put your own rules in place of this one',
        match: {part: ['example {subject|heading}']},
        unless: ['study'],
        usual_guards: Object.keys(usualGuardsOf({type, tag}, vocabulary)).length > 0 || undefined,
      },
    ],
    cases: [
      {name: 'the heading gives the tag', work: {subjects: ['Example subject--Fiction']}, must: expected},
      {
        name: 'a study of such books does not get it',
        work: {subjects: ['Example subject', 'Fiction--History and criticism']},
        never: expected,
      },
    ],
  }
}
