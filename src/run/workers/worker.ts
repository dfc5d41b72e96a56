import {Console} from 'node:console'

import type {EnabledPack} from '../../core/pack-result.js'
import {Vocabulary} from '../../kit/vocabulary.js'
import {Heartbeats} from '../../packs/hangs/heartbeats.js'
import {createClassifier} from '../../packs/load/instantiate.js'
import {ProposalEncoder} from '../../proposals/write/encoder.js'
import {ProposalSerializer} from '../../proposals/write/serializer.js'
import {threadSetup} from '../../threads/inside.js'
import {EditionLookup} from '../editions/lookup.js'
import type {Task, TaskResult, WorkerSetup} from '../task.js'
import {PackCalls} from './pack-calls.js'
import {performDump, performItems} from './perform-task.js'
import {TaskOutput, type WorkerTools} from './task-output.js'

/** So that one slow answer does not leave the other calls idle. */
const WORKS_AHEAD_FOR_CALL = 4

// Standard output is for results, whatever a pack may log.
globalThis.console = new Console(process.stderr)

const setup = threadSetup() as WorkerSetup
const heartbeats = new Heartbeats(setup.heartbeats)
let tools: WorkerTools | undefined
let currentTask = 0
let previous: Promise<unknown> = Promise.resolve()

const terms = {...setup, editions: setup.editions && new EditionLookup(setup.editions)}

async function createTools({
  packs,
  vocabulary,
  run,
  format,
  matchedOnly,
  workers,
  packTimeoutSeconds: timeoutSeconds,
  packFailures: mostFailures,
}: WorkerSetup): Promise<WorkerTools> {
  const onPack = (pack: number): void => heartbeats.enter(currentTask, pack)
  const shares = packs.map(({manifest}) => Math.max(1, Math.floor((manifest.concurrency ?? 1) / workers)))
  const wrap = (pack: EnabledPack, at: number): EnabledPack => {
    if (!packs[at]!.codePath) return pack
    return {...pack, apply: new PackCalls(pack, {atOnce: shares[at]!, timeoutSeconds, onCall: () => onPack(at)}).apply}
  }
  const classifier = await createClassifier(packs, new Vocabulary(vocabulary), run, {onPack, wrap})
  const most = Math.max(...shares)
  return {
    classifier,
    encoder: new ProposalEncoder(format),
    matchedOnly,
    mostFailures,
    worksAhead: most > 1 ? most * WORKS_AHEAD_FOR_CALL : 1,
    serializer: format === 'json' ? undefined : new ProposalSerializer(classifier),
  }
}

async function perform(task: Task, id: number): Promise<TaskResult> {
  currentTask = id
  heartbeats.begin(id)
  tools ??= await createTools(setup)
  const output = new TaskOutput(tools, task.limit)
  const result = await ('items' in task ? performItems(task, output, terms) : performDump(task, output, terms))
  heartbeats.leave(id)
  return result
}

/** The next task arrives before this one ends, and must wait for it even while a pack awaits something. */
export default function performInTurn({task, id}: {task: Task; id: number}): Promise<TaskResult> {
  const result = previous.then(() => perform(task, id))
  previous = result
  return result
}
