import type {TagDefinition, VocabularyFile} from '@tags-bot/sdk'

import type {Problem} from '../../errors.js'
import {tagId, type Vocabulary} from '../../kit/vocabulary.js'
import {didYouMean} from '../../messages/suggestion.js'
import {firstFew} from '../../messages/text.js'
import {successorsReached} from '../tags/deprecation.js'

function unresolved(
  ids: readonly string[],
  place: string,
  role: string,
  vocabulary: Vocabulary,
): Omit<Problem, 'file'>[] {
  return ids.flatMap((id, position) => {
    if (vocabulary.findById(id)) return []
    const known = vocabulary.types().flatMap(({tags}) => tags.map(tagId))
    const cure = didYouMean(id, known).trim() || 'Name a tag as TYPE:SLUG, or install the pack that defines it.'
    return [{place: `${place}/${position}`, cause: `the ${role} "${id}" is not in any vocabulary`, cure}]
  })
}

function tagProblems(
  type: string,
  {slug, parents = [], deprecated}: TagDefinition,
  vocabulary: Vocabulary,
): Omit<Problem, 'file'>[] {
  const problems = unresolved(parents, '/parents', 'parent', vocabulary)
  if (!deprecated) return problems
  problems.push(...unresolved(deprecated.successors, '/deprecated/successors', 'successor', vocabulary))
  const id = tagId({type, slug})
  if (successorsReached(id, vocabulary).includes(id)) {
    const cause = `the successors of ${id} lead back to it`
    problems.push({place: '/deprecated/successors', cause, cure: 'Name a tag that is in use.'})
  }
  if (!new Date(deprecated.date).toISOString().startsWith(deprecated.date)) {
    problems.push({place: '/deprecated/date', cause: `there is no day ${deprecated.date}`, cure: 'Correct the date.'})
  }
  return problems
}

/** Follows the names in a vocabulary file. `vocabulary` must already hold it. */
export function vocabularyProblems(path: string, file: VocabularyFile, vocabulary: Vocabulary): Problem[] {
  return Object.entries(file.types).flatMap(([type, {tags = []}]) =>
    tags.flatMap((tag, position) =>
      tagProblems(type, tag, vocabulary).map((problem) => ({
        ...problem,
        file: path,
        place: `/types/${type}/tags/${position}${problem.place}`,
      })),
    ),
  )
}

/** One warning for a type, however many of its tags lack a definition. */
export function missingDefinitions(file: string, {types}: VocabularyFile): Problem[] {
  return Object.entries(types).flatMap(([type, {open, extends: isExtension, description, tags = []}]) => {
    const why = 'so a reviewer has nothing to judge by'
    if (open && !isExtension && !description?.trim()) {
      const cure = 'Say in its "description" which values belong to it, and which do not.'
      return {file, place: `/types/${type}`, cause: `the open type ${type} has no definition, ${why}`, cure}
    }
    const lacking = tags.filter(({definition, deprecated}) => !definition?.trim() && !deprecated)
    if (lacking.length === 0) return []
    const slugs = lacking.map(({slug}) => slug)
    return {
      file,
      place: `/types/${type}/tags/${tags.indexOf(lacking[0]!)}`,
      cause: `${type} has no definition of ${firstFew(slugs, 5)}, ${why}`,
      cure: 'Give each tag a "definition" that says which works get it, and which do not.',
    }
  })
}
