import {Console} from 'node:console'

import {workerData} from 'piscina'

import {Vocabulary} from '../kit/vocabulary.js'
import {createClassifier} from '../packs/instantiate.js'
import {ProposalEncoder} from '../proposals/encoding.js'
import {Heartbeats} from './heartbeats.js'
import {performDump, performItems} from './perform-task.js'
import {ProposalSerializer} from './serializer.js'
import {Tally, type Workbench} from './tally.js'
import type {Task, TaskResult, WorkerSetup} from './task.js'

// Standard output is for results, whatever a pack may log.
globalThis.console = new Console(process.stderr)

const setup = workerData as WorkerSetup
const heartbeats = new Heartbeats(setup.heartbeats)
let bench: Workbench | undefined
let currentTask = 0
let previous: Promise<unknown> = Promise.resolve()

async function createWorkbench({packs, vocabulary, run, format, matchedOnly}: WorkerSetup): Promise<Workbench> {
  const onPack = (pack: number): void => heartbeats.enter(currentTask, pack)
  const classifier = await createClassifier(packs, new Vocabulary(vocabulary), run, onPack)
  return {
    classifier,
    encoder: new ProposalEncoder(format),
    matchedOnly,
    serializer: format === 'json' ? undefined : new ProposalSerializer(classifier),
  }
}

async function perform(task: Task, id: number): Promise<TaskResult> {
  currentTask = id
  bench ??= await createWorkbench(setup)
  const tally = new Tally(bench, task.limit)
  const result = await ('items' in task ? performItems(task, tally) : performDump(task, tally, setup.shard))
  heartbeats.leave(id)
  return result
}

/** The next task arrives before this one ends, and must wait for it even while a pack awaits something. */
export default function performInTurn({task, id}: {task: Task; id: number}): Promise<TaskResult> {
  const result = previous.then(() => perform(task, id))
  previous = result
  return result
}
