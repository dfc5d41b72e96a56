import {EntryMap, type RuleEntry, type TagEntry} from '../proposals/read/dictionary.js'
import {type Outline, rulesBehind} from '../proposals/read/outline.js'
import {type ChosenTags, filterOf, type TagFilter} from '../proposals/tag-filter.js'
import {
  type ApprovalTerms,
  betterFate,
  type Fate,
  fateOf,
  isDroppedTag,
  type Mark,
  markOn,
  type RuleFate,
  ruleFateOf,
  termsOfType,
} from '../review/fate.js'
import {tagName} from '../sampling/samples.js'
import type {ApprovalCounts, RuleOutcome} from '../schemas/generated/approval.js'

export type LeftOutCause = keyof ApprovalCounts['left_out']
export type Outcome = LeftOutCause | 'kept'

/** Plain data, which can be sent to a thread. */
export interface SelectionTerms extends ApprovalTerms {
  chosen: ChosenTags
  /** Those in which reviewers' own tags are approved. */
  addedTypes: readonly string[]
}

export type RuleCounts = Pick<RuleOutcome, 'proposed' | 'kept'> & {type: string; markedWrong: number}

export interface SelectionCounts {
  /** The proposed tags, by what became of them. */
  tags: Record<Outcome | 'added' | 'rightLeftOut', number>
  /** Every rule that gave a tag. */
  rules: Map<string, RuleCounts>
  /** For each type that has a tag within --type and --tag. */
  keptOfType: Map<string, number>
  /** The types that have a tag outside them. */
  narrowedTypes: Set<string>
}

/** What stays of one proposal. */
export interface Selection {
  tags: TagEntry[]
  /** Of each piece of evidence, in order. */
  outcomes: Outcome[]
  /** What reviewers added to the work. */
  added: Mark[]
}

function noCounts(): SelectionCounts {
  return {
    tags: {
      kept: 0,
      added: 0,
      rightLeftOut: 0,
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
    keptOfType: new Map(),
    narrowedTypes: new Set(),
  }
}

function outcomeOf(fate: Fate): Outcome {
  return fate === 'rule_poor' || fate === 'rule_dropped' ? 'rule_not_approved' : fate
}

/** Decides which of a work's tags are approved, and counts what goes and what stays. */
export class TagSelector {
  readonly counts = noCounts()
  private readonly isChosen: TagFilter
  private readonly countsOf = new EntryMap(({name, type}: RuleEntry) => {
    const counts = {type, proposed: 0, kept: 0, markedWrong: 0}
    this.counts.rules.set(name, counts)
    return counts
  })
  private readonly factsOf = new EntryMap(({type: {name: type}, value}: TagEntry) => {
    const {keptOfType, narrowedTypes} = this.counts
    const [isChosen, isDropped] = [this.isChosen(type, value), isDroppedTag(this.terms, type, value)]
    if (!isChosen && !isDropped) narrowedTypes.add(type)
    if (isChosen && !keptOfType.has(type)) keptOfType.set(type, 0)
    return {isChosen, isDropped, typeTerms: termsOfType(this.terms, type)}
  })

  constructor(private readonly terms: SelectionTerms) {
    this.isChosen = filterOf(terms.chosen)
  }

  /** `isRepeated` tells the tags that an earlier proposal has given this work already. */
  select(outline: Outline, isRepeated?: TagFilter): Selection {
    const {tags, matched} = outline
    const selection: Selection = {
      tags: [],
      outcomes: matched.map(() => 'no_evidence'),
      added: this.addedTo(outline, isRepeated),
    }
    this.counts.tags.added += selection.added.length
    for (const tag of tags) {
      const [outcome, ofRule] = isRepeated?.(tag.type.name, tag.value)
        ? ['repeated' as const]
        : this.weigh(tag, outline)
      this.counts.tags[outcome]++
      if (outcome === 'kept') {
        selection.tags.push(tag)
        const {keptOfType} = this.counts
        keptOfType.set(tag.type.name, keptOfType.get(tag.type.name)! + 1)
      }
      matched.forEach(({attribution}, at) => {
        if (attribution.tag === tag) selection.outcomes[at] = ofRule?.(attribution.rule) ?? outcome
      })
    }
    return selection
  }

  private addedTo({workNumber, tags}: Outline, isRepeated?: TagFilter): Mark[] {
    const {addedTypes} = this.terms
    const marks = this.terms.marks.get(workNumber)
    if (!marks) return []
    const isProposed = (mark: Mark): boolean =>
      tags.some(({type, value}) => tagName({type: type.name, value}) === tagName(mark))
    const isWanted = ({type, value}: Mark): boolean =>
      addedTypes.includes(type) && this.isChosen(type, value) && !isRepeated?.(type, value)
    const isOnlyValue = (mark: Mark): boolean => markOn(this.terms, {...mark, work: workNumber}) === mark
    return marks.filter((mark) => mark.added && isWanted(mark) && isOnlyValue(mark) && !isProposed(mark))
  }

  /** For a tag that stays, it also gives what becomes of each rule's evidence. */
  private weigh(tag: TagEntry, outline: Outline): [Outcome, ((rule: RuleEntry) => Outcome)?] {
    const rules = rulesBehind(tag, outline)
    // Looking a rule up enters it in the counts, even if its tag is barred.
    for (const rule of rules) this.countsOf.get(rule)
    const {isChosen, isDropped, typeTerms} = this.factsOf.get(tag)
    if (!isChosen) return ['not_selected']
    if (rules.length === 0) return [isDropped ? 'dropped' : 'no_evidence']

    const ruleFate = ({name}: RuleEntry): RuleFate => ruleFateOf(typeTerms, name)
    const support = rules.map(ruleFate).reduce(betterFate)
    const proposed = {work: outline.workNumber, type: tag.type.name, value: tag.value, isDropped, support}
    const mark = markOn(this.terms, proposed)
    const fate = fateOf(proposed, this.terms, mark)
    if (mark?.verdict === 'right' && fate !== 'kept' && support !== 'not_selected') this.counts.tags.rightLeftOut++
    if (fate === 'dropped') return [fate]

    // A tag that only its verdict keeps still needs evidence: that of its best rules.
    const ofRule = (rule: RuleEntry): Outcome => (ruleFate(rule) === support ? 'kept' : outcomeOf(ruleFate(rule)))
    for (const rule of rules) {
      if (ruleFate(rule) === 'not_selected') continue
      const counts = this.countsOf.get(rule)
      counts.proposed++
      if (mark?.verdict === 'wrong') counts.markedWrong++
      if (fate === 'kept' && ofRule(rule) === 'kept') counts.kept++
    }
    return fate === 'kept' ? [fate, ofRule] : [outcomeOf(fate)]
  }
}

export function addSelectionCounts(parts: readonly SelectionCounts[]): SelectionCounts {
  const sum = noCounts()
  for (const {tags, rules, keptOfType, narrowedTypes} of parts) {
    for (const name of Object.keys(tags) as (keyof typeof tags)[]) sum.tags[name] += tags[name]
    for (const [id, counts] of rules) {
      const {proposed = 0, kept = 0, markedWrong = 0} = sum.rules.get(id) ?? {}
      sum.rules.set(id, {
        type: counts.type,
        proposed: proposed + counts.proposed,
        kept: kept + counts.kept,
        markedWrong: markedWrong + counts.markedWrong,
      })
    }
    for (const [type, kept] of keptOfType) sum.keptOfType.set(type, (sum.keptOfType.get(type) ?? 0) + kept)
    for (const type of narrowedTypes) sum.narrowedTypes.add(type)
  }
  return sum
}
