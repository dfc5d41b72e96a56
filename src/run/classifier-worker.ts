import {Console} from 'node:console'

import type {Classifier, RunLabel} from '../core/classifier.js'
import {type PackVocabulary, Vocabulary} from '../kit/vocabulary.js'
import {Heartbeats} from '../packs/hangs/heartbeats.js'
import {createClassifier} from '../packs/load/instantiate.js'
import type {PackSetup} from '../packs/load/setup.js'
import type {Proposal} from '../schemas/generated/proposal.js'
import {threadSetup} from '../threads/inside.js'
import {classifyMadeUp, type MadeUpWork} from './made-up-work.js'
import {compare, type WorkDifference} from './work-difference.js'

export interface ClassifierSetup {
  vocabulary: PackVocabulary[]
  heartbeats: SharedArrayBuffer
}

export interface Requests {
  explain: {input: MadeUpWork; output: Proposal}
  replay: {input: Proposal; output: WorkDifference | undefined}
}

export interface Request<Kind extends keyof Requests = keyof Requests> {
  kind: Kind
  inputs: Requests[Kind]['input'][]
}

export interface ClassifierTask {
  planId: number
  plan?: {packs: PackSetup[]; run: RunLabel}
  request: Request
}

const ANSWERS: {
  [Kind in keyof Requests]: (
    input: Requests[Kind]['input'],
    classifier: Classifier,
  ) => Promise<Requests[Kind]['output']>
} = {explain: classifyMadeUp, replay: compare}

// Standard output is for results, whatever a pack may log.
globalThis.console = new Console(process.stderr)

const setup = threadSetup() as ClassifierSetup
const vocabulary = new Vocabulary(setup.vocabulary)
const heartbeats = new Heartbeats(setup.heartbeats)
const classifiers = new Map<number, Classifier>()
heartbeats.begin(0)

async function answer<Kind extends keyof Requests>(
  {kind, inputs}: Request<Kind>,
  classifier: Classifier,
): Promise<unknown[]> {
  const outputs = []
  for (const [position, input] of inputs.entries()) {
    heartbeats.take(0, position)
    outputs.push(await ANSWERS[kind](input, classifier))
  }
  return outputs
}

/** Gives nothing if it needs the plan. */
export default async function perform({planId, plan, request}: ClassifierTask): Promise<unknown[] | undefined> {
  heartbeats.take(0, -1)
  const onPack = (pack: number): void => heartbeats.enter(0, pack)
  if (plan) classifiers.set(planId, await createClassifier(plan.packs, vocabulary, plan.run, {onPack}))
  const classifier = classifiers.get(planId)
  const outputs = classifier && (await answer(request, classifier))
  heartbeats.leave(0)
  return outputs
}
