import type {Work} from '@tags-bot/sdk'

import {summarizeEditions, withEditions} from '../../core/editions.js'
import {createWork} from '../../core/work.js'
import {workKey, workNumber} from '../../core/work-key.js'
import {isUnchanged} from '../../input/works/modified.js'
import {entriesOf} from '../../kit/fields.js'
import {isNumberInShard} from '../../proposals/shards.js'
import {RowKind, SiftedRows} from '../dump-scan/index.js'
import type {EditionLookup} from '../editions/lookup.js'
import type {DumpTask, ItemsTask, TaskResult, WorkerSetup} from '../task.js'
import {readDumpRow} from './plain-row.js'
import type {TaskOutput} from './task-output.js'

const REPEATED = 'the same revision of this work came earlier'

export interface TaskTerms extends Partial<Pick<WorkerSetup, 'shard' | 'since'>> {
  editions?: EditionLookup
}

function joined(work: Work, {classifier}: TaskOutput, {editions}: TaskTerms): Work {
  return editions ? withEditions(work, editions.editionsOf(workNumber(work.key)), classifier.furtherFields) : work
}

export async function performItems(
  {items, position: end}: ItemsTask,
  output: TaskOutput,
  terms: TaskTerms,
): Promise<TaskResult> {
  const {furtherFields} = output.classifier
  for (const [at, {line, work: sent, description, editions = [], reject}] of items.entries()) {
    if (output.isFull) break
    if (reject) await output.reject({line, ...reject})
    else if (!sent) await output.skip()
    else {
      // The copy that a worker receives is no longer frozen.
      const frozen = createWork(sent.key, sent.title, (field) => entriesOf(sent, field), furtherFields)
      const work = joined(withEditions(frozen, editions, furtherFields), output, terms)
      await output.classify({work, description, line, position: end - items.length + at})
    }
  }
  return {...(await output.finish(end)), hasWork: items.some(({work}) => work)}
}

export async function performDump(
  {block, after, repeats}: DumpTask,
  output: TaskOutput,
  terms: TaskTerms = {},
): Promise<TaskResult> {
  const {shard, since, editions} = terms
  const revisions = new Float64Array(3 * block.kinds.length)
  let noted = 0
  let hasWork = false

  /** Notes the row's revision, if the row belongs to this shard. */
  function isOurs(line: number, number: number | undefined, revision: number): boolean {
    // A row without a key belongs to no shard, so the first one reports it.
    if (number === undefined) return (shard?.index ?? 1) === 1
    if (!isNumberInShard(number, shard)) return false
    revisions[noted] = line
    revisions[noted + 1] = number
    revisions[noted + 2] = revision
    noted += 3
    return true
  }

  function takePlainRow({text, line}: SiftedRows): Promise<void> | void {
    if (!text) return
    const {
      work,
      description,
      reject,
      number,
      revision = 0,
      modified,
    } = readDumpRow(text, output.classifier.furtherFields)
    hasWork ||= work !== undefined
    const isWanted = isOurs(line, number, revision) && !isUnchanged(modified, since)
    if (line <= after) return
    if (isWanted && reject) return output.reject({line, ...reject})
    if (!isWanted || !work) return output.skip()
    if (repeats?.includes(line)) return output.reject({line, key: work.key, reason: REPEATED})
    return output.classify({work: joined(work, output, terms), description, line, position: line - 1})
  }

  function takeSiftedRow(row: SiftedRows): Promise<void> | void {
    const {kind, line, number, revision} = row
    hasWork = true
    const isWanted = isOurs(line, number, revision) && kind !== RowKind.Unchanged
    if (line <= after) return
    if (!isWanted) return output.skip()
    if (repeats?.includes(line)) return output.reject({line, key: workKey(number), reason: REPEATED})
    if (kind !== RowKind.Candidate) return output.pass(kind === RowKind.Empty ? 'empty' : 'unmatched')
    const summary = editions && summarizeEditions(editions.editionsOf(number), output.classifier.furtherFields)
    const input = {work: row.work(summary), description: row.description(), line, position: line - 1}
    // With editions, the sieve cannot know which works have nothing to read, and keeps them all. Nor does it
    // know which works a list only forbids a tag.
    return (editions ?? output.classifier.lists) ? output.classify(input) : output.classifyCandidate(input)
  }

  const row = new SiftedRows(block, output.classifier.fields)
  while (!output.isFull && row.next()) {
    const pending = row.kind === RowKind.Declined ? takePlainRow(row) : takeSiftedRow(row)
    if (pending) await pending
  }
  const end = Math.max(after, block.firstLine + block.kinds.length - 1)
  return {...(await output.finish(end)), revisions: revisions.subarray(0, noted), hasWork}
}
