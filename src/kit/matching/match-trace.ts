/**
 * Notes which pattern this thread is trying, and on which subject. A regular expression cannot be interrupted, so only
 * another thread can tell where it hangs, from memory that the two share. Matching never reads these notes.
 */

const PATTERN = 0
const LENGTH = 1
const TEXT = 2
export const NO_PATTERN = 0

export interface MatchTrace {
  /** The `patternId` of its source. */
  pattern: number
  /** As much of its start as the memory holds. */
  subject: string
  length: number
}

let notes: Int32Array | undefined

/** The same in every thread, and never `NO_PATTERN`. */
export function patternId(source: string): number {
  let hash = 0x811c9dc5
  for (let at = 0; at < source.length; at++) hash = Math.imul(hash ^ source.charCodeAt(at), 0x01000193)
  return hash | 1
}

export function traceMatchesIn(cells: Int32Array): void {
  notes = cells
  notePattern(NO_PATTERN)
}

export function noteSubject(subject: string): void {
  const cells = notes
  if (!cells) return
  cells[LENGTH] = subject.length
  const end = Math.min(subject.length, cells.length - TEXT)
  for (let at = 0; at < end; at++) cells[TEXT + at] = subject.charCodeAt(at)
}

export function notePattern(id: number): void {
  if (notes) notes[PATTERN] = id
}

/** Nothing, unless a pattern is being tried. */
export function readTrace(cells: Int32Array): MatchTrace | undefined {
  const [pattern, length] = [Atomics.load(cells, PATTERN), Atomics.load(cells, LENGTH)]
  if (pattern === NO_PATTERN) return undefined
  return {pattern, length, subject: String.fromCharCode(...cells.subarray(TEXT, TEXT + length))}
}
