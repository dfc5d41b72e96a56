import {UsageError} from '../../errors.js'
import {didYouMean} from '../../messages/suggestion.js'
import type {Drawn} from '../../sampling/review-draw.js'
import type {RuleDrawPlan} from '../../sampling/rule-sampler.js'
import {keyOf, type RuleSamples, type WorkTag} from '../../sampling/samples.js'
import {digestOf} from '../../sampling/seeded-rank.js'
import type {Estimate, RuleAttempt, StandingAudit} from '../../schemas/generated/approval.js'
import type {LogbookEntry} from '../../schemas/generated/logbook.js'
import type {SamplePlan} from '../../schemas/generated/verdicts.js'
import {standingAudits} from '../audit/standing.js'
import {describeStanding} from '../audit/wording.js'
import {barredTypes, type RuleTerms} from '../fate.js'
import type {Logbook} from '../logbook/logbook.js'
import {type Question, Review, type ReviewOptions, type ReviewSource, type SamplesPlan} from '../review.js'
import {
  asRuleDecision,
  estimateOf,
  fateOfRule,
  isApproved,
  isDecided,
  type RuleStatus,
  statusOf,
} from './rule-status.js'
import {describePlan} from './sample-plan.js'

export interface RuleOptions extends ReviewOptions {
  plan: RuleDrawPlan
  /** The types whose standing audits are overruled. */
  overruled?: readonly string[]
  /** Hears of each entry that the review adds. */
  onChange?: (entry: LogbookEntry, review: RuleReview) => Promise<void>
}

/** The policy of a review by rule: each rule has a sample of a fixed size, and a bound of its own. */
export class RuleReview extends Review<RuleOptions> {
  rules: ReadonlyMap<string, RuleSamples> = new Map()
  /** By key: the rules whose samples have that tag. */
  private sampledBy = new Map<string, string[]>()
  private noted = {entries: -1, attempts: new Map<string, Map<string, RuleAttempt>>(), standing: [] as StandingAudit[]}

  static async open(source: ReviewSource, logbook: Logbook, options: RuleOptions): Promise<RuleReview> {
    const review = new RuleReview(source, logbook, options)
    await review.catchUp()
    return review
  }

  get plan(): SamplePlan {
    const {size, seed} = this.options.plan
    return {size, seed}
  }

  get queues(): string[] {
    return [...this.rules.keys()]
  }

  /** Of this run's types, overruled or not. */
  get standingAudits(): StandingAudit[] {
    return this.onRecord().standing
  }

  rule(id: string): RuleSamples {
    const rule = this.rules.get(id)
    if (!rule) throw new UsageError(`The run has no rule "${id}".${didYouMean(id, this.queues)}`)
    return rule
  }

  rulesSampling(tag: WorkTag): readonly string[] {
    return this.sampledBy.get(keyOf(tag)) ?? []
  }

  next(id: string): Promise<{questions: Question[]; needed: number}> {
    const open = isDecided(this.statusOf(id))
      ? []
      : this.questionsOn(id).filter(({key}) => !this.logbook.verdictOn(key))
    return Promise.resolve({questions: open, needed: open.length})
  }

  judged(id: string): Question[] {
    return this.questionsOn(id).filter(({key}) => this.logbook.verdictOn(key))
  }

  isDrawn(tag: WorkTag): boolean {
    return this.sampledBy.has(keyOf(tag))
  }

  isDone(): boolean {
    return this.queues.every((id) => isDecided(this.statusOf(id)))
  }

  /** Only verdicts on the drawn samples count. */
  estimateOf({samples, count}: RuleSamples): Estimate {
    const {logbook, plan} = this
    // Loose files may repeat a work, which counts twice and is drawn once.
    const isWhole = count <= plan.size || samples.length < plan.size
    return estimateOf(
      samples.map((sample) => logbook.verdictOn(keyOf(sample))),
      isWhole,
    )
  }

  statusOf(id: string): RuleStatus {
    const [rule, decision] = [this.rules.get(id), this.decisions.rules.get(id)]
    const status = statusOf(
      rule && this.estimateOf(rule),
      decision && asRuleDecision(decision),
      this.options.minPrecision,
    )
    if (!rule) return status
    const earlier = this.earlierAttempts(rule)
    const audit = this.barringAudits().find(({type}) => type === rule.type)
    const bar =
      (audit && isApproved(status) && `${status.reason}, but ${describeStanding(audit)}`) ||
      (earlier.length > 0 && !status.decision && !status.estimate?.whole && this.barTo(rule, earlier))
    return {
      ...status,
      ...(bar && {status: 'failed', reason: bar}),
      ...(earlier.length > 0 && {earlier_samples: earlier}),
    }
  }

