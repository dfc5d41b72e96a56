import type {Matcher} from '@tags-bot/sdk'

import type {PackRulesFile} from '../../kit/rules/rules.js'

export interface PlacedPattern {
  source: string
  /** A JSON pointer into its file. */
  place: string
  owner: {kind: 'rule' | 'signal'; name: string}
}

function patternsOf(matcher: Matcher | undefined, place: string, owner: PlacedPattern['owner']): PlacedPattern[] {
  if (!matcher) return []
  return [
    ...(matcher.pattern ?? []).map((source, position) => ({source, place: `${place}/pattern/${position}`, owner})),
    ...patternsOf(matcher.with, `${place}/with`, owner),
    ...patternsOf(matcher.except, `${place}/except`, owner),
  ]
}

/** Every regular expression in a rule file, or in those of the pack that it borrows guards from. */
export function patternsIn({signals = {}, rules = [], lender}: Partial<PackRulesFile>): PlacedPattern[] {
  return [
    ...(lender?.files.flatMap(patternsIn) ?? []),
    ...Object.entries(signals).flatMap(([name, {match}]) =>
      patternsOf(match, `/signals/${name}/match`, {kind: 'signal', name}),
    ),
    ...rules.flatMap(({id, match}, position) =>
      patternsOf(match, `/rules/${position}/match`, {kind: 'rule', name: id}),
    ),
  ]
}
