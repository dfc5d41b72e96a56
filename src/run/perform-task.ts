import {createWork, entriesOf} from '../core/work.js'
import {textsOfBlock} from '../input/lines.js'
import {isNumberInShard} from '../proposals/shards.js'
import type {Shard} from '../schemas/generated/run.js'
import {readDumpRow} from './dump-rows.js'
import type {RowScanner} from './row-scanner.js'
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

/** Without a scanner, every row is read in the plain way. */
export async function performDump(
  {block, after, repeats}: DumpTask,
  tally: Tally,
  shard: Shard | undefined,
  scanner: RowScanner | undefined,
): Promise<TaskResult> {
  const revisions: number[] = []
  let hasWork = false

  /** Notes the row, and says whether it is still to be classified here. */
  function claim(line: number, number: number | undefined, revision: number): boolean {
    // A row without a key belongs to no shard, so the first one reports it.
    const isOurs = number === undefined ? (shard?.index ?? 1) === 1 : isNumberInShard(number, shard)
    if (isOurs && number !== undefined) revisions.push(line, number, revision)
    if (line > after && !isOurs) tally.skip()
    return line > after && isOurs
  }

  function takePlainRow(text: string, line: number): Promise<void> | void {
    if (!text) return
    const {work, reject, number, revision = 0} = readDumpRow(text, tally.classifier.furtherFields)
    hasWork ||= work !== undefined
    if (!claim(line, number, revision)) return
    if (reject) return tally.reject({line, ...reject})
    if (!work) return tally.skip()
    if (!repeats?.includes(line)) return tally.classify(work, line)
    tally.reject({line, key: work.key, reason: 'the same revision of this work came earlier'})
  }

  let line = block.firstLine
  for (const text of textsOfBlock(block)) {
    for (let start = 0; start < text.length && !tally.isFull; line++) {
      const end = (text.indexOf('\n', start) + 1 || text.length + 1) - 1
      let pending: Promise<void> | void = undefined
      if (!repeats && scanner?.scan(text, start, end)) {
        hasWork = true
        if (claim(line, scanner.number, scanner.revision)) pending = tally.classifyRow(scanner, line)
      } else pending = takePlainRow(text.slice(start, end).trim(), line)
      if (pending) await pending
      start = end + 1
    }
  }
  return {...tally.portion(Math.max(after, block.lastLine)), revisions: Float64Array.from(revisions), block, hasWork}
}
