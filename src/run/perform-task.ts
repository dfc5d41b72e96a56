import {createWork, entriesOf} from '../core/work.js'
import {linesOf} from '../input/lines.js'
import {isNumberInShard} from '../proposals/shards.js'
import type {Shard} from '../schemas/generated/run.js'
import {readDumpRow} from './dump-rows.js'
import type {Tally} from './tally.js'
import type {DumpTask, ItemsTask, TaskResult} from './task.js'

export async function performItems({items, position}: ItemsTask, tally: Tally): Promise<TaskResult> {
  for (const {line, work, reject} of items) {
    if (tally.isFull) break
    if (reject) tally.reject({line, ...reject})
    else if (!work) tally.skip()
    else {
      // The copy that a worker receives is no longer frozen.
      const frozen = createWork(work.key, work.title, (field) => entriesOf(work, field), tally.classifier.furtherFields)
      await tally.classify(frozen, line)
    }
  }
  return {...tally.portion(position), hasWork: items.some(({work}) => work)}
}

export async function performDump(
  {block, after, repeats}: DumpTask,
  tally: Tally,
  shard: Shard | undefined,
): Promise<TaskResult> {
  const revisions: number[] = []
  const repeated = new Set(repeats)
  let hasWork = false
  for (const {text, line} of linesOf(block)) {
    if (tally.isFull) break
    const {work, reject, number, revision = 0} = readDumpRow(text, tally.classifier.furtherFields)
    hasWork ||= work !== undefined
    // A row without a key belongs to no shard, so the first one reports it.
    const isOurs = number === undefined ? (shard?.index ?? 1) === 1 : isNumberInShard(number, shard)
    if (isOurs && number !== undefined) revisions.push(line, number, revision)

    if (line <= after) continue
    if (!isOurs || !(work ?? reject)) tally.skip()
    else if (reject) tally.reject({line, ...reject})
    else if (repeated.has(line))
      tally.reject({line, key: work!.key, reason: 'the same revision of this work came earlier'})
    else {
      const pending = tally.classify(work!, line)
      if (pending) await pending
    }
  }
  return {...tally.portion(Math.max(after, block.lastLine)), revisions: Float64Array.from(revisions), block, hasWork}
}
