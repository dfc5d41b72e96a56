import {type MatchTrace, patternId} from '../../kit/matching/match-trace.js'
import {qualifiedRuleId} from '../../kit/rules/rules.js'
import {firstFew, formatNumber} from '../../messages/text.js'
import type {PackContent} from '../load/pack-content.js'
import {patternsIn} from './patterns.js'

export interface HungPattern {
  /** Those that have the pattern. There are none for a built-in one. */
  packs: string[]
  /** It names the rule or the signal, and the subject. */
  cause: string
}

/** All packs share one pass over a subject, so the pack whose turn it was need not be the one with the pattern. */
export function hungPattern(trace: MatchTrace, packs: readonly PackContent[], seconds: number): HungPattern {
  const uses = packs.flatMap(({manifest, rules}) =>
    rules.flatMap(({path, file}) =>
      patternsIn(file)
        .filter(({source}) => patternId(source) === trace.pattern)
        // Definitions that come with another pack's usual guards stand under the name of that pack.
        .map((pattern) => ({...pattern, path, pack: manifest.rules.includes(path) ? manifest.name : path})),
    ),
  )
  const owners = uses.map(({owner: {kind, name}, pack, path}) =>
    kind === 'rule' ? `the rule ${qualifiedRuleId(pack, name)} (${path})` : `the signal ${name} (${path})`,
  )
  const pattern = uses[0]
    ? `the pattern /${uses[0].source}/ of ${firstFew([...new Set(owners)], 3)}`
    : 'a built-in pattern'
  const {subject, length} = trace
  const shown = length > subject.length ? `"${subject}…" (${formatNumber(length)} characters)` : `"${subject}"`
  return {
    packs: [...new Set(uses.map(({pack}) => pack))],
    cause: `${pattern} gave no answer for ${seconds}s on the subject ${shown}`,
  }
}
