import type {Claim, TagEntry} from './dictionary.js'
import type {Digest} from './digest.js'
import type {Outline} from './outline.js'
import type {Spool, Spools} from './spool.js'
import {store, type StoredText} from './stored-text.js'

/** Which rule gives which tag to which work. It is large, so it is kept only for a comparison or for labels. */
export class Hits implements Digest {
  private readonly hits: Spool
  private readonly titles: Spool

  constructor(spools: Spools) {
    this.hits = spools.open('hits')
    this.titles = spools.open('titles')
  }

  add({workId, title, tags}: Outline, hits: readonly Claim[]): void {
    for (const {rule, tag} of hits) this.addHit(workId, store(rule.counter.name), tag)
    for (const tag of tags) if (!hits.some((claim) => claim.tag === tag)) this.addHit(workId, '(no evidence)', tag)
    if (tags.length > 0) this.titles.text(workId).text(title).endRow()
  }

  private addHit(workId: string, rule: StoredText, {storedType, storedValue}: TagEntry): void {
    this.hits.text(workId).text(rule).text(storedType).text(storedValue).endRow()
  }
}
