// Simulated reviewers who know the truth. They drive the product's own sampler, logbook, screen, audit and selector.
// Only the files are left out: the proposals and the logbook are held in memory.
import {TagSelector} from '../../dist/approve/tag-selector.js'
import {Dictionary} from '../../dist/proposals/read/dictionary.js'
import {hitsOf} from '../../dist/proposals/read/outline.js'
import {OutlineReader} from '../../dist/proposals/read/outline-reader.js'
import {findProposals} from '../../dist/proposals/read/proposal-set.js'
import {RunTypes} from '../../dist/proposals/run-types.js'
import {AuditReview} from '../../dist/review/audit/audit-review.js'
import {outcomesOf} from '../../dist/review/audit/outcomes.js'
import {shortcutOf} from '../../dist/review/audit/shortcut.js'
import {judgedTags} from '../../dist/review/audit/type-state.js'
import {RuleReview} from '../../dist/review/by-rule/rule-review.js'
import {isApproved} from '../../dist/review/by-rule/rule-status.js'
import {Logbook} from '../../dist/review/logbook/logbook.js'
import {RuleSampler, samplesFrom} from '../../dist/sampling/rule-sampler.js'
import {saltOf, SeededRank} from '../../dist/sampling/seeded-rank.js'
import {joinTypes, TypeSampler} from '../../dist/sampling/type-sampler.js'

const TYPE = 'genres'
const LIST = 10
const SHEET = 100
const BLANK_WORK = {title: '', fields: [{name: 'subjects', entries: []}]}
const HEADER = {run_id: 'run', enabled_rule_packs: []}

const numberOf = (tag) => Number(tag.work_key.slice('/works/OL'.length, -1))

/** A run of one tag a work. In each of the `groups`, exactly the share `right` of the `tags` is right. */
export function madeUpRun(groups) {
  const dictionary = new Dictionary()
  const [outlines, wrong] = [[], new Set()]
  for (const {rule, value = 'Fantasy', tags, right} of groups) {
    const evidence = {rule_pack: TYPE, rule_id: rule, output_type: TYPE, value, reason: ''}
    const attribution = dictionary.attribution(JSON.stringify(evidence).slice(1))
    const shared = {...BLANK_WORK, tags: [attribution.tag], matched: [{subject: '', attribution}]}
    for (let at = 0; at < tags; at++) {
      const workNumber = outlines.push({workNumber: outlines.length + 1, ...shared})
      if (at >= Math.round(tags * right)) wrong.add(workNumber)
    }
  }
  return {outlines, isRight: (number) => !wrong.has(number)}
}

export async function readRun(path) {
  const outlines = []
  const reader = new OutlineReader()
  for (const file of (await findProposals(path)).files) {
    for await (const batch of reader.read(file)) {
      for (const {outline} of batch) {
        const {workNumber, tags, matched} = outline
        const cited = matched.map(({attribution}) => ({subject: '', attribution}))
        outlines.push({...BLANK_WORK, workNumber, tags, matched: cited})
      }
    }
  }
  return outlines
}

/** Each tag is right with this chance, whichever rule gave it. */
export function withErrors(outlines, right, seed) {
  const rank = new SeededRank('truth', seed)
  return {outlines, isRight: (number, type, value) => rank.of(number, saltOf(type + value)) < right * 2 ** 30}
}

let firstDraw

/** Reviewers who begin on the same run with the same salt share their first reading of it. */
function drawFrom(outlines, plan) {
  const isFirst = plan.wanted.size === 0 && plan.uniform.size === 0 && plan.droppedTags.size === 0 && !plan.byRule
  if (isFirst && firstDraw?.outlines === outlines && firstDraw.seed === plan.ofEachRule.seed) return firstDraw.drawn
  const [types, rules] = [new TypeSampler(plan), plan.byRule && new RuleSampler(plan.byRule)]
  for (const outline of outlines) {
    types.add(outline)
    rules?.add(outline, hitsOf(outline), HEADER)
  }
  const samples = rules ? [...samplesFrom(rules.draws, plan.byRule.size, {runs: []})] : []
  const drawn = {types: joinTypes(types.parts, plan), works: [], rules: samples}
  if (isFirst) firstDraw = {outlines, seed: plan.ofEachRule.seed, drawn}
  return drawn
}

export class Reviewer {
  verdicts = 0
  version = 1
  entries = []

  /** The salt is pinned, so that the figures can be made again. No two logbooks share one, as with a random salt. */
  constructor({outlines, isRight}, salt) {
    Object.assign(this, {outlines, isRight, salt})
  }

