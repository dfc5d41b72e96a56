import {Console} from 'node:console'

import {move, transferableSymbol, valueSymbol, workerData} from 'piscina'

import type {Classifier} from '../core/classifier.js'
import {Vocabulary} from '../kit/vocabulary.js'
import {createClassifier} from '../packs/instantiate.js'
import {ProposalEncoder} from '../proposals/encoding.js'
import {Heartbeats} from './heartbeats.js'
import {performDump, performItems} from './perform-task.js'
import {Tally} from './tally.js'
import type {Task, WorkerSetup} from './task.js'

// Standard output is for results, whatever a pack may log.
globalThis.console = new Console(process.stderr)

const setup = workerData as WorkerSetup
const heartbeats = new Heartbeats(setup.heartbeats)
const encoder = new ProposalEncoder(setup.format)
let classifier: Classifier | undefined
let currentTask = 0

export default async function perform({task, id}: {task: Task; id: number}): Promise<unknown> {
  currentTask = id
  classifier ??= await createClassifier(setup.packs, new Vocabulary(setup.vocabulary), setup.run, (pack) =>
    heartbeats.enter(currentTask, pack),
  )
  const tally = new Tally(classifier, encoder, setup.matchedOnly, task.limit)
  const result = await ('items' in task ? performItems(task, tally) : performDump(task, tally, setup.shard))
  heartbeats.leave(id)

  const buffers = [result.proposals.bytes, result.revisions, result.block?.bytes].flatMap((view) =>
    view ? [view.buffer] : [],
  )
  return move({[transferableSymbol]: buffers, [valueSymbol]: result})
}
