import {workNumber} from '../core/work-key.js'
import {UsageError} from '../errors.js'
import type {Drawn, DrawnWork, DrawPlan} from '../sampling/review-draw.js'
import type {RuleVersions} from '../sampling/rule-versions.js'
import {type Sample, tagName, type WorkTag} from '../sampling/samples.js'
import {digestOf} from '../sampling/seeded-rank.js'
import type {DrawnTag, DrawnType} from '../sampling/type-sampler.js'
import type {LogbookEntry, ScopeDecision} from '../schemas/generated/logbook.js'
import {type ApprovalTerms, approvalTerms, type RuleTerms} from './fate.js'
import {type Decisions, decisionsIn, forLogbook, standingDecisions} from './logbook/decisions.js'
import type {EntryContent, Logbook, LoggedVerdict} from './logbook/logbook.js'
import type {JudgedTag} from './logbook/verdict.js'
import {mostReadIn} from './most-read/choice.js'

/** A run, as far as a review needs it. */
export interface ReviewSource {
  /** Changes with the input, the settings and the packs. */
  contentHash: string
  versions: RuleVersions
  draw(plan: DrawPlan): Promise<Drawn>
}

export interface ReviewOptions extends Pick<DrawPlan, 'types' | 'withSamples'> {
  minPrecision: number
  /** Works whose tags are to be looked up, as a sheet names them. */
  works?: readonly string[]
  /** Counts as `approve --keep-right` would. */
  keepRight?: boolean
}

/** One tag to judge, and the rule that it is shown for: none, for one that a reviewer added. */
export interface Question extends WorkTag {
  key: string
  rule: string
  sample(): Sample
}

/** What a policy wants drawn from the run. */
export type SamplesPlan = Pick<DrawPlan, 'ofEachRule' | 'uniform' | 'otherUniform' | 'byRule'>

/**
 * The review of one run: its verdicts, its decisions and its most-read works, all kept in the logbook. The page, the
 * sheets and `approve` go through it. A subclass is a policy: what to ask next, and which rules that approves.
 */
export abstract class Review<Options extends ReviewOptions = ReviewOptions> {
  drawn: DrawnType[] = []
  /** By key: the most-read works, those with added tags, and those that a sheet names, where the run has them. */
  works: ReadonlyMap<string, DrawnWork> = new Map()
  private tagsByWork = new Map<string, DrawnTag[]>()
  /** What the last reading of the run depended on. */
  private readFor: string | undefined
  private standing: {revision: number; decisions: Decisions; mostRead: ReadonlySet<string>} | undefined

  protected constructor(
    protected readonly source: ReviewSource,
    readonly logbook: Logbook,
    readonly options: Options,
  ) {}

  /** The types or the rules, each of which has samples of its own. */
  abstract get queues(): string[]

  /** What can be judged next, and how many of those are likely to be needed. Ask only to show them. */
  abstract next(queue: string): Promise<{questions: Question[]; needed: number}>

  /** The tags of this run that have a verdict, oldest first. */
  abstract judged(queue: string): Question[]

  /** Whether a verdict on this tag would count toward a sample as it now is. */
  abstract isDrawn(tag: WorkTag): boolean

  abstract isDone(): boolean

  protected abstract ruleTerms(): RuleTerms

  protected abstract samplesPlan(): SamplesPlan

  /** Notes what follows from an entry that was just added. */
  protected abstract afterChange(entry: LogbookEntry): Promise<void> | void

  get decisions(): Decisions {
    return this.current().decisions
  }

  /** Their keys. */
  get mostRead(): ReadonlySet<string> {
    return this.current().mostRead
  }

  /** The types in which a tag can be added. */
  get typeNames(): string[] {
    return this.logbook.user.types.names.filter((type) => this.options.types?.includes(type) ?? true)
  }

  terms(): ApprovalTerms {
    return approvalTerms(this.ruleTerms(), this.logbook, this.decisions, this.options.keepRight)
  }

  /** All of them for a work in `works`. For another, those that were drawn or judged. */
  tagsOn(work: string): readonly DrawnTag[] {
    return this.tagsByWork.get(work) ?? []
  }

