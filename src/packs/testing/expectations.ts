import type {PackCase} from '@tags-bot/sdk'

import {explainWithheld} from '../../core/withheld-wording.js'
import type {Problem} from '../../errors.js'
import type {Vocabulary} from '../../kit/vocabulary.js'
import type {Diagnostics, Evidence, Proposal} from '../../schemas/generated/proposal.js'

/** Its place is relative to the case. */
export type CaseProblem = Omit<Problem, 'file'>

export const DIAGNOSTICS: readonly string[] = [
  'withheld',
  'unmapped_subjects',
  'dropped_subjects',
  'reading_levels',
  'classification_codes',
  'subject_references',
] satisfies (keyof Diagnostics)[]

export function parseExpectation(text: string): {kind: string; value: string} {
  const colon = text.indexOf(':')
  return {kind: text.slice(0, colon), value: text.slice(colon + 1)}
}

function cite(evidence: readonly Evidence[]): string {
  return evidence.map(({value, raw, rule_id: rule, reason}) => `${value} from "${raw}" (${rule}, ${reason})`).join('; ')
}

function citeWithheld(evidence: readonly Evidence[]): string {
  return evidence
    .map(({value, raw, rule_id: rule, reason}) => `${value} from "${raw}" (${rule}) because ${explainWithheld(reason)}`)
    .join('; ')
}

/** Whether the proposal has what the expectation names, and what it has in that place. */
function lookUp(text: string, proposal: Proposal, vocabulary: Vocabulary): {isThere: boolean; found: string} {
  const {kind, value} = parseExpectation(text)
  const {matched_subjects: matched} = proposal.evidence
  const {withheld = [], ...lists} = proposal.diagnostics

  if (Object.hasOwn(proposal.proposals, kind)) {
    const label = vocabulary.find(kind, value)?.label ?? value
    const isNamed = (match: Evidence): boolean => match.output_type === kind && (value === '*' || match.value === label)
    if (matched.some(isNamed)) return {isThere: true, found: `the pack gave ${cite(matched.filter(isNamed))}`}
    if (withheld.some(isNamed))
      return {isThere: false, found: `the pack withheld ${citeWithheld(withheld.filter(isNamed))}`}
    return {isThere: false, found: `the pack gave ${proposal.proposals[kind]!.join(', ') || `no ${kind}`}`}
  }

  const isNamed = (subject: string): boolean => value === '*' || subject === value
  const subjects = {...lists, withheld: withheld.map(({raw}) => raw)}
  const homes = Object.entries(subjects).flatMap(([name, list]) => (list.some(isNamed) ? [name] : []))
  const given = matched.filter(({raw}) => isNamed(raw))
  const elsewhere = given.length > 0 ? `the pack gave ${cite(given)}` : 'it is in no diagnostic'
  return {isThere: homes.includes(kind), found: homes.length > 0 ? `it is in ${homes.join(' and ')}` : elsewhere}
}

export function unmetExpectations(packCase: PackCase, proposal: Proposal, vocabulary: Vocabulary): CaseProblem[] {
  return (['must', 'never'] as const).flatMap((key) =>
    (packCase[key] ?? []).flatMap((text, position) => {
      const {isThere, found} = lookUp(text, proposal, vocabulary)
      if (isThere === (key === 'must')) return []
      const cause = `${key === 'must' ? 'must' : 'must never'} get ${text}, but ${found}`
      return [{place: `/${key}/${position}`, cause, cure: 'Mend the rule, or the case.'}]
    }),
  )
}
