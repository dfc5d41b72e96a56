// Drops rules and tags, and puts them back.
import {UsageError} from '../errors.js'
import {didYouMean} from '../messages/suggestion.js'
import {slugOf, splitTagId} from '../proposals/tag-filter.js'
import {tagName} from '../sampling/samples.js'
import type {ScopeDecision} from '../schemas/generated/logbook.js'
import {AuditReview} from './audit/audit-review.js'
import {splitTag} from './logbook/decisions.js'
import type {Review} from './review.js'

export type Named = Pick<ScopeDecision, 'kind' | 'name'>
export type ScopeAction = 'drop' | 'restore' | 'accept'

function ruleIds({drawn}: Review): string[] {
  return drawn.flatMap(({rules}) => rules.map(({id}) => id))
}

function ruleNamed(id: string, review: Review): string {
  const ids = ruleIds(review)
  if (ids.includes(id) || review.decisions.rules.has(id)) return id
  throw new UsageError(
    `The rule "${id}" proposes nothing in this run.${didYouMean(id, ids)}\nSee its rules with: tags-bot analyze RUN`,
  )
}

/** As TYPE:VALUE. The values of an open type are known only as far as they were counted or drawn. */
function tagNamed(id: string, review: Review): string {
  const [type, name] = splitTagId(id, '--drop-tag')
  const {types} = review.logbook.user
  const drawn = review.drawn.find((one) => one.type === type)
  const values = [
    ...[...review.decisions.tags.values()]
      .map((decision) => splitTag(decision.name))
      .filter((tag) => tag.type === type),
    ...(types.type(type)?.tags.map(({label}) => ({value: label})) ?? []),
    ...(drawn?.supports ?? []),
    ...(drawn?.tags.values() ?? []),
  ].flatMap(({value}) => value ?? [])
  if (values.length === 0) {
    const known = review.drawn.map((one) => one.type)
    throw new UsageError(`The run has no tags of "${type}" to review.${didYouMean(type, known)}`)
  }
  const value =
    types.find(type, name)?.label ??
    values.find((one) => one === name) ??
    values.find((one) => slugOf(one) === slugOf(name))
  if (value !== undefined) return `${type}:${value}`
  throw new UsageError(
    `No sample has the tag "${id}".${didYouMean(
      id,
      values.map((one) => `${type}:${slugOf(one)}`),
    )}`,
  )
}

function restoring({kind, name}: Named, review: Review): ScopeDecision['choice'] {
  const {rules, tags} = review.decisions
  if (
    kind === 'tag' ? tags.has(tagName(splitTag(name))) : ['dropped', 'accepted'].includes(rules.get(name)?.choice ?? '')
  )
    return 'withdrawn'
  const screened = review instanceof AuditReview ? review.states().flatMap((state) => state.rules) : []
  if (screened.some(({id, status}) => id === name && status === 'poor')) return 'kept'
  throw new UsageError(`${name} is not left out, so it cannot be restored.`)
}

/** What `--restore` names, which may be either. */
export function ruleOrTag(name: string, review: Review): Named {
  return {kind: name.includes(':') && !ruleIds(review).includes(name) ? 'tag' : 'rule', name}
}

/** Checks the name, and gives it as the logbook has it. */
export function decisionOn(
  action: ScopeAction,
  {kind, name: given}: Named,
  note: string,
  review: Review,
): ScopeDecision {
  if (action === 'accept' && (kind === 'tag' || review instanceof AuditReview))
    throw new UsageError('Only a rule can be accepted, and only in a review by rule.')
  const name = kind === 'rule' ? ruleNamed(given, review) : tagNamed(given, review)
  const choice = action === 'drop' ? 'dropped' : action === 'accept' ? 'accepted' : restoring({kind, name}, review)
  return {kind, name, choice, note: note.trim()}
}
