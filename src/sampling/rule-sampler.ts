import {workKey} from '../core/work-key.js'
import {type Attribution, EntryMap, type RuleEntry} from '../proposals/read/dictionary.js'
import type {Outline} from '../proposals/read/outline.js'
import type {ProposalSet} from '../proposals/read/proposal-set.js'
import type {RunHeader} from '../schemas/generated/proposal.js'
import {DEFAULT_SAMPLE_SIZE, DEFAULT_SEED} from './defaults.js'
import {ruleVersions} from './rule-versions.js'
import {packSample, type RuleSamples, type SampleOptions, unpackSample} from './samples.js'
import {emptyReservoir, firstRanked, offer, type Ranked, type Reservoir, SeededRank} from './seeded-rank.js'

interface Drawn extends Ranked {
  type: string
  header: RunHeader
  packed: string
}

/** One rule's samples from some of the proposals. */
export interface Draw extends Reservoir<Drawn> {
  id: string
  pack: string
  type: string
  count: number
}

export interface RuleDrawPlan extends Required<SampleOptions> {
  /** A rule's version is a part of its seed, so that a mended rule is not tried on the works that it was mended for. */
  versions: Map<string, string>
}

export function planRuleDraw(
  {size = DEFAULT_SAMPLE_SIZE, seed = DEFAULT_SEED}: SampleOptions,
  set: ProposalSet,
): RuleDrawPlan {
  return {size, seed, versions: ruleVersions(set)}
}

/** Keeps each rule's proposals with the lowest ranks. */
export class RuleSampler {
  readonly draws: Draw[] = []
  private readonly drawOf = new EntryMap(({name, pack, type}: RuleEntry) => {
    const draw: Draw = {id: name, pack, type, count: 0, ...emptyReservoir(this.plan.size)}
    this.draws.push(draw)
    return draw
  })
  private readonly rankOf = new EntryMap(({rule, tag}: Attribution) => {
    const version = this.plan.versions.get(rule.name)
    return new SeededRank(this.plan.seed, rule.name, tag.value, ...(version ? [version] : []))
  })

  constructor(private readonly plan: RuleDrawPlan) {}

  add(outline: Outline, hits: readonly Attribution[], header: RunHeader): void {
    const {workNumber, matched} = outline
    for (const hit of hits) {
      const {rule, tag} = hit
      const draw = this.drawOf.get(rule)
      draw.count++
      const rank = this.rankOf.get(hit).of(workNumber)
      if (rank > draw.cutoff) continue
      const cited = matched.filter(({attribution}) => attribution.rule === rule && attribution.tag === tag)
      offer(draw, {rank, workNumber, value: tag.value, type: tag.type.name, header, packed: packSample(outline, cited)})
    }
  }
}

/** Joins the threads' draws, largest rule first. A rule's samples are parsed only when its turn comes. */
export function* samplesFrom(draws: readonly Draw[], size: number, {runs}: ProposalSet): Generator<RuleSamples> {
  const joined = new Map<string, Draw>()
  for (const draw of draws) {
    const {count = 0, drawn = []} = joined.get(draw.id) ?? {}
    joined.set(draw.id, {...draw, count: count + draw.count, drawn: firstRanked([...drawn, ...draw.drawn], size)})
  }
  const declared = runs.flatMap(({manifest}) => manifest.packs.flatMap((pack) => pack.rules))
  const descriptions = new Map(declared.map(({id, description}) => [id, description]))
  const rules = [...joined.values()].sort((a, b) => b.count - a.count || (a.id < b.id ? -1 : 1))
  for (const {id, pack, type, count, drawn} of rules) {
    const {run_id: runId, enabled_rule_packs: stamps} = drawn[0]!.header
    const stamp = stamps.find(({name}) => name === pack)
    yield {
      id,
      pack,
      type,
      count,
      description: descriptions.get(id),
      mapping_version: stamp?.mapping_version ?? stamp?.version ?? '',
      run_id: runId,
      samples: drawn.map((tag) => unpackSample({...tag, work_key: workKey(tag.workNumber)}, tag.packed)),
    }
  }
}