  /** Puts on record how the samples of these rules stand, so that another sample is no free retry. */
  noteAttempts(ruleIds: Iterable<string>): void {
    const attempts = [...new Set(ruleIds)].flatMap((id) => {
      const rule = this.rules.get(id)
      const attempt = rule && this.attemptOf(rule)
      return !attempt || digestOf(this.attemptsAt(id).get(attempt.sample)) === digestOf(attempt) ? [] : attempt
    })
    if (attempts.length > 0) this.logbook.add({rule_samples: attempts})
  }

  protected ruleTerms(): RuleTerms {
    const ids = [...this.rules.keys(), ...this.decisions.rules.keys()]
    const rules = new Map(ids.map((id) => [id, fateOfRule(this.statusOf(id))]))
    return {
      types: barredTypes(this.barringAudits(), this.decisions),
      otherTypes: {rules, otherRules: 'rule_not_approved'},
    }
  }

  protected samplesPlan(): SamplesPlan {
    return {ofEachRule: {seed: '', size: 1}, uniform: new Map(), otherUniform: [], byRule: this.options.plan}
  }

  protected override async read(samples: SamplesPlan): Promise<Drawn> {
    const drawn = await super.read(samples)
    this.rules = new Map(drawn.rules.map((rule) => [rule.id, rule]))
    this.sampledBy = new Map()
    for (const {id, samples: own} of drawn.rules)
      for (const sample of own) this.sampledBy.set(keyOf(sample), [...this.rulesSampling(sample), id])
    return drawn
  }

  protected async afterChange(entry: LogbookEntry): Promise<void> {
    const {verdicts = []} = entry.undo === undefined ? entry : this.logbook.entries.find(({id}) => id === entry.undo)!
    this.noteAttempts(verdicts.flatMap((tag) => this.rulesSampling(tag)))
    await this.options.onChange?.(entry, this)
  }

  private questionsOn(id: string): Question[] {
    return this.rule(id).samples.map((sample) => {
      const {work_key, type, value} = sample
      return {key: keyOf(sample), work_key, type, value, rule: id, sample: () => sample}
    })
  }

  private barringAudits(): StandingAudit[] {
    return this.standingAudits.filter(({type}) => !this.options.overruled?.includes(type))
  }

  private attemptOf(rule: RuleSamples): RuleAttempt {
    const {plan} = this
    const {wrong, unsure, lower_bound: bound} = this.estimateOf(rule)
    const [draw, sample] = [
      digestOf(plan.seed, this.options.plan.versions.get(rule.id)),
      digestOf(rule.samples.map(keyOf)),
    ]
    const version = this.source.versions.withSettings(rule.id)
    return {rule_id: rule.id, version, draw, sample, plan, not_right: wrong + unsure, bound}
  }

  private onRecord(): RuleReview['noted'] {
    const {logbook, options} = this
    if (this.noted.entries !== logbook.entries.length) {
      const attempts = new Map<string, Map<string, RuleAttempt>>()
      for (const attempt of logbook.having('rule_samples').flatMap((entry) => entry.rule_samples))
        attempts.set(
          attempt.rule_id,
          (attempts.get(attempt.rule_id) ?? new Map<string, RuleAttempt>()).set(attempt.sample, attempt),
        )
      const standing = standingAudits(logbook, options.minPrecision, true).filter(({type}) =>
        this.drawn.some((drawn) => drawn.type === type),
      )
      this.noted = {entries: logbook.entries.length, attempts, standing}
    }
    return this.noted
  }

  /** By sample, in the order in which they were begun. */
  private attemptsAt(ruleId: string): Map<string, RuleAttempt> {
    return this.onRecord().attempts.get(ruleId) ?? new Map<string, RuleAttempt>()
  }

  private earlierAttempts(rule: RuleSamples): RuleAttempt[] {
    const attempts = [...this.attemptsAt(rule.id).values()]
    const own = attempts.length > 0 && digestOf(rule.samples.map(keyOf))
    const at = attempts.findIndex(({sample}) => sample === own)
    return at === -1 ? attempts : attempts.slice(0, at)
  }

  /** Why this sample is no fresh evidence, if it is not. */
  private barTo(rule: RuleSamples, earlier: readonly RuleAttempt[]): string | undefined {
    const {version, draw, plan} = this.attemptOf(rule)
    const unpassed = earlier.filter(({bound}) => bound < this.options.minPrecision)
    const retried = unpassed.find(
      (one) => one.version === version && (one.not_right > 0 || describePlan(one.plan) !== describePlan(plan)),
    )
    if (retried)
      return `it did not pass an earlier sample (${describePlan(retried.plan)}), and has not changed. Fix it, or audit its type`
    if (!unpassed.some((one) => one.draw === draw && one.not_right > 0)) return undefined
    return 'these are the works that it was fixed for. Draw others with another --seed'
  }
}
