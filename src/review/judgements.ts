import type {RuleDecision, SampleVerdict, Verdicts} from '../schemas/generated/verdicts.js'

export type Verdict = SampleVerdict['verdict']
export type Entry = Verdicts['entries'][number]
/** One tag that one rule proposes for one work. */
export type Claim = Pick<SampleVerdict, 'rule_id' | 'work_key' | 'type' | 'value'>

const WORST_FIRST: readonly Verdict[] = ['wrong', 'unsure', 'right']

function keyOf({rule_id: rule, work_key: work, type, value}: Claim): string {
  return JSON.stringify([rule, work, type, value])
}

/** The verdicts and decisions that stand. */
export class Judgements {
  private readonly verdicts = new Map<string, Claim & {verdict: Verdict}>()
  private readonly decisions = new Map<string, RuleDecision>()

  constructor(entries: readonly Entry[] = []) {
    for (const entry of entries) {
      if ('verdict' in entry) this.verdicts.set(keyOf(entry), entry)
      else if (entry.decision === 'withdrawn') this.decisions.delete(entry.rule_id)
      else this.decisions.set(entry.rule_id, entry)
    }
  }

  verdictOn(claim: Claim): Verdict | undefined {
    return this.verdicts.get(keyOf(claim))?.verdict
  }

  decisionOn(ruleId: string): RuleDecision | undefined {
    return this.decisions.get(ruleId)
  }

  /** Where two reviewers differ, the worse verdict stands. */
  addSecondOpinion(claim: Claim, verdict: Verdict): void {
    const first = this.verdictOn(claim)
    if (first && WORST_FIRST.indexOf(first) < WORST_FIRST.indexOf(verdict)) return
    this.verdicts.set(keyOf(claim), {...claim, verdict})
  }

  timesMarkedWrong(ruleId: string): number {
    return [...this.verdicts.values()].filter((claim) => claim.rule_id === ruleId && claim.verdict === 'wrong').length
  }

  /** By work key. A tag that is wrong on a work is so whichever rule proposes it. */
  wrongTags(): Map<string, Claim[]> {
    const byWork = new Map<string, Claim[]>()
    for (const claim of this.verdicts.values()) {
      if (claim.verdict === 'wrong') byWork.set(claim.work_key, [...(byWork.get(claim.work_key) ?? []), claim])
    }
    return byWork
  }
}
