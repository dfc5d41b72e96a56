// Which tags are approved. `approve` and every count that a review shows go by this one rule.
import {workNumber} from '../core/work-key.js'
import {foldText} from '../messages/text.js'
import {tagName} from '../sampling/samples.js'
import type {Decisions} from './logbook/decisions.js'
import type {Logbook} from './logbook/logbook.js'
import type {JudgedTag} from './logbook/verdict.js'
import {mostReadIn} from './most-read/choice.js'

/** Best first. A tag takes the best of its rules' fates. */
const RULE_FATES = ['kept', 'rule_not_approved', 'rule_poor', 'rule_dropped', 'not_selected'] as const

export type RuleFate = (typeof RULE_FATES)[number]
export type Fate = RuleFate | 'dropped' | 'marked_wrong' | 'marked_unsure' | 'most_read'

/** What becomes of the rules of one type. */
export interface TypeTerms {
  rules: ReadonlyMap<string, RuleFate>
  otherRules: RuleFate
  /** Its audit is over, so a tag that was judged right stays, unless a reviewer dropped it or its rules. */
  isDecided?: boolean
  /** A bound rests on its verdicts, and counts unsure as not right. */
  isAudited?: boolean
}

export interface RuleTerms {
  types: ReadonlyMap<string, TypeTerms>
  otherTypes: TypeTerms
}

export interface Mark extends JudgedTag {
  by: string
  at: string
  /** It was added in a type that takes one value, so no other value stays on that work. */
  isOnlyValue?: boolean
}

/** Plain data, which can be sent to a thread. */
export interface ApprovalTerms extends RuleTerms {
  /** By `tagName`. */
  droppedTags: ReadonlySet<string>
  /** By work number. A verdict holds whichever run or rule proposes the tag. */
  marks: ReadonlyMap<number, readonly Mark[]>
  mostRead: ReadonlySet<number>
  /** Every tag that was judged right stays. */
  keepRight: boolean
}

/** A proposed tag. Without `work`, it stands for all such tags that have no verdict, on works that are not most-read. */
export interface ProposedTag {
  work?: number
  type: string
  value: string
  isDropped: boolean
  support: RuleFate
}

export function approvalTerms(rules: RuleTerms, logbook: Logbook, {tags}: Decisions, keepRight = false): ApprovalTerms {
  const marks = new Map<number, Mark[]>()
  for (const given of logbook.currentVerdicts()) {
    const {work_key, type, value, verdict, entry} = given
    const added = logbook.isAdded(given) && {added: true, isOnlyValue: logbook.user.types.type(type)!.single}
    const work = workNumber(work_key)
    marks.set(work, [
      ...(marks.get(work) ?? []),
      {work_key, type, value, verdict, by: entry.by, at: entry.at, ...added},
    ])
  }
  const mostRead = new Set(mostReadIn(logbook)?.readers.works.map(({work_key: key}) => workNumber(key)))
  return {...rules, droppedTags: new Set(tags.keys()), marks, mostRead, keepRight}
}

/** Of a type whose audit stands against it, only what was judged right is approved. */
export function barredTypes(audits: readonly {type: string}[], {rules}: Decisions): Map<string, TypeTerms> {
  const dropped = [...rules.values()].filter(({choice}) => choice === 'dropped')
  const fates = new Map(dropped.map(({name}): [string, RuleFate] => [name, 'rule_dropped']))
  return new Map(audits.map(({type}) => [type, {rules: fates, otherRules: 'rule_not_approved', isDecided: true}]))
}

export function termsOfType({types, otherTypes}: RuleTerms, type: string): TypeTerms {
  return types.get(type) ?? otherTypes
}

export function ruleFateOf({rules, otherRules}: TypeTerms, id: string): RuleFate {
  return rules.get(id) ?? otherRules
}

export function betterFate(a: RuleFate, b: RuleFate): RuleFate {
  return RULE_FATES.indexOf(a) <= RULE_FATES.indexOf(b) ? a : b
}

export function isDroppedTag({droppedTags}: ApprovalTerms, type: string, value: string): boolean {
  return droppedTags.size > 0 && droppedTags.has(tagName({type, value}))
}

/** An objection holds in any letter case, as somebody may have typed the value. */
export function markOn(
  {marks}: ApprovalTerms,
  {work, type, value}: Pick<ProposedTag, 'work' | 'type' | 'value'>,
): Mark | undefined {
  const onWork = marks.get(work ?? 0)?.filter((mark) => mark.type === type)
  if (!onWork) return undefined
  const own =
    onWork.find((mark) => mark.value === value) ?? onWork.find((mark) => foldText(mark.value) === foldText(value))
  const only = onWork.findLast(({isOnlyValue}) => isOnlyValue)
  return only && only !== own ? {...only, value, verdict: 'wrong', added: undefined} : own
}

export function fateOf(tag: ProposedTag, terms: ApprovalTerms, mark = markOn(terms, tag)): Fate {
  const {work = 0, isDropped, support} = tag
  const {isDecided, isAudited} = termsOfType(terms, tag.type)
  const isMostRead = terms.mostRead.has(work)
  if (mark?.verdict === 'right' && support !== 'not_selected') {
    if (isMostRead || mark.added || terms.keepRight) return 'kept'
    if (isDecided && !isDropped && support !== 'rule_dropped') return 'kept'
  }
  if (isDropped) return 'dropped'
  if (support !== 'kept') return support
  if (mark?.verdict === 'wrong') return 'marked_wrong'
  if (mark?.verdict === 'unsure' && (isAudited || isMostRead)) return 'marked_unsure'
  return isMostRead ? 'most_read' : 'kept'
}
