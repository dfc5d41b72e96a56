import {workNumber} from '../core/work-key.js'
import {EntryMap, type RuleEntry, type TagEntry} from '../proposals/read/dictionary.js'
import type {Outline} from '../proposals/read/outline.js'
import {type ChosenTags, filterOf} from '../proposals/tag-filter.js'
import type {JudgedTag} from '../review/logbook/verdict.js'
import {isSameText} from '../review/sheets/same-text.js'
import {keyOf} from '../sampling/samples.js'
import type {ApprovalCounts, RuleOutcome} from '../schemas/generated/approval.js'

export type LeftOutCause = keyof ApprovalCounts['left_out']
export type Fate = LeftOutCause | 'kept'
export type RuleFate = Extract<Fate, 'kept' | 'rule_not_approved' | 'not_selected'>

/** Which tags stay. Plain data, which can be sent to a thread. */
export interface SelectionTerms {
  chosen: ChosenTags
  rules: Map<string, RuleFate>
  otherRules: RuleFate
  /** By rule: the types in which it did not pass. One rule of a pack with code may give tags of several. */
  unpassedIn?: Map<string, string[]>
  /** The tags whose verdicts keep them out. */
  marks: JudgedTag[]
  /** As TYPE:VALUE. */
  droppedTags: string[]
}

export type RuleCounts = Pick<RuleOutcome, 'proposed' | 'kept'> & {markedWrong: number}

export interface SelectionCounts {
  /** Tags, by what became of them. */
  tags: Record<Fate, number>
  /** Every rule that gave a tag. */
  rules: Map<string, RuleCounts>
  /** The keys of the marks that some proposal had. */
  marksFound: Set<string>
  /** For each type that has a tag within --type and --tag. */
  keptOfType: Map<string, number>
  /** The types that have a tag outside them. */
  narrowedTypes: Set<string>
}

/** What stays of one proposal. */
export interface Selection {
  tags: TagEntry[]
  /** Of each piece of evidence, in order. */
  fates: Fate[]
}

function noCounts(): SelectionCounts {
  return {
    tags: {
      kept: 0,
      not_selected: 0,
      no_evidence: 0,
      rule_not_approved: 0,
      marked_wrong: 0,
      marked_unsure: 0,
      dropped: 0,
      most_read: 0,
      repeated: 0,
    },
    rules: new Map(),
    marksFound: new Set(),
    keptOfType: new Map(),
    narrowedTypes: new Set(),
  }
}

/** Decides which of a work's tags are approved, and counts what goes and what stays. */
export class TagSelector {
  readonly counts = noCounts()
  private readonly rules: EntryMap<RuleEntry, {fate: RuleFate; unpassedIn?: string[]; counts: RuleCounts}>
  /** What keeps a tag from every work, if anything does. */
  private readonly barTo: EntryMap<TagEntry, 'not_selected' | 'dropped' | undefined>
  private readonly marksOnWork = new Map<number, JudgedTag[]>()

  constructor(terms: SelectionTerms) {
    const isChosen = filterOf(terms.chosen)
    const {keptOfType, narrowedTypes} = this.counts
    this.barTo = new EntryMap(({type: {name: type}, value}) => {
      const isDropped = terms.droppedTags.includes(`${type}:${value}`)
      if (!isChosen(type, value)) {
        if (!isDropped) narrowedTypes.add(type)
        return 'not_selected'
      }
      if (!keptOfType.has(type)) keptOfType.set(type, 0)
      return isDropped ? 'dropped' : undefined
    })
    this.rules = new EntryMap(({name}) => {
      const counts = {proposed: 0, kept: 0, markedWrong: 0}
      this.counts.rules.set(name, counts)
      return {fate: terms.rules.get(name) ?? terms.otherRules, unpassedIn: terms.unpassedIn?.get(name), counts}
    })
    for (const mark of terms.marks) {
      const number = workNumber(mark.work_key)
      this.marksOnWork.set(number, [...(this.marksOnWork.get(number) ?? []), mark])
    }
  }

  /** `isRepeated` tells the tags that an earlier proposal has given this work already. */
  select({workNumber: number, tags, matched}: Outline, isRepeated?: (tag: TagEntry) => boolean): Selection {
    const marks = this.marksOnWork.get(number)
    const selection: Selection = {tags: [], fates: matched.map(() => 'no_evidence')}
    for (const tag of tags) {
      const rules: RuleEntry[] = []
      for (const {attribution} of matched)
        if (attribution.tag === tag && !rules.includes(attribution.rule)) rules.push(attribution.rule)
      const fate = isRepeated?.(tag) ? 'repeated' : this.weigh(tag, rules, marks && this.markOn(tag, marks))
      this.counts.tags[fate]++
      if (fate === 'kept') {
        selection.tags.push(tag)
        const {keptOfType} = this.counts
        keptOfType.set(tag.type.name, keptOfType.get(tag.type.name)! + 1)
      }
      matched.forEach(({attribution}, at) => {
        if (attribution.tag === tag) selection.fates[at] = fate === 'kept' ? this.fateOf(attribution.rule, tag) : fate
      })
    }
    return selection
  }

  private fateOf(rule: RuleEntry, {type}: TagEntry): RuleFate {
    const {fate, unpassedIn} = this.rules.get(rule)
    return unpassedIn?.includes(type.name) ? 'rule_not_approved' : fate
  }

  private markOn({type, value}: TagEntry, marks: readonly JudgedTag[]): Fate | undefined {
    const found = marks.filter((mark) => mark.type === type.name && isSameText(mark.value, value))
    for (const mark of found) this.counts.marksFound.add(keyOf(mark))
    if (found.length === 0) return undefined
    return found.some(({verdict}) => verdict === 'wrong') ? 'marked_wrong' : 'marked_unsure'
  }

  private weigh(tag: TagEntry, support: readonly RuleEntry[], mark: Fate | undefined): Fate {
    // Looking a rule up enters it in the counts, even if its tag is barred.
    for (const rule of support) this.rules.get(rule)
    const bar = this.barTo.get(tag)
    if (bar) return bar
    if (support.length === 0) return 'no_evidence'
    let best: RuleFate = 'not_selected'
    for (const rule of support) {
      const fate = this.fateOf(rule, tag)
      const {counts} = this.rules.get(rule)
      if (fate === 'not_selected') continue
      counts.proposed++
      if (mark === 'marked_wrong') counts.markedWrong++
      if (fate === 'kept' && !mark) counts.kept++
      if (best !== 'kept') best = fate
    }
    return best === 'kept' ? (mark ?? best) : best
  }
}

export function addSelectionCounts(parts: readonly SelectionCounts[]): SelectionCounts {
  const sum = noCounts()
  for (const {tags, rules, marksFound, keptOfType, narrowedTypes} of parts) {
    for (const fate of Object.keys(tags) as Fate[]) sum.tags[fate] += tags[fate]
    for (const [id, counts] of rules) {
      const {proposed = 0, kept = 0, markedWrong = 0} = sum.rules.get(id) ?? {}
      sum.rules.set(id, {
        proposed: proposed + counts.proposed,
        kept: kept + counts.kept,
        markedWrong: markedWrong + counts.markedWrong,
      })
    }
    for (const [type, kept] of keptOfType) sum.keptOfType.set(type, (sum.keptOfType.get(type) ?? 0) + kept)
    for (const key of marksFound) sum.marksFound.add(key)
    for (const type of narrowedTypes) sum.narrowedTypes.add(type)
  }
  return sum
}
