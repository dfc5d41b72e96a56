import type {Condition, Rule, RulesFile, UsualGuards} from '@tags-bot/sdk'

import {BUILT_IN, Scope} from '../../kit/contexts/scope.js'
import {storedField} from '../../kit/fields.js'
import {resolveRules} from '../../kit/rules/resolve.js'
import type {PackRulesFile, TypedRule} from '../../kit/rules/rules.js'
import {conditionsOf, countedBy, matchersOf, walker} from '../../kit/rules/tree.js'
import type {Vocabulary} from '../../kit/vocabulary.js'

/** The contexts and signals that a guard can name. */
export function guardNames(files: readonly RulesFile[]): string[] {
  const scope = new Scope(files, BUILT_IN)
  return [...scope.names('context'), ...scope.names('signal')].filter((name) => !name.includes(':'))
}

/** A tag's own, or else its type's. */
export function usualGuardsOf({type, tag = ''}: Pick<TypedRule, 'type' | 'tag'>, vocabulary: Vocabulary): UsualGuards {
  return vocabulary.find(type, tag)?.usual_guards ?? vocabulary.type(type)?.usualGuards ?? {}
}

/** The rule with its usual guards spelled out. Those that another pack defines are named as PACK/NAME. */
export function withUsualGuards(rule: TypedRule, pack: string, vocabulary: Vocabulary): Rule {
  if (!rule.usual_guards) return rule
  // A tag that this pack adds has its guards in this pack's words.
  const tag = vocabulary.find(rule.type, rule.tag ?? '')
  const owner = tag?.usual_guards && tag.pack === pack ? pack : (vocabulary.type(rule.type)?.pack ?? pack)
  const usual = usualGuardsOf(rule, vocabulary)
  const joined = (key: keyof UsualGuards): Condition[] | undefined =>
    usual[key]
      ? [...new Set([...(rule[key] ?? []), ...usual[key].map((name) => (owner === pack ? name : `${owner}/${name}`))])]
      : rule[key]
  return {...rule, needs: joined('needs'), unless: joined('unless')}
}

/** A table's row may name a context of the pack that defines its type. */
export function withLentContexts(file: RulesFile, lentNames: readonly string[], lender: string): RulesFile {
  const resolve = (name: Condition): Condition =>
    typeof name === 'string' && lentNames.includes(name) ? `${lender}/${name}` : name
  return {
    ...file,
    rules: file.rules.map((rule) => ({...rule, needs: rule.needs?.map(resolve), unless: rule.unless?.map(resolve)})),
  }
}

/** The fields that the signals of lenders look at, where this pack's rules ask about those. */
export function borrowedFields(files: readonly PackRulesFile[]): string[] {
  const {scope, rules} = resolveRules(files)
  const fields = new Set<string>()
  const collect = walker((node) => {
    if (node.kind === 'count' && node.unit === 'editions') return
    for (const counted of countedBy(node)) {
      const isLent = counted.kind === 'rule' || (counted.kind === 'signal' && !(counted.isBuiltIn && node.place))
      for (const matcher of isLent ? matchersOf(counted) : []) {
        if (matcher.scope !== scope) fields.add(storedField(matcher.field))
      }
    }
  })
  for (const node of rules.flatMap(conditionsOf)) collect(node)
  return [...fields]
}
