import {createWork, entriesOf} from '../core/work.js'
import {workKey} from '../core/work-key.js'
import {isNumberInShard} from '../proposals/shards.js'
import type {Shard} from '../schemas/generated/run.js'
import {readDumpRow} from './dump-rows.js'
import {RowKind} from './row-kind.js'
import {Candidates} from './sifted-block.js'
import type {Tally} from './tally.js'
import type {DumpTask, ItemsTask, TaskResult} from './task.js'

const REPEATED = 'the same revision of this work came earlier'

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
  const revisions = new Float64Array(3 * block.kinds.length)
  let noted = 0
  const candidates = new Candidates(block, tally.classifier.fields)
  let hasWork = false

  /** Notes the row, and says whether it is still to be classified here. */
  function claim(line: number, number: number | undefined, revision: number): boolean {
    // A row without a key belongs to no shard, so the first one reports it.
    const isOurs = number === undefined ? (shard?.index ?? 1) === 1 : isNumberInShard(number, shard)
    if (isOurs && number !== undefined) {
      revisions[noted++] = line
      revisions[noted++] = number
      revisions[noted++] = revision
    }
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
    tally.reject({line, key: work.key, reason: REPEATED})
  }

  function takeSiftedRow(kind: RowKind, line: number, number: number, revision: number): Promise<void> | void {
    hasWork = true
    if (kind === RowKind.Candidate) candidates.advance()
    if (!claim(line, number, revision)) return
    if (repeats?.includes(line)) return tally.reject({line, key: workKey(number), reason: REPEATED})
    if (kind === RowKind.Candidate) return tally.classifyCandidate(candidates.work(workKey(number)), line)
    tally.pass(kind === RowKind.Empty ? 'empty' : 'unmatched')
  }

  const {firstLine, kinds, identities} = block
  const declined = Buffer.from(block.declined)
  for (let row = 0, identity = 0, start = 0; row < kinds.length && !tally.isFull; row++) {
    const [kind, line] = [kinds[row] as RowKind, firstLine + row]
    const pending =
      kind === RowKind.Declined
        ? takePlainRow(declined.toString('utf8', start, (start = declined.indexOf('\n', start) + 1)).trim(), line)
        : takeSiftedRow(kind, line, identities[identity++]!, identities[identity++]!)
    if (pending) await pending
  }
  const position = Math.max(after, firstLine + kinds.length - 1)
  return {...tally.portion(position), revisions: revisions.subarray(0, noted), hasWork}
}
