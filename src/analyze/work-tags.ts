import type {RunHeader} from '../schemas/generated/proposal.js'
import type {Claim} from './dictionary.js'
import type {Digest} from './load.js'
import type {Outline} from './outline.js'
import {Spool} from './spool.js'
import {store} from './stored-text.js'

/** Every work, with the numbers of its tags. */
export class WorkTags implements Digest {
  readonly spools: [works: Spool, tagNames: Spool]
  private readonly named = new WeakSet<object>()

  constructor(folder: string) {
    this.spools = [
      new Spool(folder, 'works', {n: 'INTEGER', work_id: 'VARCHAR', tag_ids: 'INTEGER[]'}),
      new Spool(folder, 'tag_names', {tag_id: 'INTEGER', type: 'TEXT', value: 'TEXT'}),
    ]
  }

  add({workId, tags}: Outline, _hits: readonly Claim[], _header: RunHeader, n: number): void {
    let ids = ''
    for (const tag of tags) {
      ids += ids ? `,${tag.id}` : tag.id
      if (this.named.has(tag)) continue
      this.named.add(tag)
      this.spools[1].add(`${tag.id}\t${store(tag.type.name)}\t${store(tag.value)}\n`)
    }
    this.spools[0].add(`${n}\t${workId}\t[${ids}]\n`)
  }
}

/** Which rule gives which tag to which work. It is large, so it is kept only for a comparison or for labels. */
export class Hits implements Digest {
  readonly spools: [hits: Spool, titles: Spool]
  private readonly rows = new WeakMap<Claim, string>()

  constructor(folder: string) {
    this.spools = [
      new Spool(folder, 'hits', {work_id: 'VARCHAR', rule: 'TEXT', type: 'TEXT', value: 'TEXT'}),
      new Spool(folder, 'titles', {work_id: 'VARCHAR', title: 'TEXT'}),
    ]
  }

  add({workId, title, tags}: Outline, hits: readonly Claim[]): void {
    const rowOf = (rule: string, {type, value}: Claim['tag']): string =>
      `\t${[rule, type.name, value].map(store).join('\t')}\n`
    for (const claim of hits) {
      if (!this.rows.has(claim)) this.rows.set(claim, rowOf(claim.rule.counter.name, claim.tag))
      this.spools[0].add(workId + this.rows.get(claim)!)
    }
    for (const tag of tags) {
      if (!hits.some((claim) => claim.tag === tag)) this.spools[0].add(workId + rowOf('(no evidence)', tag))
    }
    if (tags.length > 0) this.spools[1].add(`${workId}\t${title}\n`)
  }
}
