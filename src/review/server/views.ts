import {explainWithheld} from '../../core/withheld-wording.js'
import {UsageError} from '../../errors.js'
import {
  keyOf,
  type Sample,
  type SampleEvidence,
  sourceOf,
  tagName,
  unpackSample,
  type WorkTag,
} from '../../sampling/samples.js'
import type {RunManifest} from '../../schemas/generated/run.js'
import {AuditReview} from '../audit/audit-review.js'
import type {RuleReview} from '../by-rule/rule-review.js'
import {mostReadIn} from '../most-read/choice.js'
import {describeMostRead, mostReadOutcome, type MostReadWork, mostReadWorks} from '../most-read/progress.js'
import type {Question} from '../review.js'
import type {EvidenceView, MostReadEntry, Overview, SampleView, TagView, TypeView, WholeWork} from './api.js'
import {leftOutOf, queuesOf} from './queues.js'

type Heading = Pick<Overview, 'run_id' | 'fingerprint' | 'next_command' | 'gaps' | 'has_details'>

function evidenceOf(pieces: readonly SampleEvidence[]): EvidenceView[] {
  const distinct = new Map(pieces.map((piece) => [`${piece.field} ${piece.subject}`, piece]))
  return [...distinct.values()].map((piece) => ({subject: piece.subject, source: sourceOf(piece)}))
}

function factsOf({work_key, packed}: {work_key: string; packed: string}): Sample {
  return unpackSample({work_key, type: '', value: ''}, packed)
}

/** What the page is shown of a review. */
export class PageViews {
  private readonly ruleDescriptions: Map<string, string | undefined>

  constructor(
    private readonly review: AuditReview | RuleReview,
    {packs}: RunManifest,
    readonly heading: Heading,
  ) {
    this.ruleDescriptions = new Map(packs.flatMap(({rules}) => rules.map(({id, description}) => [id, description])))
  }

  overview(): Overview {
    const {review} = this
    const mostRead = mostReadOutcome(review)
    return {
      ...this.heading,
      policy: review instanceof AuditReview ? 'audit' : 'by-rule',
      min_precision: review.options.minPrecision,
      most_read: mostRead && {...mostRead, summary: describeMostRead(mostRead)},
      queues: queuesOf(review),
      left_out: leftOutOf(review),
    }
  }

  sample(question: Question): SampleView {
    const sample = question.sample()
    return {...sample, ...this.tag(sample, sample.evidence, question.rule)}
  }

  mostRead(): MostReadEntry[] {
    return mostReadWorks(this.review).map((work) => this.entry(work))
  }

  types(): TypeView[] {
    const {types} = this.review.logbook.user
    return this.review.typeNames.map((name) => {
      const {open, tags} = types.type(name)!
      const current = tags.filter(({deprecated}) => !deprecated)
      return {
        name,
        open,
        tags: current.map(({label: value}) => ({value, definition: types.definitionOf({type: name, value})})),
      }
    })
  }

  work(key: string): WholeWork {
    const {review} = this
    const work = mostReadWorks(review).find(({work_key: own}) => own === key)
    if (!work) throw new UsageError(`${key} is not among the most-read works of this run. Reload the page.`)
    const {description, subjects, other_fields} = factsOf(work)
    const added = review.addedTags().filter((tag) => tag.work_key === key)
    const tags = [
      ...work.tags.map((tag) => this.tag(tag, unpackSample(tag, tag.packed).evidence, tag.rules[0])),
      ...added.map((tag) => this.tag(tag, [])),
    ]
    const offered = work.withheld.filter(
      (one) => review.typeNames.includes(one.type) && !tags.some((tag) => tagName(tag) === tagName(one)),
    )
    const withheld = offered
      .filter((one, at) => offered.findIndex((other) => tagName(other) === tagName(one)) === at)
      .map(({type, value, reason}) => ({
        type,
        value,
        definition: review.logbook.user.types.definitionOf({type, value}),
        evidence: evidenceOf(offered.filter((one) => tagName(one) === tagName({type, value}))),
        reason: explainWithheld(reason),
      }))
    return {...this.entry(work), description, subjects, other_fields, tags, withheld}
  }

  private entry(work: MostReadWork): MostReadEntry {
    const {work_key, rank, entries, isJudged} = work
    const isList = mostReadIn(this.review.logbook)!.readers.is_list
    return {work_key, title: factsOf(work).title, rank, entries: isList ? undefined : entries, is_judged: isJudged}
  }

  private tag(tag: WorkTag, evidence: readonly SampleEvidence[], rule?: string): TagView {
    const {logbook} = this.review
    const given = logbook.currentVerdict(keyOf(tag))
    return {
      key: keyOf(tag),
      type: tag.type,
      value: tag.value,
      definition: logbook.user.types.definitionOf(tag),
      evidence: evidenceOf(evidence),
      rule: rule ? {id: rule, description: this.ruleDescriptions.get(rule)} : undefined,
      verdict: given?.verdict,
      by: given?.entry.by,
    }
  }
}
