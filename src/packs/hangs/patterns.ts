import type {Matcher, RulesFile} from '@tags-bot/sdk'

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

/** Every regular expression in a rule file. */
export function patternsIn({signals = {}, rules = []}: Partial<Pick<RulesFile, 'signals' | 'rules'>>): PlacedPattern[] {
  return [
    ...Object.entries(signals).flatMap(([name, {match}]) =>
      patternsOf(match, `/signals/${name}/match`, {kind: 'signal', name}),
    ),
    ...rules.flatMap(({id, match}, position) =>
      patternsOf(match, `/rules/${position}/match`, {kind: 'rule', name: id}),
    ),
  ]
}
