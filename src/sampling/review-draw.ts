// Takes all that a review needs from a run, in one reading.
import {workKey} from '../core/work-key.js'
import type {Monitor} from '../messages/monitor.js'
import {hitsOf, type Outline} from '../proposals/read/outline.js'
import type {ProposalSet} from '../proposals/read/proposal-set.js'
import {scan} from '../proposals/read/scan.js'
import type {ScanJob} from '../proposals/read/scan-thread.js'
import {restore} from '../proposals/read/stored-text.js'
import {type Draw, type RuleDrawPlan, RuleSampler, samplesFrom} from './rule-sampler.js'
import {packSample, type RuleSamples, type SampleEvidence} from './samples.js'
import {type DrawnType, joinTypes, type TypeDrawPlan, type TypePart, TypeSampler} from './type-sampler.js'

export interface DrawPlan extends TypeDrawPlan {
  /** For a review by rule. */
  byRule?: RuleDrawPlan
}

/** A work of which all was wanted, whether it has tags or not. */
export interface DrawnWork {
  work_key: string
  /** For `unpackSample`. */
  packed: string
  withheld: (SampleEvidence & {type: string; value: string; reason: string})[]
}

export interface Drawn {
  types: DrawnType[]
  works: DrawnWork[]
  /** Largest first. Empty unless the plan has `byRule`. */
  rules: RuleSamples[]
}

interface Part {
  types: TypePart[]
  works: DrawnWork[]
  rules: Draw[]
}

function wholeWork(outline: Outline): DrawnWork {
  return {
    work_key: workKey(outline.workNumber),
    packed: packSample(outline, []),
    withheld: outline.withheld.map(({subject, attribution: {tag, field, reason}}) => {
      return {type: tag.type.name, value: tag.value, reason, subject: restore(subject), field: restore(field)}
    }),
  }
}

const job: ScanJob<DrawPlan, Part> = {
  url: import.meta.url,
  mostThreads: 4,
  start(plan) {
    const [types, rules] = [new TypeSampler(plan), plan.byRule && new RuleSampler(plan.byRule)]
    const works: DrawnWork[] = []
    return {
      add({outline, header}): void {
        types.add(outline)
        rules?.add(outline, hitsOf(outline), header)
        if (plan.wanted.get(outline.workNumber)?.length === 0) works.push(wholeWork(outline))
      },
      finish: () => ({types: types.parts, works, rules: rules?.draws ?? []}),
    }
  },
}
export default job

export async function drawForReview(set: ProposalSet, plan: DrawPlan, monitor: Monitor): Promise<Drawn> {
  const parts = await scan(set, job, plan, monitor)
  const [types, rules] = [parts.flatMap((part) => part.types), parts.flatMap((part) => part.rules)]
  return {
    types: joinTypes(types, plan),
    works: parts.flatMap((part) => part.works),
    rules: [...samplesFrom(rules, plan.byRule?.size ?? 0, set)].filter(({type}) => plan.types?.includes(type) ?? true),
  }
}