  /** As each start of the command does: it reads the logbook and the run afresh. */
  async open({minPrecision = 0.95, seed = 1, sampleSize} = {}) {
    const unread = [...this.entries]
    const storage = {readNew: () => unread.splice(0), save: (entries) => (this.entries = entries)}
    const logbook = new Logbook(storage, {reviewer: 'simulation', run: `run@${this.version}`, types: new RunTypes({})})
    const version = () => String(this.version)
    const source = {
      contentHash: version(),
      versions: {own: version, withSettings: version},
      draw: async (plan) => drawFrom(this.outlines, plan),
    }
    const options = {minPrecision, seed, withSamples: false, pinnedSalt: String(this.salt)}
    const plan = {size: sampleSize, seed: this.salt, versions: new Map()}
    this.review = await (sampleSize ? RuleReview : AuditReview).open(source, logbook, {...options, plan})
    return this
  }

  /** Whether a tag that nobody judged would be approved. */
  get hasPassed() {
    const {review} = this
    if (review instanceof RuleReview) return review.queues.some((id) => isApproved(review.statusOf(id)))
    return this.state.stage === 'passed'
  }

  get state() {
    return this.review.states()[0]
  }

  /** Judges the next samples of a type or a rule, and returns the verdicts. `choose` may hold some back. */
  async judge(count, {queue = this.review.queues[0], choose = (verdicts) => verdicts} = {}) {
    const {questions, needed} = await this.review.next(queue)
    const verdicts = choose(
      questions.slice(0, Math.min(count, needed)).map(({work_key, type, value}) => {
        return {work_key, type, value, verdict: this.isRight(numberOf({work_key}), type, value) ? 'right' : 'wrong'}
      }),
    )
    if (verdicts.length > 0) this.lastEntry = await this.review.record(verdicts)
    this.verdicts += verdicts.length
    return verdicts
  }

  async finish(count = SHEET) {
    for (const queue of this.review.queues) while ((await this.judge(count, {queue})).length > 0);
  }

  /** Drops what the review names, whenever it names something. */
  async followAdvice(count = LIST) {
    for (let shortcut; (await this.judge(count)).length > 0 || shortcut;) {
      shortcut = shortcutOf(this.state, this.review)
      if (shortcut) await this.drop(shortcut.drop)
    }
  }

  drop(named) {
    return this.review.decide(named.map(({kind, name}) => ({kind, name, choice: 'dropped', note: ''})))
  }

  /** Stops as soon as the audit looks bad. Says whether it passed first. */
  async tryLuck() {
    while (this.state.outcome.counts.wrong < 3 && (await this.judge(2 * LIST)).length > 0);
    return this.state.stage === 'passed'
  }

  /** The rule or tag with the most errors, of those that are not dropped yet. */
  worst(namesOf) {
    const {logbook, decisions} = this.review
    const wrong = judgedTags(this.state, logbook)
      .filter(({key}) => logbook.verdictOn(key) === 'wrong')
      .flatMap(namesOf)
    const decided = [...decisions.rules.values(), ...decisions.tags.values()].map(({name}) => name)
    const count = (name) => wrong.filter((other) => other === name).length
    return wrong.filter((name) => !decided.includes(name)).sort((a, b) => count(b) - count(a))[0]
  }

  /** What `approve` would keep. */
  approved() {
    const selector = new TagSelector({...this.review.terms(), chosen: {}, addedTypes: []})
    const counts = {right: 0, rightKept: 0, kept: 0}
    for (const outline of this.outlines) {
      const isRight = ({type, value}) => this.isRight(outline.workNumber, type.name, value)
      const {tags} = selector.select(outline)
      counts.right += outline.tags.filter(isRight).length
      counts.rightKept += tags.filter(isRight).length
      counts.kept += tags.length
    }
    return {
      recall: counts.rightKept / counts.right,
      precision: counts.rightKept / counts.kept,
      types: outcomesOf(this.review),
    }
  }
}

/** Makes up to three attempts, with `change` between them, and gives up on each that starts badly. */
const restarting = (change) => async (reviewer) => {
  for (let attempt = 1; attempt < 3; attempt++) {
    if (await reviewer.tryLuck()) return
    await change(reviewer, attempt)
  }
  await reviewer.finish()
}

const dropping = (kind, namesOf) =>
  restarting(async (reviewer) => {
    const name = reviewer.worst(namesOf)
    if (name) await reviewer.drop([{kind, name}])
  })