  /** The tags that reviewers added to this run's works, and that it does not propose. Some may be taken off since. */
  everAdded(): LoggedVerdict[] {
    const {typeNames} = this
    const isProposed = (added: WorkTag): boolean =>
      this.tagsOn(added.work_key).some((tag) => tagName(tag) === tagName(added))
    return this.logbook
      .currentVerdicts()
      .filter((tag) => tag.added && typeNames.includes(tag.type) && this.works.has(tag.work_key) && !isProposed(tag))
  }

  /** Those of them that stand. */
  addedTags(): LoggedVerdict[] {
    return this.everAdded().filter((tag) => this.logbook.isAdded(tag))
  }

  /** Takes in what others have recorded, and reads the run again if that calls for other samples. */
  async catchUp(): Promise<void> {
    this.logbook.refresh()
    if (this.readFor !== this.planName()) await this.read(this.samplesPlan())
  }

  record(verdicts: readonly JudgedTag[], more: EntryContent = {}): Promise<LogbookEntry> {
    const screensOf = this.screensOf(verdicts)
    const kept = verdicts.map((tag) => this.logbook.kept(tag, screensOf(tag)))
    return this.change({...(kept.length > 0 && {verdicts: kept}), ...more})
  }

  /** `name` is a rule's id, or a tag as TYPE:VALUE. */
  decide(decisions: readonly ScopeDecision[]): Promise<LogbookEntry> {
    return this.change({decisions: decisions.map((one) => forLogbook(one, this.logbook, this.source.versions))})
  }

  /** Takes back one entry of this reviewer's. An attempt stays on record. */
  async undo(id: string): Promise<void> {
    const {run, reviewer} = this.logbook.user
    const entry = this.logbook.having('id').find((one) => one.id === id && one.run === run && one.by === reviewer)
    if (!entry || entry.from_sheet || !(entry.verdicts ?? entry.looked_at ?? decisionsIn(entry)[0]))
      throw new UsageError('That was taken back already, or is not yours to take back.')
    await this.change({undo: id})
  }

  /** The rules in whose screens each of these verdicts counts. */
  protected screensOf(_verdicts: readonly JudgedTag[]): (tag: WorkTag) => string[] | undefined {
    return () => undefined
  }

  protected async change(content: EntryContent): Promise<LogbookEntry> {
    const [entry] = this.logbook.add(content)
    await this.catchUp()
    await this.afterChange(entry!)
    return entry!
  }

  /** Changes whenever the run must be read again. */
  protected planName(): string {
    return digestOf([...this.decisions.tags.keys()], mostReadIn(this.logbook)?.id)
  }

  protected async read(samples: SamplesPlan): Promise<Drawn> {
    const {logbook} = this
    const {types, withSamples, works = []} = this.options
    const [name, judged] = [this.planName(), logbook.everJudged()]
    const wanted = new Map<number, string[]>()
    for (const {work_key: key, type} of judged)
      wanted.set(workNumber(key), [...(wanted.get(workNumber(key)) ?? []), type])
    // An audit may have begun with an earlier choice of most-read works.
    const whole = [
      ...logbook.having('readers').flatMap(({readers}) => readers.works),
      ...judged.filter(({key}) => logbook.currentVerdict(key)?.added),
    ]
    for (const key of [...works, ...whole.map((work) => work.work_key)]) wanted.set(workNumber(key), [])

    const droppedTags = new Set(this.decisions.tags.keys())
    const drawn = await this.source.draw({...samples, types, withSamples, wanted, droppedTags})
    this.drawn = drawn.types
    this.works = new Map(drawn.works.map((work) => [work.work_key, work]))
    this.tagsByWork = new Map()
    for (const {tags, dropped} of drawn.types)
      for (const tag of [...tags.values(), ...dropped])
        this.tagsByWork.set(tag.work_key, [...this.tagsOn(tag.work_key), tag])
    this.readFor = name
    return drawn
  }

  private current(): NonNullable<Review['standing']> {
    const revision = this.logbook.revisionOf('')
    if (this.standing?.revision !== revision) {
      const mostRead = new Set(mostReadIn(this.logbook)?.readers.works.map(({work_key: key}) => key))
      this.standing = {revision, decisions: standingDecisions(this.logbook, this.source.versions), mostRead}
    }
    return this.standing
  }
}
