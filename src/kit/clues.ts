import type {Matcher, RulesFile} from '@tags-bot/sdk'

import {PLACEMENTS} from './phrase-index.js'
import {spellingsOf} from './phrases.js'
import {Scope} from './scope.js'
import {SHARED_DEFINITIONS} from './shared/index.js'
import {ParsedSubject} from './subject.js'
import {storedField} from './work-reader.js'

/** One word, or two in a row, that a subject must hold to meet a phrase. */
export type Clue = readonly [string] | readonly [string, string]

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

/** Holds `undefined` if a subject can meet the matcher without any clue. */
function cluesOf(matcher: Matcher, scope: Scope): (Clue | undefined)[] {
  if (matcher.pattern ?? matcher.tag) return matcher.with ? cluesOf(matcher.with, scope) : [undefined]
  const phrases = PLACEMENTS.flatMap((placement) => matcher[placement] ?? [])
  const signals = (matcher.signal ?? []).map((name) => scope.requireSignal(name))
  return [
    ...phrases.flatMap((phrase) => spellingsOf(phrase, scope.list)).map(clueOf),
    ...signals.flatMap((signal) => cluesOf(signal.definition.match, signal.scope)),
  ]
}

/**
 * Clues of which a subject must hold at least one for any of these packs' rules to match it.
 * Nothing, if some rule can match without: by a pattern, or in another field.
 */
export function cluesFor(packs: readonly (readonly RulesFile[])[]): Clue[] | undefined {
  const clues = packs.flatMap((files) => {
    const scope = new Scope(files, new Scope(SHARED_DEFINITIONS))
    return files
      .flatMap(({rules}) => rules)
      .flatMap(({match, field = 'subjects'}) =>
        match && storedField(field) === 'subjects' ? cluesOf(match, scope) : [undefined],
      )
  })
  return clues.every((clue) => clue !== undefined) ? clues : undefined
}
