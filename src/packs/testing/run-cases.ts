import {isDeepStrictEqual} from 'node:util'

import type {PackCase, Work} from '@tags-bot/sdk'

import type {Classifier} from '../../core/classifier.js'
import {type Edition, withEditions} from '../../core/editions.js'
import {explainWithheld} from '../../core/withheld-wording.js'
import {createWork} from '../../core/work.js'
import {parseId, workKey} from '../../core/work-key.js'
import {messageOf} from '../../errors.js'
import {parseEdition} from '../../input/works/editions.js'
import type {Vocabulary} from '../../kit/vocabulary.js'
import type {Proposal} from '../../schemas/generated/proposal.js'
import {createClassifier} from '../load/instantiate.js'
import type {PackContent} from '../load/pack-content.js'
import {setUpPack} from '../load/setup.js'
import {type CaseProblem, unmetExpectations} from './expectations.js'

export interface CaseOutcome {
  problems: CaseProblem[]
  /** The rules that gave or withheld a tag. */
  rules: string[]
}

const RUN = {run_id: 'test', created_at: '2000-01-01T00:00:00Z', source_mode: 'test', input_ref: 'cases'}
/** Enough that a coin toss in a single case is missed once in 30,000 tests. */
const ROUNDS_FOR_CODE = 16
const BEYOND_ALL_WORKS = 9e11

function workOf({work, editions = []}: PackCase, position: number, classifier: Classifier): Work {
  const fields = new Map(Object.entries(work).map(([field, value]) => [field, [value].flat()]))
  // A made-up work must not be taken for one on a list.
  const madeUp = workKey(position + (classifier.lists ? BEYOND_ALL_WORKS : 1))
  const [given = madeUp, title = 'Untitled'] = [fields.get('key')?.[0], fields.get('title')?.[0]]
  const id = parseId(given)
  const key = id && id.fault === undefined ? id.key : given
  const {furtherFields} = classifier
  const copies = editions.flatMap((edition) => new Array<Edition>(edition.copies ?? 1).fill(parseEdition({...edition})))
  return withEditions(
    createWork(key, title, (field) => fields.get(field), furtherFields),
    copies,
    furtherFields,
  )
}

function changesInput(how: string): CaseProblem {
  return {place: '', cause: `the pack changes its input (${how})`, cure: 'Work on a copy: packs share each work.'}
}

function notDeterministic(first: Proposal, later: Proposal): CaseProblem {
  const [one, other] = [first, later].map(({evidence, diagnostics}) =>
    JSON.stringify([
      ...evidence.matched_subjects.map(({value, reason}) => `${value}: ${reason}`),
      ...(diagnostics.withheld ?? []).map(({value, reason}) => `${value}: withheld because ${explainWithheld(reason)}`),
    ]),
  )
  return {
    place: '',
    cause: `the pack is not deterministic: the same work gave ${one === other ? 'two results' : `${one}, then ${other}`}`,
    cure: 'Use no clock, no random numbers, and nothing kept from earlier works.',
  }
}

async function attempt(classifier: Classifier, frozen: Work, thaw: boolean): Promise<Proposal | CaseProblem> {
  const work = thaw ? (JSON.parse(JSON.stringify(frozen)) as Work) : frozen
  const outcome = await classifier.classify(work).catch((error: unknown): CaseProblem => {
    const cause = messageOf(error).replace(/\.$/, '')
    // The same work has passed while it could be written to, and a write to a frozen one is a TypeError.
    const isWrite = !thaw && ((error as Error).cause as Error | undefined)?.name === 'TypeError'
    return isWrite ? changesInput(cause) : {place: '', cause, cure: "Mend the pack's code."}
  })
  const changed = Object.keys({...frozen, ...work}).filter((field) => !isDeepStrictEqual(work[field], frozen[field]))
  return changed.length > 0 ? changesInput(`it wrote to ${changed.join(', ')}`) : outcome
}

/**
 * Runs every case several times, forwards and backwards, and on a second instance of the pack. The first round hands
 * over works that can be written to, since code can hide the error that a frozen one throws.
 */
export async function runCases(
  content: PackContent,
  cases: readonly PackCase[],
  vocabulary: Vocabulary,
  {onCase, onRound}: {onCase?: (position: number) => void; onRound?: (round: number) => void} = {},
): Promise<CaseOutcome[]> {
  const classifiers = new Map<string, Classifier>()
  const classifierFor = async ({options}: PackCase): Promise<Classifier> => {
    const key = JSON.stringify(options ?? {})
    if (!classifiers.has(key)) {
      classifiers.set(key, await createClassifier([setUpPack(content, {options})], vocabulary, RUN))
    }
    return classifiers.get(key)!
  }

  const firsts = new Map<number, Proposal>()
  const problems = new Map<number, CaseProblem>()
  const rounds = content.codePath ? ROUNDS_FOR_CODE : 2
  for (let round = 0; round < rounds; round++) {
    onRound?.(round)
    if (round === 1) classifiers.clear()
    for (const [position, packCase] of round % 2 === 0 ? cases.entries() : [...cases.entries()].reverse()) {
      if (problems.has(position)) continue
      onCase?.(position)
      const classifier = await classifierFor(packCase)
      const outcome = await attempt(classifier, workOf(packCase, position, classifier), round === 0)
      const first = firsts.get(position)
      if ('cause' in outcome) problems.set(position, outcome)
      else if (!first) firsts.set(position, outcome)
      else if (!isDeepStrictEqual(first, outcome)) problems.set(position, notDeterministic(first, outcome))
    }
  }

  return cases.map((packCase, position) => {
    const problem = problems.get(position)
    if (problem) return {problems: [problem], rules: []}
    const proposal = firsts.get(position)!
    const evidence = [...proposal.evidence.matched_subjects, ...(proposal.diagnostics.withheld ?? [])]
    return {
      problems: unmetExpectations(packCase, proposal, vocabulary),
      rules: evidence.flatMap(({rule_id: id}) => id ?? []),
    }
  })
}
