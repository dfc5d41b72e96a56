// Counts what `approve` would do, without reading the run again.
import {workNumber} from '../core/work-key.js'
import type {DrawnType} from '../sampling/type-sampler.js'
import {
  type ApprovalTerms,
  betterFate,
  type Fate,
  fateOf,
  markOn,
  type ProposedTag,
  type RuleFate,
  ruleFateOf,
  termsOfType,
} from './fate.js'

export interface Tally extends Partial<Record<Fate, number>> {
  proposed: number
  kept: number
  /** Judged right, and not kept. */
  rightLeftOut: number
  /** Kept, although the tag or its rules were dropped. */
  spared: number
}

/** Of a type's tags, or of those that one rule supports. Every tag with a verdict, or on a most-read work, was drawn. */
export function tally({type, supports, tags, dropped}: DrawnType, terms: ApprovalTerms, rule?: string): Tally {
  const counts: Tally = {proposed: 0, kept: 0, rightLeftOut: 0, spared: 0}
  const count = (fate: Fate, tags: number): void => void (counts[fate] = (counts[fate] ?? 0) + tags)
  const isCounted = ({rules}: {rules: readonly string[]}): boolean => rule === undefined || rules.includes(rule)
  const proposed = (rules: readonly string[], isDropped: boolean): ProposedTag => {
    const fates = rules.map((id) => ruleFateOf(termsOfType(terms, type), id))
    return {type, value: '', isDropped, support: fates.reduce<RuleFate>(betterFate, 'not_selected')}
  }

  for (const {rules, isDropped, count: alike} of supports.filter(isCounted)) {
    counts.proposed += alike
    count(fateOf(proposed(rules, isDropped), terms), alike)
  }
  for (const [drawn, isDropped] of [[tags.values(), false] as const, [dropped, true] as const]) {
    for (const one of drawn) {
      const work = workNumber(one.work_key)
      if (!(terms.marks.has(work) || terms.mostRead.has(work)) || !isCounted(one)) continue
      const usual = proposed(one.rules, isDropped)
      const tag = {...usual, work, value: one.value}
      const fate = fateOf(tag, terms)
      count(fateOf(usual, terms), -1)
      count(fate, 1)
      if (fate === 'kept' && (isDropped || usual.support === 'rule_dropped')) counts.spared++
      if (fate !== 'kept' && markOn(terms, tag)?.verdict === 'right') counts.rightLeftOut++
    }
  }
  return counts
}
