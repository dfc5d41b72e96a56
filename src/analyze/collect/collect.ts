import {hitsOf} from '../../proposals/read/outline.js'
import type {Collector, ScanJob, ScanThread} from '../../proposals/read/scan-thread.js'
import {type Draw, type RuleDrawPlan, RuleSampler} from '../../sampling/rule-sampler.js'
import type {RunHeader} from '../../schemas/generated/proposal.js'
import {TagCatalog, type TypeSource} from '../tag-catalog.js'
import {withOnlyTypes} from './chosen-types.js'
import {HitCounter, type HitCounts} from './counts.js'
import {HitRows} from './hits.js'
import {DeprecatedTagHolders} from './holders.js'
import {Mentions} from './mentions.js'
import {Spools} from './spool.js'
import {WithheldMatches} from './withheld.js'

/** What to take from the proposals, beside the counts. */
export interface CollectPlan {
  /** Where the spools go. */
  folder: string
  sample?: RuleDrawPlan
  /** Asks for the spools of the subject map and of deprecated tags. */
  vocabularies?: TypeSource[]
  withHits?: boolean
  /** Only these count. The default is all. */
  types?: readonly string[]
}

/** Whatever grows with the run is not here but in the spools, for DuckDB to count. */
export interface Collected {
  headers: RunHeader[]
  counts: HitCounts
  longestRow: number
  draws: Draw[]
}

function start(plan: CollectPlan, {index, firstNumber, dictionary}: ScanThread): Collector<Collected> {
  const spools = new Spools(plan.folder, index)
  const headers = new Set<RunHeader>()
  const counter = new HitCounter(spools, dictionary)
  const withheld = new WithheldMatches(spools)
  const sampler = plan.sample && new RuleSampler(plan.sample)
  const mentions = plan.vocabularies && new Mentions(spools, firstNumber)
  const holders = plan.vocabularies && new DeprecatedTagHolders(spools, new TagCatalog(plan.vocabularies), plan.types)
  const hitRows = plan.withHits ? new HitRows(spools) : undefined
  let number = firstNumber
  return {
    add({outline: whole, header}): void {
      const outline = withOnlyTypes(whole, plan.types)
      const hits = hitsOf(outline)
      headers.add(header)
      counter.add(outline, hits)
      withheld.add(outline)
      sampler?.add(outline, hits, header)
      mentions?.add(outline, number++)
      // A successor may be of another type.
      holders?.add(whole)
      hitRows?.add(outline, hits)
    },
    finish(): Collected {
      const counts = counter.finish()
      withheld.flush()
      mentions?.finish()
      return {headers: [...headers], counts, longestRow: spools.flush(), draws: sampler?.draws ?? []}
    },
  }
}

// Each thread takes about 200 MB.
export default {url: import.meta.url, mostThreads: 3, start} satisfies ScanJob<CollectPlan, Collected>
