import {randomUUID} from 'node:crypto'

import {UsageError} from '../../errors.js'
import {didYouMean} from '../../messages/suggestion.js'
import {DEFAULT_MIN_PRECISION, DEFAULT_SEED} from '../../sampling/defaults.js'
import {keyOf, unpackSample, type WorkTag} from '../../sampling/samples.js'
import {digestOf} from '../../sampling/seeded-rank.js'
import type {DrawnTag, DrawnType, UniformDraw} from '../../sampling/type-sampler.js'
import type {AuditOpening, LogbookEntry} from '../../schemas/generated/logbook.js'
import type {RuleFate, RuleTerms, TypeTerms} from '../fate.js'
import {decisionsIn} from '../logbook/decisions.js'
import type {EntryContent, Logbook} from '../logbook/logbook.js'
import {countVerdicts, type JudgedTag} from '../logbook/verdict.js'
import {mostReadIn} from '../most-read/choice.js'
import {type Question, Review, type ReviewOptions, type ReviewSource, type SamplesPlan} from '../review.js'
import {auditsOf} from './attempts.js'
import {LONGEST_AUDIT} from './audit.js'
import {LONGEST_SCREEN} from './screen.js'
import {setbacksOf} from './standing.js'
import {type AuditTerms, isLeftOut, judgedTags, ruleShownFor, stateOf, type TypeState} from './type-state.js'

/** Room for the tags of rules that the screen will leave out, so that the audit can start without another reading. */
const SPARE_DRAWS = 800
/** Room for samples that turn out to have a verdict already. */
const SPARE_SCREEN_SAMPLES = 8
/** An audit near its end gets a few samples to spare, as another sheet costs more than they do. */
const FEWEST_ASKED = 10

export interface AuditOptions extends ReviewOptions {
  seed?: number
  /** Stands in for the random salt, in tests and benchmarks. */
  pinnedSalt?: string
}

/** `isPassed` may differ from the state's, to count what a pass would keep. */
export function termsAfter({stage, rules}: TypeState, isPassed = stage === 'passed'): TypeTerms {
  const fates = rules
    .filter(isLeftOut)
    .map(({id, status}): [string, RuleFate] => [id, status === 'poor' ? 'rule_poor' : 'rule_dropped'])
  const isDecided = isPassed || stage === 'failed'
  return {rules: new Map(fates), otherRules: isPassed ? 'kept' : 'rule_not_approved', isDecided, isAudited: true}
}

/** The usual policy: screen each rule, and then audit each type. */
export class AuditReview extends Review<AuditOptions> {
  private readonly known = new WeakMap<DrawnType, {revision: number; state: TypeState}>()
  /**
   * Each screen and audit that this process begins is drawn with it. A salt that stayed in the logbook would let a
   * trial on a copy foresee the next audit.
   */
  private readonly salt = this.options.pinnedSalt ?? randomUUID()
  private readonly screenSalt = digestOf('screen', this.salt)

  static async open(source: ReviewSource, logbook: Logbook, options: AuditOptions): Promise<AuditReview> {
    const review = new AuditReview(source, logbook, options)
    await review.catchUp()
    return review
  }

  /** The seed that the review of this run began with, or else the one that was asked for. */
  get seed(): number {
    return this.start?.seed ?? this.options.seed ?? DEFAULT_SEED
  }

  get queues(): string[] {
    return this.drawn.map(({type}) => type)
  }

  states(): TypeState[] {
    return this.queues.map((type) => this.state(type))
  }

  state(type: string): TypeState {
    const drawn = this.drawn.find((one) => one.type === type)
    if (!drawn) throw new UsageError(`The run has no tags of "${type}" to review.${didYouMean(type, this.queues)}`)
    const revision = this.logbook.revisionOf(type)
    const known = this.known.get(drawn)
    if (known?.revision === revision) return known.state
    const state = stateOf(drawn, this.auditTerms())
    this.known.set(drawn, {revision, state})
    return state
  }

