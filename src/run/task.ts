import type {Work} from '@tags-bot/sdk'

import type {RunLabel} from '../core/classifier.js'
import type {LineBlock} from '../input/lines.js'
import type {PackVocabulary} from '../kit/vocabulary.js'
import type {PackSetup} from '../packs/setup.js'
import type {OutputFormat} from '../proposals/encoding.js'
import type {Portion, SetAside} from '../proposals/writer.js'
import type {Shard} from '../schemas/generated/run.js'

/** What every worker of a run is started with. */
export interface WorkerSetup {
  packs: PackSetup[]
  vocabulary: PackVocabulary[]
  run: RunLabel
  format: OutputFormat
  matchedOnly: boolean
  shard: Shard | undefined
  /** See `Heartbeats`. */
  heartbeats: SharedArrayBuffer
}

/** One record of a source other than a dump. With neither a work nor a reject, it is counted as skipped. */
export interface SourceItem {
  line: number
  work?: Work
  reject?: Omit<SetAside, 'line'>
}

/** Rows of a dump, which the worker parses. */
export interface DumpTask {
  block: LineBlock
  /** Rows up to this line were done before a resume. They are only reported in `revisions`. */
  after: number
  /** Rows that repeat an earlier one. */
  repeats?: number[]
}

export interface ItemsTask {
  items: SourceItem[]
  position: number
}

export type Task = (DumpTask | ItemsTask) & {
  /** Stop after so many works. */
  limit?: number
}

export interface TaskResult extends Portion {
  /** For each row of a dump with a work's key: its line, the key's number, and its revision. */
  revisions?: Float64Array<ArrayBuffer>
  /** Handed back, in case the task has to be done again. */
  block?: LineBlock
  /** Whether any record was a work, even one of another shard. */
  hasWork: boolean
}

export function recordsIn(task: Task): number {
  return 'items' in task ? task.items.length : task.block.lastLine - task.block.firstLine + 1
}

export function excerptOf(text: string): string {
  return text.slice(0, 200).toWellFormed()
}
