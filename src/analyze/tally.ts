import type {RunHeader} from '../schemas/generated/proposal.js'
import type {Claim} from './dictionary.js'
import type {Digest} from './load.js'
import {DIAGNOSTIC_LISTS, type Outline} from './outline.js'
import {Spool} from './spool.js'
import {store} from './stored-text.js'

/** Counts works and tags: in all, and on the dictionary's counters of types, packs and rules. */
export class Tally implements Digest {
  readonly spools: [withheld: Spool]
  tagged = 0
  tags = 0
  withWithheld = 0
  /** Works, in the order of `DIAGNOSTIC_LISTS`. */
  readonly withDiagnostic = DIAGNOSTIC_LISTS.map(() => 0)
  private readonly grounds = new WeakMap<Claim, string>()

  constructor(folder: string) {
    this.spools = [new Spool(folder, 'withheld', {rule: 'TEXT', reason: 'TEXT', subject: 'TEXT'})]
  }

  add({tags, withheld, diagnostics}: Outline, hits: readonly Claim[], _header: RunHeader, n: number): void {
    if (tags.length > 0) this.tagged++
    this.tags += tags.length
    for (const {type} of tags) type.addTag(n)
    for (const hit of hits) {
      hit.rule.counter.addTag(n)
      if (hits.find(({pack, tag}) => pack === hit.pack && tag === hit.tag) === hit) hit.pack.addTag(n)
    }
    diagnostics.forEach((subjects, at) => (this.withDiagnostic[at]! += Math.sign(subjects.length)))

    if (withheld.length > 0) this.withWithheld++
    for (const {claim, subject} of withheld) {
      if (!this.grounds.has(claim)) this.grounds.set(claim, `${store(claim.rule.counter.name)}\t${store(claim.reason)}`)
      this.spools[0].add(`${this.grounds.get(claim)}\t${subject}\n`)
    }
  }
}
