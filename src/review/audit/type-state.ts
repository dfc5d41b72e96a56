import {tagName} from '../../sampling/samples.js'
import {digestOf} from '../../sampling/seeded-rank.js'
import type {DrawnRule, DrawnTag, DrawnType} from '../../sampling/type-sampler.js'
import type {TypeOutcome} from '../../schemas/generated/approval.js'
import type {AuditOpening} from '../../schemas/generated/logbook.js'
import type {Decision, Decisions} from '../logbook/decisions.js'
import type {EntryWith, Logbook} from '../logbook/logbook.js'
import type {Verdict} from '../logbook/verdict.js'
import {mostReadIn} from '../most-read/choice.js'
import {auditsBefore, auditsOf, unpassed} from './attempts.js'
import {type AuditOutcome, LONGEST_AUDIT, riskAfter, weighAudit} from './audit.js'
import {type RuleScreen, screenRule} from './screen.js'

/** What a type's state depends on, beside its tags. */
export interface AuditTerms {
  logbook: Logbook
  minPrecision: number
  /** The target that the review of this run began with, so that another does not change which rules remain. */
  screenPrecision: number
  decisions: Decisions
  /** The keys of the most-read works. */
  mostRead: ReadonlySet<string>
  /** A rule as ID@VERSION. */
  versioned: (ruleId: string) => string
  /** Of a type's next audit. */
  nextSeed: (type: string) => string
}

export interface ScreenedRule extends DrawnRule, RuleScreen {
  decision?: Decision
}

/** Where the review of one type stands. It follows from the run and the logbook alone. */
export interface TypeState {
  type: string
  drawn: DrawnType
  stage: TypeOutcome['stage']
  rules: ScreenedRule[]
  /** How many tags the rules that remain propose. */
  tags: number
  /** The audit of the tags that remain. */
  opening: AuditOpening
  /** The entry that put it on record, once a sample of it was asked for. */
  opened?: EntryWith<'audit'>
  /** In their order. Absent where the run must be read again to draw them. */
  draws?: DrawnTag[]
  outcome: AuditOutcome
  /** What can be judged next, in the order in which it is needed. */
  pending: DrawnTag[]
  /** About how many more verdicts it needs, beside those on the most-read works. */
  left: number
  /** How many of the tags that it draws from are on works that became most-read later, and have no verdict. */
  heldBack: number
}

export function isLeftOut({status}: RuleScreen): boolean {
  return status === 'poor' || status === 'dropped'
}

export function remainsAfter(without: readonly string[]): (tag: {rules: readonly string[]}) => boolean {
  const leftOut = new Set(without)
  return ({rules}) => leftOut.size === 0 || rules.some((id) => !leftOut.has(id))
}

function countTags({supports}: DrawnType, without: readonly string[]): number {
  return supports.filter(remainsAfter(without)).reduce((sum, {isDropped, count}) => sum + (isDropped ? 0 : count), 0)
}

function screenAll({type, rules}: DrawnType, terms: AuditTerms): ScreenedRule[] {
  const {logbook, decisions} = terms
  const verdictOn = logbook.verdictOn.bind(logbook)
  return rules.map((rule) => {
    const decision = decisions.rules.get(rule.id)
    const given = logbook
      .screenOf(terms.versioned(rule.id))
      .filter((tag) => tag.type === type && (decisions.tags.size === 0 || !decisions.tags.has(tagName(tag))))
    const evidence = {verdicts: given.map(({verdict}) => verdict), choice: decision?.choice, verdictOn}
    return {...rule, ...screenRule(rule, evidence, terms.screenPrecision), decision}
  })
}

/** The type's tags on the works that an entry made most-read. */
function tagsApart({tags}: DrawnType, readers: string | undefined, logbook: Logbook): DrawnTag[] {
  if (readers === undefined) return []
  const works = new Set(
    logbook
      .having('readers')
      .find(({id}) => id === readers)
      ?.readers.works.map((work) => work.work_key),
  )
  return [...tags.values()].filter(({work_key: key}) => works.has(key))
}

/** The last audit of just these tags. One that passed over a tag that nothing else covers now does not hold. */
function auditOf(drawn: DrawnType, scope: string, {logbook, mostRead}: AuditTerms): EntryWith<'audit'> | undefined {
  const current = mostReadIn(logbook)?.id
  const isCovered = ({key, work_key: work}: DrawnTag): unknown => mostRead.has(work) || logbook.verdictOn(key)
  return auditsOf(logbook, drawn.type).findLast(
    ({audit}) =>
      audit.scope === scope && (audit.readers === current || tagsApart(drawn, audit.readers, logbook).every(isCovered)),
  )
}

/** The audit's draws, if what was read from the run holds as many as it could ever need. */
function drawsOf(
  {uniform}: DrawnType,
  {seed, without}: AuditOpening,
  isFresh: (tag: DrawnTag) => boolean,
): DrawnTag[] | undefined {
  for (const draw of uniform) {
    if (draw.seed !== seed || !draw.without.every((id) => without.includes(id))) continue
    const draws = draw.samples.filter(isFresh)
    if (draws.length > LONGEST_AUDIT || draw.samples.length < draw.size) return draws
  }
  return undefined
}

/** The tags that an audit is about. They are settled when it opens. */
interface AuditedTags {
  /** Those that had a verdict by then, and are not drawn. */
  earlier: DrawnTag[]
  /** Those on the works that were most-read by then. They are not drawn either. */
  apart: DrawnTag[]
  /** How many others there are. */
  fresh: number
  draws?: DrawnTag[]
}

