import {REVIEWER_FIELD} from '../../core/proposal.js'
import {LIST_FIELD} from '../../core/work-list.js'
import {LONGEST_PAGE, type OpenLibraryClient} from '../../openlibrary/client.js'
import type {Proposal} from '../../schemas/generated/proposal.js'
import type {ApprovedProposals} from '../plan/approved-proposals.js'
import {askBySubject, askByTag, type Query, type QueryResult} from '../plan/queries.js'
import type {TagTargets} from '../plan/tag-targets.js'
import {writtenForm} from '../record/work-tags.js'

/** An open type has no end of values, so only its commonest are compared. */
const MOST_OPEN_VALUES = 20
const MOST_SUBJECTS = 10
const MOST_EXAMPLES = 20
const SEARCH_FIELDS = new Map([
  ['subject_people', 'person'],
  ['subject_places', 'place'],
  ['subject_times', 'time'],
])

/** What a reader finds by searching the old subjects for a tag, beside what the tag finds. */
export interface TagComparison {
  tag: string
  /** The better search of two: the tag's name, and the commonest subject that gave it. */
  searched: string
  by_subject: number
  by_tag: number
  both: number
  /** Found by the subject alone. */
  lost: number
  /** Of those, the works that got no tag at all. Null when the run that was approved cannot tell. */
  untagged: number | null
  /** Found by the tag alone. */
  gained: number
  lost_examples: string[]
  gained_examples: string[]
  /** The commonest old subjects that gave the tag. */
  subjects: {subject: string; works: number}[]
}

export interface QueryComparison {
  subject?: string
  tag?: string
  expect: string[]
  by_subject?: QueryResult
  by_tag?: QueryResult
}

export interface ProposedTag {
  type: string
  label: string
  works: number
  /** Where its evidence is, by search's name for it. */
  field: string
  subjects: Map<string, number>
}

export function proposedIn(proposals: readonly Proposal[], {isSelected}: ApprovedProposals): ProposedTag[] {
  const tags = new Map<string, ProposedTag>()
  for (const {proposals: proposed, evidence} of proposals) {
    for (const [type, labels] of Object.entries(proposed)) {
      for (const label of labels.filter((one) => isSelected(type, one))) {
        const cited = evidence.matched_subjects.filter(
          (piece) =>
            piece.output_type === type &&
            piece.value === label &&
            piece.field !== LIST_FIELD &&
            piece.field !== REVIEWER_FIELD,
        )
        const field = SEARCH_FIELDS.get(cited[0]?.field ?? '') ?? 'subject'
        const tag = tags.get(`${type}:${label}`) ?? {type, label, works: 0, field, subjects: new Map<string, number>()}
        tags.set(`${type}:${label}`, tag)
        tag.works++
        for (const raw of new Set(cited.map((piece) => piece.raw)))
          tag.subjects.set(raw, (tag.subjects.get(raw) ?? 0) + 1)
      }
    }
  }
  return [...tags.values()].sort((a, b) => a.type.localeCompare(b.type, 'en') || b.works - a.works)
}

function commonestOf({subjects}: ProposedTag): [string, number][] {
  return [...subjects].sort((a, b) => b[1] - a[1]).slice(0, MOST_SUBJECTS)
}

/** What a reader might search the old subjects for. */
export function searchesFor(tag: ProposedTag): string[] {
  return [tag.label, commonestOf(tag)[0]?.[0] ?? tag.label]
}

/** Asks a staged server for the works under the old subjects and under the new tags. */
export class Comparer {
  constructor(
    private readonly client: OpenLibraryClient,
    private readonly targets: TagTargets,
    private readonly proposed: readonly ProposedTag[],
    /** How many works the server has, and which of them got no tag. */
    private readonly works: {count: number; untagged?: ReadonlySet<string>},
  ) {}

  async tags(): Promise<TagComparison[]> {
    const comparisons: TagComparison[] = []
    const {untagged} = this.works
    const compared = new Map<string, number>()
    for (const tag of this.proposed) {
      const {type, label, field} = tag
      const target = this.targets.of(type, label)
      const count = compared.get(type) ?? 0
      if (target.skip || (target.open && count === MOST_OPEN_VALUES)) continue
      compared.set(type, count + 1)

      const commonest = commonestOf(tag)
      const [searched, old] = await this.bestSearch(searchesFor(tag), field)
      const tagged = await this.allWorksWith(target.type, writtenForm(target))
      const [lost, gained] = [
        [...old].filter((work) => !tagged.has(work)),
        [...tagged].filter((work) => !old.has(work)),
      ]
      comparisons.push({
        tag: target.tag,
        searched,
        by_subject: old.size,
        by_tag: tagged.size,
        both: old.size - lost.length,
        lost: lost.length,
        untagged: untagged ? lost.filter((work) => untagged.has(work)).length : null,
        gained: gained.length,
        lost_examples: lost.slice(0, MOST_EXAMPLES),
        gained_examples: gained.slice(0, MOST_EXAMPLES),
        subjects: commonest.map(([subject, works]) => ({subject, works})),
      })
    }
    return comparisons
  }

  /**
   * A query with a tag alone is also asked by the tag's name, and one with a subject alone by the tag that it gives
   * most.
   */
  async query({subject: given, tag: named, expect}: Query): Promise<QueryComparison> {
    const {client, targets} = this
    const subject = given ?? named!.name
    const tag = named ?? this.tagFrom(subject)
    const target = tag && targets.of(tag.type, tag.name)
    return {
      subject,
      tag: target?.tag,
      expect,
      by_subject: await askBySubject(client, subject, expect),
      by_tag: tag && !target?.skip ? await askByTag(client, targets, tag, expect) : undefined,
    }
  }

  private async bestSearch(texts: readonly string[], field: string): Promise<[string, Set<string>]> {
    const found: [string, Set<string>][] = []
    for (const text of new Set(texts)) {
      found.push([text, new Set(await this.client.searchSubject(text, this.works.count + LONGEST_PAGE, field))])
    }
    return found.reduce((best, other) => (other[1].size > best[1].size ? other : best))
  }

  private tagFrom(subject: string): {type: string; name: string} | undefined {
    const uses = ({subjects}: ProposedTag): number =>
      [...subjects].reduce((sum, [raw, works]) => (raw.toLowerCase() === subject.toLowerCase() ? sum + works : sum), 0)
    const written = this.proposed.filter((tag) => uses(tag) > 0 && !this.targets.of(tag.type, tag.label).skip)
    const [best] = written.sort((a, b) => uses(b) - uses(a) || a.works - b.works)
    return best && {type: best.type, name: best.label}
  }

  private async allWorksWith(type: string, value: string | {key: string}): Promise<Set<string>> {
    const works = new Set<string>()
    for (let offset = 0; offset === works.size; offset += LONGEST_PAGE) {
      for (const work of await this.client.worksWith(type, value, LONGEST_PAGE, offset)) works.add(work)
    }
    return works
  }
}
