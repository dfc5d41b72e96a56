// Finds what to drop, so that an audit which would be long, or has failed, is likely to pass soon. No bound rests on
// this: the rest gets an audit of its own.
import {logOddsOfMore} from '../../sampling/bounds.js'
import type {DrawnTag} from '../../sampling/type-sampler.js'
import type {Shortcut} from '../../schemas/generated/approval.js'
import {auditsOf, unpassed} from './attempts.js'
import {expectedErrors, LONGEST_AUDIT, lengthOfAudit, riskAfter} from './audit.js'
import type {AuditReview} from './audit-review.js'
import {type Case, casesOf, remainsAfter, type TypeState} from './type-state.js'

/** Against a tag's or a rule's errors being as rare as those of the rest. */
const LEAST_ODDS = 30
/** The same, where going on would take so many verdicts that a likely cause is worth naming. */
const WHEN_LONG = {left: 600, odds: 10}
/** Among a dozen good tags, one often has three errors by chance, but hardly in so few verdicts. */
const ENOUGH = {errors: 4, orThreeIn: 15}
/** The rest's audit must be this much shorter than going on, or the tags are not worth losing. */
const LONGEST_SHARE = 0.7
const MOST_COST = 0.5
const MOST_DROPPED = 8

type Drop = Shortcut['drop'][number]
type Tag = Pick<DrawnTag, 'rules'> & {value?: string}

function seenIn(cases: readonly Case[]): Pick<Drop, 'errors' | 'judged'> {
  return {errors: cases.filter(({isError}) => isError).length, judged: cases.length}
}

function staysAfter(drops: readonly Drop[], {type, opening}: TypeState): (tag: Tag) => boolean {
  const named = (kind: Drop['kind']): string[] => drops.filter((drop) => drop.kind === kind).map(({name}) => name)
  const [remains, tags] = [remainsAfter([...opening.without, ...named('rule')]), named('tag')]
  return (tag) => remains(tag) && !tags.includes(`${type}:${tag.value}`)
}

/** The tag or the rule whose errors stand out most from the others', if any does. A tag comes before a rule that ties. */
function worstOf(cases: readonly Case[], drops: readonly Drop[], state: TypeState, allowed: number): Drop | undefined {
  const {type, drawn, opening} = state
  const groups = new Map<string, Drop>()
  const count = (kind: Drop['kind'], name: string, isError: boolean): void => {
    const {errors = 0, judged = 0} = groups.get(name) ?? {}
    groups.set(name, {kind, name, errors: errors + Number(isError), judged: judged + 1})
  }
  // Where an open type has too many values to count, the cost of dropping one is not known.
  if (drawn.supports.every(({value}) => value !== undefined))
    for (const {value, isError} of cases) count('tag', `${type}:${value}`, isError)
  const gone = [...opening.without, ...drops.map(({name}) => name)]
  for (const {rules, isError} of cases) {
    // A tag goes with a rule only if no other supports it.
    const [only, other] = rules.filter((id) => !gone.includes(id))
    if (!other) count('rule', only!, isError)
  }

  const all = seenIn(cases)
  const oddsOf = ({errors, judged}: Drop): number =>
    logOddsOfMore(errors, judged, expectedErrors(all.errors - errors, all.judged - judged).likely)
  return [...groups.values()]
    .filter(
      ({errors, judged}) => errors >= (judged <= ENOUGH.orThreeIn ? 3 : ENOUGH.errors) && errors > 2 * allowed * judged,
    )
    .filter((group) => oddsOf(group) >= Math.log(state.outcome.left >= WHEN_LONG.left ? WHEN_LONG.odds : LEAST_ODDS))
    .sort((a, b) => oddsOf(b) - oddsOf(a))[0]
}

export function shortcutOf(
  state: TypeState,
  {logbook, mostRead, options: {minPrecision}}: AuditReview,
): Shortcut | undefined {
  const {type, stage, tags, drawn, outcome} = state
  if (stage === 'screen' || stage === 'passed' || outcome.whole) return undefined
  const judged = casesOf(state, logbook, mostRead)
  const risk = riskAfter(unpassed(auditsOf(logbook, type), logbook, minPrecision).length)

  const drops: Drop[] = []
  let best: Shortcut | undefined
  let toBeat = LONGEST_SHARE * (stage === 'failed' ? LONGEST_AUDIT : (outcome.left + outcome.leftAtMost) / 2)
  for (let cases = judged.filter(staysAfter(drops, state)); drops.length < MOST_DROPPED;) {
    const worst = worstOf(cases, drops, state, 1 - minPrecision)
    if (!worst) break
    const stays = staysAfter([...drops, worst], state)
    const rest = drawn.supports.filter((one) => !one.isDropped && stays(one)).reduce((sum, {count}) => sum + count, 0)
    if (tags - rest > MOST_COST * tags) break
    drops.push(worst)
    cases = cases.filter(stays)
    const left = lengthOfAudit(Math.max(1, rest - cases.length), seenIn(cases), risk, minPrecision)
    if (left > toBeat) continue
    best = {drop: [...drops], cost: tags - rest, left}
    toBeat = LONGEST_SHARE * left
  }
  return best
}