  isDone(): boolean {
    return this.states().every(({stage}) => stage === 'passed' || stage === 'failed')
  }

  override async catchUp(): Promise<void> {
    await super.catchUp()
    while (this.states().some(({opened, draws}) => opened && !draws))
      await this.read(this.samplesPlan(this.states().map(({opening}) => opening)))
  }

  /** Asking puts the attempt on record, as a sample that was seen can shape the rules. */
  async next(type: string): Promise<{questions: Question[]; needed: number}> {
    if (['passed', 'failed'].includes(this.state(type).stage)) return {questions: [], needed: 0}
    if (!this.start)
      await this.change({start: {seed: this.seed, min_precision: this.options.minPrecision, salt: this.screenSalt}})
    const {stage, opened, opening} = this.state(type)
    if (stage === 'audit' && !opened) await this.begin(opening)
    const state = this.state(type)
    return {questions: state.pending.map((tag) => questionOn(tag, state)), needed: Math.max(FEWEST_ASKED, state.left)}
  }

  judged(type: string): Question[] {
    const state = this.state(type)
    return judgedTags(state, this.logbook).map((tag) => questionOn(tag, state))
  }

  isDrawn(tag: WorkTag): boolean {
    // A type outside --type was not read, and nothing is known against it.
    if (!this.queues.includes(tag.type)) return true
    const {pending, opened, draws = []} = this.state(tag.type)
    const key = keyOf(tag)
    return [pending, opened ? draws : []].some((tags) => tags.some((one) => one.key === key))
  }

  /** Begins a new attempt at a type that failed, on other tags and with less of the risk to spend. */
  async retry(type: string): Promise<void> {
    const {stage, opening, tags} = this.state(type)
    if (stage !== 'failed') throw new UsageError(`Only a type that failed can be tried again, and ${type} has not.`)
    if (tags === 0) throw new UsageError(`Every rule of ${type} was left out. Restore one, or fix the pack.`)
    await this.begin({...opening, seed: this.nextSeed(type), readers: mostReadIn(this.logbook)?.id})
  }

  /** Puts on record how each audit stands, where that has changed. */
  noteProgress(): void {
    const noted = this.logbook.having('progress')
    const changes = this.states().flatMap(({opened, stage, outcome: {counts, bound}}) => {
      if (!opened || stage === 'screen') return []
      const progress = {audit: opened.id, stage, ...counts, bound, min_precision: this.options.minPrecision}
      const last = noted.findLast((entry) => entry.progress.audit === opened.id)
      return JSON.stringify(last?.progress) === JSON.stringify(progress) ? [] : {progress}
    })
    this.logbook.add(...changes, ...this.states().flatMap((state) => this.newFailure(state)))
  }

  protected afterChange(): void {
    this.noteProgress()
  }

  protected ruleTerms(): RuleTerms {
    const types = new Map(this.states().map((state) => [state.type, termsAfter(state)]))
    return {types, otherTypes: {rules: new Map(), otherRules: 'rule_not_approved'}}
  }

  protected override screensOf(verdicts: readonly JudgedTag[]): (tag: WorkTag) => string[] | undefined {
    const screens = new Map<string, string[]>()
    for (const type of this.queues.filter((one) => verdicts.some((verdict) => verdict.type === one))) {
      for (const {id, needed} of this.state(type).rules)
        for (const {key} of needed) screens.set(key, [...(screens.get(key) ?? []), this.versioned(id)])
    }
    return (tag) => screens.get(keyOf(tag))
  }

  protected override planName(): string {
    return super.planName() + this.screenSeed
  }

