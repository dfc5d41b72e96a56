import type {PackResult, Work} from '@tags-bot/sdk'

import {editionCountsOf} from '../kit/editions.js'
import {entriesOf} from '../kit/fields.js'
import type {HostKit} from '../kit/kit.js'
import {interned} from '../kit/lookup/strings.js'
import {NOTHING} from '../kit/rules/rule-set.js'
import type {Diagnostics, Proposal, RunHeader} from '../schemas/generated/proposal.js'
import {ListedTags} from './listed-tags.js'
import {type EnabledPack, type Findings, PackError, ResultChecker} from './pack-result.js'
import {diagnosticsOf, extrasOf, proposalVersion, snapshotOf, withholdConflicts} from './proposal.js'
import {fieldsReadBy, furtherFields} from './work.js'
import {workId} from './work-key.js'

export type RunLabel = Omit<RunHeader, 'enabled_rule_packs'>

export interface ClassifierOptions {
  packs: readonly EnabledPack[]
  kit: HostKit
  /** Copied into each proposal. The core has no clock, so the time comes from here. */
  run: RunLabel
  /** Told the position in `packs` of each pack before it is applied, so that a hang can be laid at its door. */
  onPack?: (position: number) => void
}

export function isPromise<Value>(value: Value | Promise<Value>): value is Promise<Value> {
  return typeof (value as {then?: unknown} | null | undefined)?.then === 'function'
}

/** One standard work in, one proposal out. The same work and packs always give the same proposal. */
export class Classifier {
  /** The fields beyond the standard ones that a work must be built with. */
  readonly furtherFields: readonly string[]
  readonly fields: readonly string[]
  readonly run: RunHeader
  readonly types: readonly string[]
  /** Not set unless a pack has a list of works. */
  readonly lists: ListedTags | undefined
  private readonly singleTypes: readonly string[]
  private readonly steps: {checker: ResultChecker; position: number}[]

  constructor(private readonly options: ClassifierOptions) {
    const {packs, kit, run} = options
    this.steps = packs
      .map((pack, position) => ({checker: new ResultChecker(pack, kit), position}))
      .sort((a, b) => (a.checker.pack.name < b.checker.pack.name ? -1 : 1))
    const withLists = this.steps.map(({checker}) => checker).filter(({pack}) => pack.list)
    this.lists = withLists.length > 0 ? new ListedTags(withLists, kit) : undefined
    this.fields = fieldsReadBy(packs)
    this.furtherFields = furtherFields(this.fields)
    this.types = [...new Set(packs.flatMap((pack) => pack.outputTypes))].sort().map(interned)
    this.singleTypes = this.types.filter((type) => kit.vocabulary.type(type)?.single)
    this.run = {
      ...run,
      enabled_rule_packs: this.steps.map(({checker: {pack}}) => ({
        name: pack.name,
        version: pack.version,
        ...(pack.mappingVersion && {mapping_version: pack.mappingVersion}),
      })),
    }
  }

  /**
   * False for a work with nothing in any field that the packs read, no editions for them to count, and no tag from a
   * list. A run gives such a work no proposal.
   */
  hasInput(work: Work): boolean {
    if (editionCountsOf(work) !== undefined || this.fields.some((field) => entriesOf(work, field).length > 0))
      return true
    return this.lists?.givesTo(work) ?? false
  }

  /** Fails with a `PackError` that names the pack at fault. */
  async classify(work: Work): Promise<Proposal> {
    return this.propose(work, await this.find(work))
  }

  /** The first half of `classify`. It gives a promise only once a pack does, as awaiting millions of works is slow. */
  find(work: Work): Findings | Promise<Findings> {
    return this.applyFrom(0, work, {matched: [], withheld: [], dropped: []})
  }

  /** The second half of `classify`. The work's description is kept for reviewers. */
  propose(work: Work, findings: Findings, description?: string): Proposal {
    const extras = extrasOf(work, findings, description)
    const proposals: Proposal['proposals'] = {}
    for (const type of this.types) proposals[type] = []
    for (const {output_type: type, value} of findings.matched) {
      if (!proposals[type]!.includes(value)) proposals[type]!.push(value)
    }
    return {
      schema_version: proposalVersion(extras, findings),
      run: this.run,
      work: {
        work_id: workId(work.key),
        work_key: work.key,
        title: work.title,
        source_snapshot: snapshotOf(work, this.furtherFields),
        ...extras,
      },
      proposals,
      evidence: {matched_subjects: findings.matched},
      diagnostics: this.diagnose(work, findings),
    }
  }

  diagnose(work: Work, findings: Findings): Diagnostics {
    return diagnosticsOf(work, findings, this.options.kit)
  }

  private applyFrom(first: number, work: Work, findings: Findings): Findings | Promise<Findings> {
    for (let step = first; step < this.steps.length; step++) {
      const {checker, position} = this.steps[step]!
      this.options.onPack?.(position)
      try {
        const result = checker.pack.apply(work)
        if (result === NOTHING) continue
        if (isPromise(result)) return this.finishAfter(step, result, work, findings)
        checker.collect(result, work, findings)
      } catch (error) {
        throw PackError.from(checker.pack.name, error)
      }
    }
    // First, so that a list can settle a conflict by forbidding one side.
    this.lists?.apply(work, findings)
    for (const type of this.singleTypes) withholdConflicts(type, findings)
    return findings
  }

  private async finishAfter(
    step: number,
    result: Promise<PackResult>,
    work: Work,
    findings: Findings,
  ): Promise<Findings> {
    const {checker} = this.steps[step]!
    try {
      checker.collect(await result, work, findings)
    } catch (error) {
      throw PackError.from(checker.pack.name, error)
    }
    return this.applyFrom(step + 1, work, findings)
  }
}
