import type {RunHeader} from '../schemas/generated/proposal.js'
import type {Claim} from './dictionary.js'
import type {Outline} from './outline.js'

/** Takes what it needs from each proposal. Whatever grows with the run goes to a spool, for DuckDB to count. */
export interface Digest {
  /** `hits` has a claim for each rule that supports a proposed tag, and `n` numbers the proposal. */
  add(outline: Outline, hits: readonly Claim[], header: RunHeader, n: number): void
}
