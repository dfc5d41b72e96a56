import {type ConditionNode, type Counted, type CountNode, walker} from './tree.js'

export function nounOf(counted: readonly Counted[]): string {
  const each = (one: Counted): string => {
    if (one.kind === 'support') return 'subjects for this tag'
    return one.kind === 'signal' ? one.description : one.kind === 'fields' ? one.name.replace('edition_', '') : one.name
  }
  return counted.map(each).join(' or ')
}

function describeCount({unit, counted, least, most, exceeds, share}: CountNode): string {
  const noun = (each: readonly Counted[]): string =>
    unit === 'editions' && each[0]?.kind !== 'all' ? `editions with ${nounOf(each)}` : nounOf(each)
  const part = (ratio: number): string => `${Math.round(ratio * 100)}% of the ${noun(share!.whole)}`
  const limits = [
    least > 1 && `at least ${least}`,
    most < Infinity && `at most ${most}`,
    share && share.least > 0 && `at least ${part(share.least)}`,
    share && share.most < Infinity && `at most ${part(share.most)}`,
    exceeds && `above ${exceeds.times === 1 ? '' : `${exceeds.times} times `}that of ${noun(exceeds.rival)}`,
  ].filter(Boolean)
  return limits.length > 0
    ? `the count of ${noun(counted)} is ${limits.join(' and ')}`
    : `the work has ${noun(counted)}`
}

/** The condition as a clause, for the reason of a withheld match. */
export const describeCondition: (node: ConditionNode) => string = walker<string>((node, parts) => {
  switch (node.kind) {
    case 'context':
      return node.definition.description
    case 'all':
      return parts.join(', and ')
    case 'any':
      return parts.join(', or ')
    case 'not':
      return `it is not so that ${parts[0]}`
    case 'here':
      return `this subject is ${nounOf(node.counted)}`
    case 'elsewhere':
      return `another subject is ${nounOf(node.counted)}`
    case 'in_title':
      return `the title names ${nounOf(node.counted)}`
    case 'count':
      return describeCount(node)
    case 'weigh':
      return `the evidence of ${nounOf(node.counted)} outweighs that against it`
  }
})
