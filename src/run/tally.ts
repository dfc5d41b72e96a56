import type {Work} from '@tags-bot/sdk'

import type {Classifier} from '../core/classifier.js'
import {type Findings, PackError} from '../core/pack-result.js'
import {noCounts} from '../proposals/counts.js'
import type {ProposalEncoder} from '../proposals/encoding.js'
import type {Portion, SetAside} from '../proposals/writer.js'

/** Classifies the works of one task, and keeps count of what became of each record. */
export class Tally {
  private readonly counts = noCounts()
  private readonly rejects: SetAside[] = []

  constructor(
    readonly classifier: Classifier,
    private readonly encoder: ProposalEncoder,
    private readonly matchedOnly: boolean,
    private readonly limit = Infinity,
  ) {}

  get isFull(): boolean {
    return this.counts.works >= this.limit
  }

  skip(): void {
    this.counts.skipped++
  }

  reject(reject: SetAside): void {
    this.counts.rejected++
    this.rejects.push(reject)
  }

  countEmpty(): void {
    this.counts.works++
    this.counts.empty++
  }

  /** Gives a promise only if a pack does. */
  classify(work: Work, line: number): Promise<void> | void {
    if (!this.classifier.hasInput(work)) return this.countEmpty()
    try {
      const findings = this.classifier.find(work)
      if (!(findings instanceof Promise)) return this.keep(work, findings)
      return findings.then(
        (found) => this.keep(work, found),
        (error: unknown) => this.blame(error, work, line),
      )
    } catch (error) {
      this.blame(error, work, line)
    }
  }

  portion(position: number): Portion {
    const {works, rejected, skipped} = this.counts
    const counts = {...this.counts, records: works + rejected + skipped}
    return {position, proposals: this.encoder.take(), rejects: this.rejects, counts}
  }

  private keep(work: Work, findings: Findings): void {
    const isTagged = findings.matched.length > 0
    this.counts.works++
    if (isTagged) this.counts.tagged++
    if (isTagged || !this.matchedOnly) {
      this.counts.proposals++
      this.encoder.add(this.classifier.propose(work, findings))
    } else this.counts.unmatched++
  }

  private blame(error: unknown, work: Work, line: number): void {
    if (!(error instanceof PackError)) throw error
    this.reject({line, key: work.key, pack: error.pack, reason: error.message})
  }
}
