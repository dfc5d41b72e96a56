import {existsSync, readdirSync, rmdirSync, rmSync} from 'node:fs'
import {join} from 'node:path'

import {WorkSet} from '../core/work-set.js'
import type {Monitor} from '../messages/monitor.js'
import {hashRunFolder} from '../proposals/approval.js'
import type {JoinedRun} from '../proposals/joined-run.js'
import {scan} from '../proposals/read/scan.js'
import {
  APPROVAL_FILE,
  CHECKPOINT_FILE,
  MANIFEST_FILE,
  PROPOSAL_FILE,
  REJECTS_FILE,
  RUN_VERSION,
} from '../proposals/run-folder.js'
import {DRAFT_FILE} from '../proposals/write/draft-writer.js'
import {RunWriter} from '../proposals/write/run-writer.js'
import type {Approval} from '../schemas/generated/approval.js'
import type {RunManifest} from '../schemas/generated/run.js'
import {saveState} from '../storage/state-file.js'
import {addSelectionCounts, type SelectionCounts, type SelectionTerms} from './tag-selector.js'

import copyApproved, {type Copied} from './copy-approved.js'

const OWN_FILES = [MANIFEST_FILE, CHECKPOINT_FILE, REJECTS_FILE, APPROVAL_FILE].flatMap((name) => [
  name,
  `.${name}.tmp`,
])

export interface FolderContent extends SelectionCounts {
  /** With an approved tag. */
  works: number
  /** The works that the run has a proposal for. */
  read: WorkSet
  /** Those that it has more than one for. */
  repeated: WorkSet
}

function contentOf(copies: readonly Copied[]): FolderContent {
  const [read, repeated, approved] = [new WorkSet(), new WorkSet(), new WorkSet()]
  let works = 0
  for (const copy of copies) {
    for (const number of new WorkSet(copy.works.read)) if (!read.add(number)) repeated.add(number)
    for (const number of new WorkSet(copy.works.repeated)) repeated.add(number)
    for (const number of new WorkSet(copy.works.approved)) if (approved.add(number)) works++
  }
  return {...addSelectionCounts(copies.map(({counts}) => counts)), works, read, repeated}
}

/** A run folder in the making. It is approved only by its last write, that of approval.json. */
export class ApprovedFolder {
  private writer: RunWriter | undefined
  /** Whether the files in it are ours. It was empty before. */
  private isOurs = false
  private readonly isNew: boolean

  constructor(
    private readonly path: string,
    private readonly run: JoinedRun,
    private readonly hostVersion: string,
  ) {
    this.isNew = !existsSync(path)
  }

  /** Threads cannot know what the others keep, so a run that turns out to repeat works is copied again, in order. */
  async fill(terms: SelectionTerms, monitor: Monitor): Promise<FolderContent> {
    const content = await this.copy(terms, undefined, monitor)
    if (content.repeated.pages.size === 0) return content
    await this.discard()
    return this.copy(terms, content.repeated, monitor)
  }

  async seal(terms: Omit<Approval, 'files'>): Promise<void> {
    await this.writer!.finish(terms.approved_at)
    this.writer = undefined
    await saveState(join(this.path, APPROVAL_FILE), {...terms, files: await hashRunFolder(this.path)})
    this.isOurs = false
  }

  /** Unless it is sealed, takes away what was written, so that the same command can be given again. */
  async discard(): Promise<void> {
    const {path} = this
    if (!this.isOurs) return
    await this.writer?.abandon('The approval was not finished.')
    ;[this.writer, this.isOurs] = [undefined, false]
    for (const name of readdirSync(path)) {
      if (PROPOSAL_FILE.test(name) || DRAFT_FILE.test(name) || OWN_FILES.includes(name)) rmSync(join(path, name))
    }
    if (this.isNew && readdirSync(path).length === 0) rmdirSync(path)
  }

  private async copy(terms: SelectionTerms, repeated: WorkSet | undefined, monitor: Monitor): Promise<FolderContent> {
    const {manifest: source, set} = this.run
    const manifest: RunManifest = {
      ...source,
      schema_version: RUN_VERSION,
      host_version: this.hostVersion,
      // Two readable files for one work would have one name.
      format: repeated ? 'jsonl.gz' : source.format,
      matched_only: true,
      finished_at: undefined,
    }
    const writer = (this.writer = await RunWriter.create(this.path, manifest))
    this.isOurs = true
    const plan = {terms, folder: this.path, format: manifest.format, repeated: repeated?.pages}
    const copies = await scan(set, repeated ? {...copyApproved, mostThreads: 1} : copyApproved, plan, monitor)
    writer.adopt(copies.flatMap(({drafts}) => drafts))
    return contentOf(copies)
  }
}
