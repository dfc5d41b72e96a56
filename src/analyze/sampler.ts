import {hash} from 'node:crypto'

import type {ProposalSet} from '../proposals/proposal-set.js'
import type {RunHeader} from '../schemas/generated/proposal.js'
import type {Claim, RuleEntry} from './dictionary.js'
import type {Digest} from './digest.js'
import type {Outline} from './outline.js'
import type {RuleSamples, Sample, SampleOptions} from './samples.js'
import {decoded} from './stored-text.js'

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
  /** No higher rank can be among the first. */
  cutoff: number
  drawn: Drawn[]
}

/** Where a claim's works are drawn, and the keys of the hash that ranks them. */
export interface Lot {
  draw: Draw
  inner: number
  outer: number
}

/** A draw is cut back to its size when it has grown by this much. */
const SLACK = 1.25

/** MurmurHash3's finalizer: every bit of the input changes half of the output's. */
function mix(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b)
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35)
  return value ^ (value >>> 16)
}

function compare(a: Drawn, b: Drawn): number {
  return a.rank - b.rank || a.workNumber - b.workNumber || (a.value === b.value ? 0 : a.value < b.value ? -1 : 1)
}

/** A work that has two proposals is drawn once. */
function firstOf(drawn: Drawn[], size: number): Drawn[] {
  return drawn
    .sort(compare)
    .filter((entry, at) => at === 0 || compare(entry, drawn[at - 1]!) !== 0)
    .slice(0, size)
}

function restOf({workId, title, fields, matched}: Outline, {rule, tag}: Claim): string {
  const {entries} = fields[0]!
  const subjects = entries.length > 0 ? `"${entries.join('","')}"` : ''
  const evidence = matched
    .filter(({claim}) => claim.rule === rule && claim.tag === tag)
    .map(({subject, claim}) => `{"subject":"${subject}","field":"${claim.field}"}`)
  const json = `{"work_key":"/works/${workId}","title":"${title}","subjects":[${subjects}],"evidence":[${evidence.join()}]}`
  return decoded(json)
}

/**
 * Keeps each rule's proposals with the smallest hashes, which no order of files or shards can change.
 * Stored verdicts are about these samples, so the hash is a part of their format.
 */
export class Sampler implements Digest {
  private readonly byRule = new Map<RuleEntry, Draw>()

  constructor(private readonly options: Required<SampleOptions>) {}

  add(outline: Outline, hits: readonly Claim[], header: RunHeader): void {
    const {size} = this.options
    const workNumber = Number(outline.workId.slice(2, -1))
    for (const claim of hits) {
      const {draw, inner, outer} = (claim.lot ??= this.lotOf(claim))
      draw.count++
      const rank = mix(mix(workNumber ^ inner) + outer) >>> 2
      if (rank > draw.cutoff) continue

      const {value, type} = claim.tag
      draw.drawn.push({rank, workNumber, value, type: type.name, header, rest: restOf(outline, claim)})
      if (draw.drawn.length < size * SLACK) continue
      draw.drawn = firstOf(draw.drawn, size)
      draw.cutoff = draw.drawn[size - 1]?.rank ?? draw.cutoff
    }
  }

  get draws(): Draw[] {
    return [...this.byRule.values()]
  }

  private lotOf({rule, tag}: Claim): Lot {
    if (!this.byRule.has(rule))
      this.byRule.set(rule, {
        id: rule.counter.name,
        pack: rule.pack,
        type: rule.type,
        count: 0,
        cutoff: 2 ** 30,
        drawn: [],
      })
    const digest = hash('sha256', [this.options.seed, rule.counter.name, tag.value].join('\n'), 'buffer')
    return {draw: this.byRule.get(rule)!, inner: digest.readInt32BE(0), outer: digest.readInt32BE(4)}
  }
}

/** Joins the threads' draws, largest rule first. A rule's samples are parsed only when its turn comes. */
export function* samplesFrom(draws: readonly Draw[], size: number, {runs}: ProposalSet): Generator<RuleSamples> {
  const joined = new Map<string, Draw>()
  for (const draw of draws) {
    const {count = 0, drawn = []} = joined.get(draw.id) ?? {}
    joined.set(draw.id, {...draw, count: count + draw.count, drawn: firstOf([...drawn, ...draw.drawn], size)})
  }
  const declared = runs.flatMap(({manifest}) => manifest.packs.flatMap((pack) => pack.rules))
  const descriptions = new Map(declared.map(({id, description}) => [id, description]))
  const rules = [...joined.values()].sort((a, b) => b.count - a.count || (a.id < b.id ? -1 : 1))
  for (const {drawn, cutoff, ...rule} of rules) {
    const {run_id: runId, enabled_rule_packs: stamps} = drawn[0]!.header
    const stamp = stamps.find(({name}) => name === rule.pack)
    yield {
      ...rule,
      description: descriptions.get(rule.id),
      mapping_version: stamp?.mapping_version ?? stamp?.version ?? '',
      run_id: runId,
      samples: drawn.map(({type, value, rest}) =>
        Object.assign(JSON.parse(rest) as Omit<Sample, 'type' | 'value'>, {type, value}),
      ),
    }
  }
}
