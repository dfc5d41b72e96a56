import {hash} from 'node:crypto'

import type {ProposalSet} from '../proposals/proposal-set.js'
import type {RunHeader} from '../schemas/generated/proposal.js'
import type {Claim, RuleEntry} from './dictionary.js'
import type {Digest} from './digest.js'
import type {Outline} from './outline.js'
import type {RuleSamples, Sample, SampleOptions} from './samples.js'

interface Drawn {
  rank: number
  workNumber: number
  type: string
  value: string
  header: RunHeader
  /** JSON, which is parsed only if the sample is still among the first at the end. */
  rest: string
}

/** One rule's samples from some of the proposals. */
export interface Draw {
  id: string
  pack: string
  type: string
  count: number
  /** Smallest rank first. */
  drawn: Drawn[]
}

/** MurmurHash3's finalizer: every bit of the input changes half of the output's. */
function mix(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b)
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35)
  return value ^ (value >>> 16)
}

function compare(a: Pick<Drawn, 'rank' | 'workNumber' | 'value'>, b: Drawn): number {
  return a.rank - b.rank || a.workNumber - b.workNumber || (a.value === b.value ? 0 : a.value < b.value ? -1 : 1)
}

function restOf({workId, title, fields, matched}: Outline, {rule, tag}: Claim): string {
  const subjects = fields[0]!.entries.map((subject) => `"${subject}"`)
  const evidence = matched
    .filter(({claim}) => claim.rule === rule && claim.tag === tag)
    .map(({subject, claim}) => `{"subject":"${subject}","field":"${claim.field}"}`)
  const json = `{"work_key":"/works/${workId}","title":"${title}","subjects":[${subjects.join()}],"evidence":[${evidence.join()}]}`
  return Buffer.from(json, 'latin1').toString()
}

/**
 * Keeps each rule's proposals with the smallest hashes, which no order of files or shards can change.
 * Stored verdicts are about these samples, so the hash is a part of their format.
 */
export class Sampler implements Digest {
  private readonly byRule = new Map<RuleEntry, Draw>()
  private readonly keys = new WeakMap<Claim, {draw: Draw; inner: number; outer: number}>()

  constructor(private readonly options: Required<SampleOptions>) {}

  add(outline: Outline, hits: readonly Claim[], header: RunHeader): void {
    const {size} = this.options
    const workNumber = Number(outline.workId.slice(2, -1))
    for (const claim of hits) {
      const {draw, inner, outer} = this.keys.get(claim) ?? this.keyOf(claim)
      const {drawn} = draw
      draw.count++
      const rank = mix(mix(workNumber ^ inner) + outer)
      if (drawn.length === size && rank > drawn[size - 1]!.rank) continue

      const entry = {rank, workNumber, value: claim.tag.value}
      const before = drawn.findLastIndex((other) => other.rank <= rank && compare(entry, other) >= 0)
      // A work that has two proposals is drawn once.
      if (before >= 0 && compare(entry, drawn[before]!) === 0) continue
      drawn.splice(before + 1, 0, {
        rank,
        workNumber,
        value: entry.value,
        type: claim.tag.type.name,
        header,
        rest: restOf(outline, claim),
      })
      if (drawn.length > size) drawn.pop()
    }
  }

  get draws(): Draw[] {
    return [...this.byRule.values()]
  }

  private keyOf(claim: Claim): {draw: Draw; inner: number; outer: number} {
    const {rule, tag} = claim
    if (!this.byRule.has(rule))
      this.byRule.set(rule, {id: rule.counter.name, pack: rule.pack, type: rule.type, count: 0, drawn: []})
    const digest = hash('sha256', [this.options.seed, rule.counter.name, tag.value].join('\n'), 'buffer')
    const key = {draw: this.byRule.get(rule)!, inner: digest.readInt32BE(0), outer: digest.readInt32BE(4)}
    this.keys.set(claim, key)
    return key
  }
}

/** Joins the threads' draws, largest rule first. */
export function samplesFrom(draws: readonly Draw[], size: number, {runs}: ProposalSet): RuleSamples[] {
  const joined = new Map<string, Draw>()
  for (const draw of draws) {
    const {count = 0, drawn = []} = joined.get(draw.id) ?? {}
    const all = [...drawn, ...draw.drawn].sort(compare)
    const distinct = all.filter((entry, at) => at === 0 || compare(entry, all[at - 1]!) !== 0)
    joined.set(draw.id, {...draw, count: count + draw.count, drawn: distinct.slice(0, size)})
  }
  const declared = runs.flatMap(({manifest}) => manifest.packs.flatMap((pack) => pack.rules))
  const descriptions = new Map(declared.map(({id, description}) => [id, description]))
  const rules = [...joined.values()].map(({drawn, ...rule}) => {
    const {run_id: runId, enabled_rule_packs: stamps} = drawn[0]!.header
    const stamp = stamps.find(({name}) => name === rule.pack)
    return {
      ...rule,
      description: descriptions.get(rule.id),
      mapping_version: stamp?.mapping_version ?? stamp?.version ?? '',
      run_id: runId,
      samples: drawn.map(({type, value, rest}) =>
        Object.assign(JSON.parse(rest) as Omit<Sample, 'type' | 'value'>, {type, value}),
      ),
    }
  })
  return rules.sort((a, b) => b.count - a.count || (a.id < b.id ? -1 : 1))
}
