import {RegExpParser} from '@eslint-community/regexpp'

import type {Problem} from '../../../errors.js'
import {LIMITS} from '../../../input/limits.js'
import {ParsedSubject} from '../../../kit/subject/subject.js'
import {formatNumber} from '../../../messages/text.js'
import {patternsIn} from '../../hangs/patterns.js'
import type {PackContent} from '../../load/pack-content.js'
import {type HardSubject, hardSubjects} from './hard-subjects.js'
import {StepCounter} from './step-counter.js'

/** Some seconds of V8's time. A pattern that is merely quadratic, as most are, stays far below on the longest subject. */
const MOST_STEPS = 5e9
/** Every guess is tried at the first two lengths, and the worst few at the others. */
const LENGTHS = [80, 160, 320, 640, 1250, 2500, 5000, LIMITS.subjectCharacters]
const MOST_GUESSES = 2000
const GUESSES_FOLLOWED = 6

/** A subject on which the pattern takes too many steps, if one is found. */
export function slowSubject(source: string): string | undefined {
  const pattern = new RegExpParser().parsePattern(source, 0, source.length, {unicode: true})
  const guesses = hardSubjects(pattern).slice(0, MOST_GUESSES)
  if (guesses.length === 0) return undefined
  const counter = new StepCounter(pattern)
  const counted = new Map<string, number>()
  const stepsAt = (guess: HardSubject, length: number): number => {
    // Rules see a subject only after parsing, which takes out much that would be slow, such as a run of spaces.
    const {plain} = new ParsedSubject(guess(length))
    if (!counted.has(plain)) counted.set(plain, counter.stepsOn(plain))
    return counted.get(plain)!
  }

  const [first, second] = LENGTHS as [number, number]
  /** The steps on the longest subject, if they go on growing as they did from one length to the next. */
  const forecast = (guess: HardSubject, shorter: number, length: number): number => {
    const steps = stepsAt(guess, length)
    return steps * (steps / Math.max(1, stepsAt(guess, shorter))) ** Math.log2(LIMITS.subjectCharacters / length)
  }
  const worst = guesses
    .map((guess) => ({guess, steps: forecast(guess, first, second)}))
    .sort((a, b) => b.steps - a.steps)
    .slice(0, GUESSES_FOLLOWED)
  for (const {guess} of worst) {
    for (const [at, length] of LENGTHS.entries()) {
      if (stepsAt(guess, length) > MOST_STEPS) return guess(length)
      if (at > 0 && forecast(guess, LENGTHS[at - 1]!, length) < MOST_STEPS / 4) break
    }
  }
  return undefined
}

function describeSlowness(subject: string): Pick<Problem, 'cause' | 'cure'> {
  const example = `${subject.slice(0, 24)}…${subject.slice(-12)}`
  const cause = `the pattern can hang a run: it backtracks over ${MOST_STEPS / 1e9} billion times on a subject of ${formatNumber(subject.length)} characters, "${example}"`
  const cure =
    subject.length <= LENGTHS[1]!
      ? 'Let each character match in one way only, as (\\w+ )* does and (\\w+ ?)+ does not. Or use a phrase in place of the pattern.'
      : 'Drop any .* at its ends, limit a repeat as in .{0,40}, or move a part of it into "with".'
  return {cause, cure}
}

/** The patterns that are proven slow, with those that come with another pack's usual guards. */
export function slowPatterns({rules, manifest}: PackContent): Problem[] {
  const subjects = new Map<string, string | undefined>()
  return rules.flatMap(({path, file}) =>
    patternsIn(file).flatMap(({source, place}) => {
      if (!subjects.has(source)) subjects.set(source, slowSubject(source))
      const subject = subjects.get(source)
      if (subject === undefined) return []
      const problem = {file: path, place, ...describeSlowness(subject)}
      if (manifest.rules.includes(path)) return problem
      const cause = `it takes guards from the pack ${path}, where ${problem.cause}`
      return {file: 'package.json', place: '/tagsBot/outputTypes', cause, cure: 'Fix that pack first.'}
    }),
  )
}
