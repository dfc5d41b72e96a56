import {LONGEST_PAGE, type OpenLibraryClient} from '../../openlibrary/client.js'
import type {Proposal} from '../../schemas/generated/proposal.js'
import {askBySubject, askByTag, type Query, type QueryResult} from '../queries.js'
import type {Source} from '../source.js'
import type {TagCheck} from '../tag-check.js'
import {writtenForm} from '../work-tags.js'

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

interface Proposed {
  type: string
  label: string
  works: number
  /** Where its evidence is, by search's name for it. */
  field: string
  subjects: Map<string, number>
}

function proposedIn(proposals: readonly Proposal[], {isSelected}: Source): Proposed[] {
  const tags = new Map<string, Proposed>()
  for (const {proposals: proposed, evidence} of proposals) {
    for (const [type, labels] of Object.entries(proposed)) {
      for (const label of labels.filter((one) => isSelected(type, one))) {
        const cited = evidence.matched_subjects.filter((piece) => piece.output_type === type && piece.value === label)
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

/** Asks a staged server for the works under the old subjects and under the new tags. */
export class Comparer {
  private readonly proposed: Proposed[]

  constructor(
    private readonly client: OpenLibraryClient,
    private readonly check: TagCheck,
    private readonly proposals: readonly Proposal[],
    source: Source,
  ) {
    this.proposed = proposedIn(proposals, source)
  }

  async tags(): Promise<TagComparison[]> {
    const comparisons: TagComparison[] = []
    const compared = new Map<string, number>()
    for (const {type, label, field, subjects} of this.proposed) {
      const target = this.check.target(type, label)
      const count = compared.get(type) ?? 0
      if (target.skip || (target.open && count === MOST_OPEN_VALUES)) continue
      compared.set(type, count + 1)

      const commonest = [...subjects].sort((a, b) => b[1] - a[1]).slice(0, MOST_SUBJECTS)
      const [searched, old] = await this.bestSearch([label, commonest[0]?.[0] ?? label], field)
      const tagged = await this.allWorksWith(type, writtenForm(target))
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
        gained: gained.length,
        lost_examples: lost.slice(0, MOST_EXAMPLES),
        gained_examples: gained.slice(0, MOST_EXAMPLES),
        subjects: commonest.map(([subject, works]) => ({subject, works})),
      })
    }
    return comparisons
  }

  /** A query with a tag alone is also asked by the tag's name, and one with a subject alone by the tag that it gives most. */
  async query({subject: given, tag: named, expect}: Query): Promise<QueryComparison> {
    const {client, check} = this
    const subject = given ?? named!.name
    const tag = named ?? this.tagFrom(subject)
    const target = tag && check.target(tag.type, tag.name)
    return {
      subject,
      tag: target?.tag,
      expect,
      by_subject: await askBySubject(client, subject, expect),
      by_tag: tag && !target?.skip ? await askByTag(client, check, tag, expect) : undefined,
    }
  }

  private async bestSearch(texts: readonly string[], field: string): Promise<[string, Set<string>]> {
    const found: [string, Set<string>][] = []
    for (const text of new Set(texts)) {
      found.push([text, new Set(await this.client.searchSubject(text, this.proposals.length + LONGEST_PAGE, field))])
    }
    return found.reduce((best, other) => (other[1].size > best[1].size ? other : best))
  }

  private tagFrom(subject: string): {type: string; name: string} | undefined {
    const uses = ({subjects}: Proposed): number =>
      [...subjects].reduce((sum, [raw, works]) => (raw.toLowerCase() === subject.toLowerCase() ? sum + works : sum), 0)
    const written = this.proposed.filter((tag) => uses(tag) > 0 && !this.check.target(tag.type, tag.label).skip)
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
