import type {Matcher} from '@tags-bot/sdk'

import {withGarbledSpellings} from '../contexts/garbled-words.js'
import {spellingsOf} from '../contexts/phrases.js'
import type {Scope} from '../contexts/scope.js'
import {isOnEditions, storedField} from '../fields.js'
import {PLACEMENTS} from '../matching/phrase-index.js'
import {ParsedSubject} from '../subject/subject.js'
import {resolveRules} from './resolve.js'
import type {PackRulesFile} from './rules.js'
import {type FieldMatcher, matchersOf, type ResolvedRule, walker} from './tree.js'

/** One word, or two in a row, that a subject must hold to meet a phrase. */
export type Clue = readonly [string] | readonly [string, string]

/** A rule needs one of its `own` clues in the work, and one of those `beside`, where it has any. */
export interface Demand {
  own: Clue[]
  beside: Clue[] | undefined
}

/** The parser adds the first for an ampersand and drops the second, so neither says what is in a subject's text. */
export const UNRELIABLE_WORDS: readonly string[] = ['and', 'etc']

/** The longest pair of a phrase, as long words are rare. */
function clueOf(spelling: string): Clue | undefined {
  const words = new ParsedSubject(spelling)
    .tokens()
    .flatMap((token) => token.split(/[+#.,()]/))
    .filter((word) => word && !UNRELIABLE_WORDS.includes(word))
  if (words.length < 2) return words[0] === undefined ? undefined : [words[0]]
  const pairs = words.slice(1).map((word, at): Clue => [words[at]!, word])
  return pairs.reduce((best, pair) => (pair.join('').length > best.join('').length ? pair : best))
}

/** Nothing, if a subject can meet the matcher without any clue. */
function cluesOf(matcher: Matcher, scope: Scope): Clue[] | undefined {
  if (matcher.pattern ?? matcher.tag) return matcher.with && cluesOf(matcher.with, scope)
  const phrases = PLACEMENTS.flatMap((placement) => matcher[placement] ?? [])
  const spellings = withGarbledSpellings(phrases.flatMap((phrase) => spellingsOf(phrase, scope.list)))
  return eitherOf([
    ...spellings.map(clueOf).map((clue) => clue && [clue]),
    ...(matcher.signal ?? [])
      .map((name) => scope.requireSignal(name))
      .map(({definition: {field = 'subjects', match}, scope: own}) => cluesInSubjects({field, match, scope: own})),
  ])
}

function eitherOf(choices: (Clue[] | undefined)[]): Clue[] | undefined {
  return choices.every((clues) => clues !== undefined) ? choices.flat() : undefined
}

function cluesInSubjects({field, match, scope}: FieldMatcher): Clue[] | undefined {
  return storedField(field) === 'subjects' ? cluesOf(match, scope) : undefined
}

/** Clues of which a work must hold one for the condition to hold. */
const cluesOfCondition = walker<Clue[] | undefined>((node, parts) => {
  if (node.kind === 'any') return eitherOf(parts)
  if (node.kind === 'all' || node.kind === 'context') return parts.find((clues) => clues)
  if (node.kind !== 'count' || node.unit !== 'subjects' || node.least === 0) return undefined
  const matchers = node.counted.flatMap((counted) => matchersOf(counted))
  return matchers.length > 0 ? eitherOf(matchers.map(cluesInSubjects)) : undefined
})

function demandOf({matcher, when}: ResolvedRule): Demand | undefined {
  const own = matcher && cluesInSubjects(matcher)
  if (!own) return undefined
  const {match, scope} = matcher
  return {own, beside: cluesOfCondition({kind: 'all', parts: when}) ?? (match.with && cluesOf(match.with, scope))}
}

/**
 * What the subjects of a work must hold for each of these packs' rules to give a tag, in a run without editions.
 * Nothing, if some rule can do without: by a pattern, or in another field.
 */
export function demandsOf(packs: readonly (readonly PackRulesFile[])[]): Demand[] | undefined {
  const rules = packs.flatMap((files) => resolveRules(files).rules)
  const demands = rules.filter(({rule}) => !isOnEditions(rule.field)).map(demandOf)
  return demands.every((demand) => demand !== undefined) ? demands : undefined
}
