// Which of the logbook's decisions on rules and tags stand in the run under review.
import {slugOf} from '../../proposals/tag-filter.js'
import type {RuleVersions} from '../../sampling/rule-versions.js'
import {tagName} from '../../sampling/samples.js'
import type {LogbookEntry, ScopeDecision} from '../../schemas/generated/logbook.js'
import type {Logbook} from './logbook.js'

/** Logbooks of format 1.0, and the runs of their time, name no later matcher. */
const LAST_UNRECORDED_MATCHER = 2

/** `name` is a rule's id, or a tag as TYPE:VALUE with the label that it has now. */
export interface Decision extends ScopeDecision {
  by: string
  at: string
}

export interface Decisions {
  /** By id. */
  rules: ReadonlyMap<string, Decision>
  /** The dropped tags, by `tagName`. */
  tags: ReadonlyMap<string, Decision>
  /** The rules that were dropped, and are back as they have changed since. */
  changedRules: ReadonlyMap<string, Decision>
}

export function splitTag(name: string): {type: string; value: string} {
  const colon = name.indexOf(':')
  return {type: name.slice(0, colon), value: name.slice(colon + 1)}
}

export function ruleIdIn({name}: ScopeDecision): string {
  return name.slice(0, name.lastIndexOf('@'))
}

export function decisionsIn({decision, decisions}: LogbookEntry): ScopeDecision[] {
  return decisions ?? (decision ? [decision] : [])
}

export function describeDecision({choice, by, note}: Decision): string {
  return `${choice} by ${by}${note && `: ${note}`}`
}

/** Gives a decision what it needs to be found again in a later run. */
export function forLogbook(decision: ScopeDecision, logbook: Logbook, versions: RuleVersions): ScopeDecision {
  const {kind, name} = decision
  if (kind === 'rule') return {...decision, name: `${name}@${versions.own(name)}`, matcher_version: versions.matcher}
  const {type, value} = splitTag(name)
  return {...decision, slug: logbook.user.types.find(type, value)?.slug}
}

/** A decision of format 1.0 has no slug, but a verdict under the same label may. */
function tagToday({name, slug}: ScopeDecision, logbook: Logbook): {type: string; value: string} {
  const {type, value} = splitTag(name)
  const {types} = logbook.user
  const slugInVerdicts = (): string | undefined =>
    logbook.entries.flatMap(({verdicts = []}) => verdicts).find((one) => one.type === type && one.value === value)?.slug
  const tag =
    types.withSlug(type, slug) ??
    types.find(type, value) ??
    (types.type(type)?.open === false ? types.withSlug(type, slugInVerdicts() ?? slugOf(value)) : undefined)
  return {type, value: tag?.label ?? value}
}

/** A drop ends only when the rule itself is known to have changed. Another matcher changes the version of every rule. */
function holds(decision: ScopeDecision, isThisRun: boolean, versions: RuleVersions): boolean {
  const {name, choice, matcher_version: matcher = LAST_UNRECORDED_MATCHER} = decision
  const id = ruleIdIn(decision)
  const isSameRule = [versions.own(id), versions.withSettings(id)].some((version) => name === `${id}@${version}`)
  if (choice === 'dropped') return isSameRule || matcher !== (versions.matcher ?? LAST_UNRECORDED_MATCHER)
  return choice === 'withdrawn' || (isSameRule && (choice === 'kept' || isThisRun))
}

export function standingDecisions(logbook: Logbook, versions: RuleVersions): Decisions {
  const [rules, tags, changedRules] = [
    new Map<string, Decision>(),
    new Map<string, Decision>(),
    new Map<string, Decision>(),
  ]
  for (const entry of logbook.having('id')) {
    for (const given of decisionsIn(entry)) {
      const tag = given.kind === 'tag' ? tagToday(given, logbook) : undefined
      const name = tag ? `${tag.type}:${tag.value}` : ruleIdIn(given)
      const decision = {...given, name, by: entry.by, at: given.made_at ?? entry.at}
      if (tag) {
        if (given.choice === 'withdrawn') tags.delete(tagName(tag))
        else tags.set(tagName(tag), decision)
      } else if (holds(given, entry.run === logbook.user.run, versions)) {
        changedRules.delete(name)
        if (given.choice === 'withdrawn') rules.delete(name)
        else rules.set(name, decision)
      } else if (given.choice === 'dropped' && !rules.has(name)) changedRules.set(name, decision)
    }
  }
  return {rules, tags, changedRules}
}
