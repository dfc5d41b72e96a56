import type {Vocabulary} from '../../kit/vocabulary.js'

/** A tag's successors, and theirs in turn, as TYPE:SLUG. */
export function successorsReached(id: string, vocabulary: Vocabulary): string[] {
  const successorsOf = (each: string): string[] => vocabulary.findById(each)?.deprecated?.successors ?? []
  const reached = new Set(successorsOf(id))
  for (const each of reached) for (const next of successorsOf(each)) reached.add(next)
  return [...reached]
}