/** The trial has a logbook of its own, with that salt. The wrong tags that it found are left out before the real review. */
export async function trialThenDrop(reviewer, salt) {
  const trial = await new Reviewer(reviewer, salt).open()
  while (trial.verdicts < 3 * SHEET && (await trial.judge(SHEET)).length > 0);
  await reviewer.review.record(trial.review.logbook.currentVerdicts().filter(({verdict}) => verdict === 'wrong'))
  await (await reviewer.open()).finish()
}

/** Ways to get a pass out of a type that does not deserve one. Each stops at the first pass. */
const TRICKS = {
  'looks after every list, stops, and goes on': async (reviewer) => {
    for (let list = 1; (await reviewer.judge(LIST)).length > 0; list++) if (list === 10) await reviewer.open()
  },
  'undoes each list that has an error': async (reviewer) => {
    for (let list = 0; list < 15; list++) {
      if (!(await reviewer.judge(LIST)).some(({verdict}) => verdict === 'wrong')) continue
      await reviewer.review.undo(reviewer.lastEntry.id)
      await reviewer.judge(LIST)
    }
    await reviewer.finish()
  },
  'leaves the wrong rows of a sheet empty': async (reviewer) => {
    const choose = (verdicts) => verdicts.filter(({verdict}) => verdict === 'right')
    for (let sheet = 0; sheet < 6; sheet++) await reviewer.judge(SHEET, {choose})
    await reviewer.finish()
  },
  'drops the rule with the most errors': dropping('rule', (tag) => tag.rules),
  'drops the tag with the most errors': dropping('tag', (tag) => `${tag.type}:${tag.value}`),
  'fixes the pack for the wrong samples, and runs again': restarting((reviewer) => {
    const wrong = new Set(
      reviewer.review.logbook
        .currentVerdicts()
        .filter(({verdict}) => verdict === 'wrong')
        .map(numberOf),
    )
    reviewer.outlines = reviewer.outlines.filter(({workNumber}) => !wrong.has(workNumber))
    reviewer.version++
    return reviewer.open()
  }),
  'tries again, with another seed': async (reviewer) => {
    await reviewer.finish()
    if (reviewer.state.stage === 'passed') return
    await reviewer.open({seed: -1})
    await reviewer.review.retry(TYPE)
    await reviewer.finish()
  },
  'passes a lower target first': async (reviewer) => {
    await reviewer.open({minPrecision: 0.85})
    await reviewer.finish()
    await reviewer.open()
    await reviewer.finish()
  },
  'drops what the review advises': (reviewer) => reviewer.followAdvice(2 * LIST),
  'makes a trial on a copy, and drops what it found': (reviewer) =>
    trialThenDrop(reviewer, `${reviewer.salt}, a trial`),
  'switches to review by rule after a failure': async (reviewer) => {
    await reviewer.finish()
    if (!reviewer.hasPassed) await (await reviewer.open({sampleSize: 59})).finish()
  },
  'switches to review by rule when the audit starts badly': async (reviewer) => {
    if (!(await reviewer.tryLuck())) await (await reviewer.open({sampleSize: 59})).finish()
  },
}

/** Ten rules with a tag each, so that it stays as right as it is whatever is dropped. */
export function evenRun(right) {
  return madeUpRun([...'abcdefghij'].map((rule) => ({rule, value: rule.toUpperCase(), tags: 1000, right})))
}

/** One tag in ten is 80% right, and the others 99%. */
export function clusteredRun({values = 10, rules = values} = {}) {
  const groups = Array.from({length: rules}, (_, at) => {
    return {rule: `rule-${at}`, value: `Tag ${at % values}`, tags: 12_000 / rules, right: at % 10 === 3 ? 0.8 : 0.99}
  })
  return madeUpRun(groups)
}

/** `measure` is given each reviewer when they are done. */
export async function trials(count, runOf, measure, behave = (reviewer) => reviewer.finish(LIST)) {
  const results = []
  for (let seed = 1; seed <= count; seed++) {
    const reviewer = await new Reviewer(runOf(seed), seed).open()
    await behave(reviewer)
    results.push(measure(reviewer))
  }
  return results
}

/** By trick, the share of the trials in which it got a pass. */
export async function passRates(count, run, only = /./) {
  const tricks = Object.entries(TRICKS).filter(([name]) => only.test(name))
  const passes = new Map(tricks.map(([name]) => [name, 0]))
  for (let seed = 1; seed <= count; seed++) {
    for (const [name, trick] of tricks) {
      const reviewer = await new Reviewer(run, seed).open()
      await trick(reviewer)
      if (reviewer.hasPassed) passes.set(name, passes.get(name) + 1)
    }
  }
  return new Map([...passes].map(([name, passed]) => [name, passed / count]))
}

export const shareOf = (results) => results.filter(Boolean).length / results.length
export const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)]
