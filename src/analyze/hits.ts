import type {Claim} from './dictionary.js'
import type {Digest} from './digest.js'
import type {Outline} from './outline.js'
import type {Spool, Spools} from './spool.js'
import {store} from './stored-text.js'

/** Which rule gives which tag to which work. It is large, so it is kept only for a comparison or for labels. */
export class Hits implements Digest {
  private readonly hits: Spool
  private readonly titles: Spool
  private readonly rows = new WeakMap<Claim, string>()

  constructor(spools: Spools) {
    this.hits = spools.open('hits')
    this.titles = spools.open('titles')
  }

  add({workId, title, tags}: Outline, hits: readonly Claim[]): void {
    const rowOf = (rule: string, {type, value}: Claim['tag']): string =>
      `\t${[rule, type.name, value].map(store).join('\t')}\n`
    for (const claim of hits) {
      if (!this.rows.has(claim)) this.rows.set(claim, rowOf(claim.rule.counter.name, claim.tag))
      this.hits.add(workId + this.rows.get(claim)!)
    }
    for (const tag of tags) {
      if (!hits.some((claim) => claim.tag === tag)) this.hits.add(workId + rowOf('(no evidence)', tag))
    }
    if (tags.length > 0) this.titles.add(`${workId}\t${title}\n`)
  }
}
