import {createHash} from 'node:crypto'

import type {ProposalSet} from '../proposals/proposal-set.js'
import {readProposals} from '../proposals/reader.js'
import {ruleIdOf} from '../proposals/rule-id.js'

/** The fewest samples that, all right, put a rule's precision above 95% with 95% confidence. */
export const DEFAULT_SAMPLE_SIZE = 59
export const DEFAULT_SEED = 1

export interface SampleOptions {
  size?: number
  seed?: number
}

/** One tag that one rule proposes for one work. */
export interface Sample {
  work_key: string
  title: string
  type: string
  value: string
  /** The snapshot's `subjects`. */
  subjects: string[]
  /** What the rule cites for this tag. */
  evidence: {subject: string; field: string}[]
}

export interface RuleSamples {
  id: string
  pack: string
  type: string
  description?: string
  /** The pack's mapping version, or its version where the proposals give none. */
  mapping_version: string
  /** How many (work, value) pairs the rule proposes. */
  count: number
  /** In the order of the draw, so that any first part of them is a random sample too. */
  samples: Sample[]
}

/** Each rule's proposals with the smallest hashes, which no order of files or shards can change. Largest rule first. */
export async function drawSamples(
  set: ProposalSet,
  {size = DEFAULT_SAMPLE_SIZE, seed = DEFAULT_SEED}: SampleOptions = {},
): Promise<RuleSamples[]> {
  const declared = set.runs.flatMap(({manifest}) => manifest.packs.flatMap((pack) => pack.rules))
  const rules = new Map<string, Omit<RuleSamples, 'samples'> & {drawn: [string, Sample][]}>()
  for await (const {proposal} of readProposals(set)) {
    const {work_key, title, source_snapshot: snapshot} = proposal.work
    const seen = new Map<string, Sample>()
    for (const evidence of proposal.evidence.matched_subjects) {
      const {output_type: type, value, raw, field = 'subjects', rule_pack: pack} = evidence
      if (!Object.hasOwn(proposal.proposals, type) || !proposal.proposals[type]!.includes(value)) continue
      const id = ruleIdOf(evidence)
      const identity = [seed, id, work_key, value].join('\n')
      if (!seen.has(identity)) {
        const sample = {work_key, title, type, value, subjects: snapshot.subjects, evidence: []}
        seen.set(identity, sample)
        if (!rules.has(id)) {
          const stamp = proposal.run.enabled_rule_packs.find(({name}) => name === pack)
          const mapping_version = stamp?.mapping_version ?? stamp?.version ?? ''
          const description = declared.find((rule) => rule.id === id)?.description
          rules.set(id, {id, pack, type, description, mapping_version, count: 0, drawn: []})
        }
        const rule = rules.get(id)!
        rule.count++
        const rank = createHash('md5').update(identity).digest('hex')
        if (rule.drawn.length < size || rank < rule.drawn.at(-1)![0]) {
          rule.drawn.push([rank, sample])
          rule.drawn.sort(([a], [b]) => (a < b ? -1 : 1)).splice(size)
        }
      }
      seen.get(identity)!.evidence.push({subject: raw, field})
    }
  }
  return [...rules.values()]
    .map(({drawn, ...rule}) => ({...rule, samples: drawn.map(([, sample]) => sample)}))
    .sort((a, b) => b.count - a.count || (a.id < b.id ? -1 : 1))
}
