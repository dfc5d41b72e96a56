import {existsSync, readdirSync, rmdirSync, rmSync} from 'node:fs'
import {join} from 'node:path'

import {hashRunFolder} from '../proposals/approval.js'
import {noCounts} from '../proposals/counts.js'
import {ProposalEncoder} from '../proposals/encoding.js'
import {
  APPROVAL_FILE,
  CHECKPOINT_FILE,
  MANIFEST_FILE,
  PROPOSAL_FILE,
  REJECTS_FILE,
  RUN_FOLDER_VERSION,
  saveState,
} from '../proposals/run-folder.js'
import {RunWriter} from '../proposals/writer.js'
import type {Approval} from '../schemas/generated/approval.js'
import type {Proposal} from '../schemas/generated/proposal.js'
import type {RunManifest} from '../schemas/generated/run.js'
import type {ReviewedRun} from '../proposals/reviewed-run.js'

const PROPOSALS_IN_BATCH = 500
const OWN_FILES = [MANIFEST_FILE, CHECKPOINT_FILE, REJECTS_FILE, APPROVAL_FILE].flatMap((name) => [
  name,
  `.${name}.tmp`,
])

/** A run folder in the making. It is approved only by its last write, that of approval.json. */
export class ApprovedFolder {
  private pending = 0
  private written = 0
  private isWriting = true

  private constructor(
    private readonly writer: RunWriter,
    private readonly encoder: ProposalEncoder,
    private readonly isNew: boolean,
  ) {}

  static async create(
    folder: string,
    {manifest: source, set}: ReviewedRun,
    hostVersion: string,
  ): Promise<ApprovedFolder> {
    // Two runs may hold the same work, and its two readable files would have one name.
    const isOneRun = set.runs.length === 1 || set.runs.every((run) => run.manifest.shard)
    const manifest: RunManifest = {
      ...source,
      schema_version: RUN_FOLDER_VERSION,
      host_version: hostVersion,
      format: isOneRun ? source.format : 'jsonl.gz',
      matched_only: true,
      finished_at: undefined,
    }
    const isNew = !existsSync(folder)
    return new ApprovedFolder(await RunWriter.create(folder, manifest), new ProposalEncoder(manifest.format), isNew)
  }

  add(proposal: Proposal): void {
    this.encoder.add(proposal)
    if (++this.pending >= PROPOSALS_IN_BATCH) this.flush()
  }

  async seal(terms: Omit<Approval, 'files'>): Promise<Approval> {
    this.flush()
    await this.writer.finish(terms.approved_at)
    this.isWriting = false
    const approval = {...terms, files: await hashRunFolder(this.writer.folder)}
    await saveState(join(this.writer.folder, APPROVAL_FILE), approval)
    return approval
  }

  /** Takes away what was written, so that the same command can be given again. The folder was empty before. */
  async discard(): Promise<void> {
    const {folder} = this.writer
    if (this.isWriting) await this.writer.abandon('The approval was not finished.')
    for (const name of readdirSync(folder)) {
      if (PROPOSAL_FILE.test(name) || OWN_FILES.includes(name)) rmSync(join(folder, name))
    }
    if (this.isNew && readdirSync(folder).length === 0) rmdirSync(folder)
  }

  private flush(): void {
    const count = this.pending
    this.pending = 0
    this.written += count
    const counts = {...noCounts(), records: count, works: count, proposals: count, tagged: count}
    this.writer.append({position: this.written, proposals: this.encoder.take(), rejects: [], counts})
  }
}