  protected samplesPlan(audits = this.likelyAudits()): SamplesPlan {
    const {logbook} = this
    // Neither the tags that have a verdict nor those on the most-read works are drawn.
    const sizeFor = (type: string): number =>
      LONGEST_AUDIT +
      SPARE_DRAWS +
      logbook.everJudged().filter((tag) => tag.type === type).length +
      this.passedOver(type)
    const uniform = new Map<string, UniformDraw[]>()
    for (const {type, seed, without} of audits)
      uniform.set(type, [...(uniform.get(type) ?? []), {seed, without, size: sizeFor(type)}])
    return {
      ofEachRule: {seed: this.screenSeed, size: LONGEST_SCREEN + SPARE_SCREEN_SAMPLES},
      uniform,
      // No audit of them is on record, so their seeds are alike.
      otherUniform: [{seed: this.nextSeed(''), without: [], size: sizeFor('')}],
    }
  }

  /** A type of which a reviewer dropped everything has not failed by its verdicts. */
  private newFailure(state: TypeState): EntryContent[] {
    const {type, stage, opened, tags, rules} = state
    const {logbook, options} = this
    if (stage !== 'failed' || opened || (tags === 0 && !rules.some(({status}) => status === 'poor'))) return []
    const verdicts = countVerdicts(judgedTags(state, logbook).map(({key}) => logbook.verdictOn(key)))
    const isKnown = setbacksOf(type, logbook, options.minPrecision).some(
      ({failure, run}) => failure && run === logbook.user.run,
    )
    const isUsualTarget = options.minPrecision <= (this.start?.min_precision ?? DEFAULT_MIN_PRECISION)
    return isUsualTarget && !isKnown ? [{failure: {type, verdicts}}] : []
  }

  /** How many tags on most-read works the last reading found. A draw that they left too short is made again. */
  private passedOver(type: string): number {
    return [...this.works.keys()].flatMap((work) => this.tagsOn(work)).filter((tag) => tag.type === type).length
  }

  private begin(opening: AuditOpening): Promise<LogbookEntry> {
    return this.change({audit: {...opening, pinned_salt: this.options.pinnedSalt === undefined ? undefined : true}})
  }

  private get start(): LogbookEntry['start'] {
    return this.logbook.entries.find(({start, run}) => start && run === this.logbook.user.run)?.start
  }

  /** A review that began in format 1.0 has no salt, and keeps its samples. */
  private get screenSeed(): string {
    const {salt} = this.start ?? {salt: this.screenSalt}
    return digestOf('screen', this.seed, this.source.contentHash, ...(salt === undefined ? [] : [salt]))
  }

  private nextSeed(type: string): string {
    return digestOf('audit', this.seed, this.source.contentHash, auditsOf(this.logbook, type).length, this.salt)
  }

  private versioned(ruleId: string): string {
    return `${ruleId}@${this.source.versions.withSettings(ruleId)}`
  }

  private auditTerms(): AuditTerms {
    const {logbook, decisions, mostRead} = this
    const {minPrecision} = this.options
    return {
      logbook,
      minPrecision,
      screenPrecision: this.start?.min_precision ?? minPrecision,
      decisions,
      mostRead,
      versioned: (id) => this.versioned(id),
      nextSeed: (type) => this.nextSeed(type),
    }
  }

  /** Which audit holds is known only once the run is read. It is nearly always a type's last, or its next. */
  private likelyAudits(): Omit<AuditOpening, 'scope'>[] {
    const {logbook} = this
    const last = new Map(logbook.having('audit').map((entry) => [entry.audit.type, entry]))
    const decidedAt = logbook.entries.findLast((entry) => decisionsIn(entry).length > 0)?.at ?? ''
    return [...last].flatMap(([type, {audit, run, at}]) =>
      run !== logbook.user.run || decidedAt > at ? [audit, {type, seed: this.nextSeed(type), without: []}] : audit,
    )
  }
}

function questionOn(tag: DrawnTag, state: TypeState): Question {
  const {key, work_key, type, value} = tag
  return {
    key,
    work_key,
    type,
    value,
    // Thousands may be pending, and only those that are shown need these.
    get rule(): string {
      return ruleShownFor(tag, state).id
    },
    sample: () => unpackSample(tag, tag.packed),
  }
}
