import {Console} from 'node:console'

import {move, transferableSymbol, valueSymbol, workerData} from 'piscina'

import {demandsOf} from '../kit/clues.js'
import {Vocabulary} from '../kit/vocabulary.js'
import {createClassifier} from '../packs/instantiate.js'
import {ProposalEncoder} from '../proposals/encoding.js'
import {ClueFilter} from './clue-filter.js'
import {Heartbeats} from './heartbeats.js'
import {performDump, performItems} from './perform-task.js'
import {RowScanner} from './row-scanner.js'
import {ProposalSerializer} from './serializer.js'
import {Tally, type Workbench} from './tally.js'
import type {Task, WorkerSetup} from './task.js'

// Standard output is for results, whatever a pack may log.
globalThis.console = new Console(process.stderr)

const setup = workerData as WorkerSetup
const heartbeats = new Heartbeats(setup.heartbeats)
let bench: Workbench | undefined
let scanner: RowScanner | undefined
let currentTask = 0

async function createWorkbench({packs, vocabulary, run, format, matchedOnly}: WorkerSetup): Promise<Workbench> {
  const onPack = (pack: number): void => heartbeats.enter(currentTask, pack)
  const classifier = await createClassifier(packs, new Vocabulary(vocabulary), run, onPack)
  // A pack's code may answer to any subject.
  const canFilter = matchedOnly && packs.every(({codePath}) => !codePath)
  const demands = canFilter ? demandsOf(packs.map(({rules}) => rules.map(({file}) => file))) : undefined
  return {
    classifier,
    encoder: new ProposalEncoder(format),
    matchedOnly,
    serializer: format === 'json' ? undefined : new ProposalSerializer(classifier),
    clues: demands && new ClueFilter(demands),
  }
}

export default async function perform({task, id}: {task: Task; id: number}): Promise<unknown> {
  currentTask = id
  bench ??= await createWorkbench(setup)
  scanner ??= new RowScanner(bench.classifier.furtherFields)
  const tally = new Tally(bench, task.limit)
  const result = await ('items' in task ? performItems(task, tally) : performDump(task, tally, setup.shard, scanner))
  heartbeats.leave(id)

  const buffers = [result.proposals.bytes, result.revisions, result.block?.bytes].flatMap((view) =>
    view ? [view.buffer] : [],
  )
  return move({[transferableSymbol]: buffers, [valueSymbol]: result})
}