function auditedTags(
  drawn: DrawnType,
  opening: AuditOpening,
  openedAt: string | undefined,
  logbook: Logbook,
): AuditedTags {
  const remains = remainsAfter(opening.without)
  const hadVerdict = (key: string): boolean =>
    openedAt ? logbook.hadVerdictAt(key, openedAt) : Boolean(logbook.currentVerdict(key))
  const apart = new Set(tagsApart(drawn, opening.readers, logbook))
  const earlier = new Set(
    logbook
      .everJudged()
      .flatMap(({key, type}) => (type === drawn.type && drawn.tags.get(key)) || [])
      .filter((tag) => remains(tag) && !apart.has(tag) && hadVerdict(tag.key)),
  )
  const all = drawsOf(drawn, opening, (tag) => remains(tag) && !earlier.has(tag) && !apart.has(tag))
  const others = countTags(drawn, opening.without) - earlier.size - [...apart].filter(remains).length
  // The count is too high where loose files repeat a work. The draws, when they are all there is, are not.
  const fresh = all && all.length <= LONGEST_AUDIT ? all.length : others
  return {earlier: [...earlier], apart: [...apart], fresh, draws: all?.slice(0, LONGEST_AUDIT)}
}

/** Finding them again for each verdict would be most of its cost. */
const settled = new WeakMap<DrawnType, {name: string; tags: AuditedTags}>()

function settledTags(
  drawn: DrawnType,
  opening: AuditOpening,
  opened: EntryWith<'audit'> | undefined,
  logbook: Logbook,
): AuditedTags {
  if (!opened) return auditedTags(drawn, opening, undefined, logbook)
  const name = `${opened.id} ${logbook.merges}`
  if (settled.get(drawn)?.name !== name)
    settled.set(drawn, {name, tags: auditedTags(drawn, opening, opened.at, logbook)})
  return settled.get(drawn)!.tags
}

export function stateOf(drawn: DrawnType, terms: AuditTerms): TypeState {
  const {type} = drawn
  const {logbook} = terms
  const rules = screenAll(drawn, terms)
  const without = rules.filter(isLeftOut).map(({id}) => id)
  const scope = digestOf(rules.filter((rule) => !isLeftOut(rule)).map(({id, count, checksum}) => [id, count, checksum]))
  const opened = auditOf(drawn, scope, terms)
  const currentReaders = mostReadIn(logbook)?.id
  const {seed, readers} = opened?.audit ?? {seed: terms.nextSeed(type), readers: currentReaders}
  const opening = {type, seed, scope, without, readers}

  const {earlier, apart, fresh, draws} = settledTags(drawn, opening, opened, logbook)
  const verdictOn = ({key}: DrawnTag): Verdict | undefined => logbook.verdictOn(key)
  const evidence = {
    fresh,
    earlier: earlier.map(verdictOn),
    drawn: draws?.map(verdictOn) ?? [],
    hasRightApart: apart.some((tag) => verdictOn(tag) === 'right'),
    risk: riskAfter(unpassed(auditsBefore(opened, logbook, type), logbook, terms.minPrecision).length),
  }
  let outcome = weighAudit(evidence, terms.minPrecision)
  // With nothing else to go by, the type waits for the most-read works.
  const awaited =
    outcome.whole && (outcome.stage === 'failed' || fresh + earlier.length === 0)
      ? apart.filter((tag) => !verdictOn(tag))
      : []
  if (awaited.length > 0) outcome = {...outcome, stage: 'audit', whole: false, bound: 0}

  const isHeldBack = (tag: DrawnTag): boolean =>
    terms.mostRead.has(tag.work_key) && !verdictOn(tag) && !apart.includes(tag)
  const heldBack =
    readers === currentReaders ? 0 : [...drawn.tags.values()].filter(remainsAfter(without)).filter(isHeldBack).length
  const state = {type, drawn, rules, tags: countTags(drawn, without), opening, opened, draws, outcome, heldBack}
  const toScreen = [...new Set(rules.flatMap(({needed}) => needed))]
  if (toScreen.length > 0) {
    const elsewhere = toScreen.filter((tag) => !terms.mostRead.has(tag.work_key)).length
    const left = Math.max(elsewhere, Math.min(fresh, elsewhere + outcome.left))
    return {...state, stage: 'screen', pending: toScreen, left}
  }
  // A verdict that was taken back leaves a tag that is neither judged nor drawn, so it is asked for again.
  const open = earlier
    .filter((_, at) => !evidence.earlier[at])
    .concat(draws?.filter((_, at) => !evidence.drawn[at]) ?? [], awaited)
  return {...state, stage: outcome.stage, pending: outcome.stage === 'audit' ? open : [], left: outcome.left}
}

/** The tags of this run that have a verdict, oldest first. */
export function judgedTags({type, drawn}: TypeState, logbook: Logbook): DrawnTag[] {
  return logbook.currentVerdicts().flatMap((verdict) => (verdict.type === type && drawn.tags.get(verdict.key)) || [])
}

/** A judged tag. Unsure counts as an error. */
export type Case = DrawnTag & {isError: boolean}

/** Outside the most-read works, whose errors say little of the others'. */
export function casesOf(state: TypeState, logbook: Logbook, mostRead: ReadonlySet<string>): Case[] {
  return judgedTags(state, logbook)
    .filter(({work_key: work}) => !mostRead.has(work))
    .map((tag) => ({...tag, isError: logbook.verdictOn(tag.key) !== 'right'}))
}

/** Of the rules behind a sample, the one that it is being judged for. */
export function ruleShownFor(tag: DrawnTag, {rules}: TypeState): ScreenedRule {
  const behind = rules.filter(({id}) => tag.rules.includes(id))
  return behind.find(({needed}) => needed.includes(tag)) ?? behind.find((rule) => !isLeftOut(rule)) ?? behind[0]!
}
