import {isDeepStrictEqual} from 'node:util'

import type {Classifier} from '../core/classifier.js'
import {PackError} from '../core/pack-result.js'
import {workOf} from '../core/proposal.js'
import type {Proposal} from '../schemas/generated/proposal.js'

export interface WorkDifference {
  work_key: string
  title: string
  /** As TYPE:LABEL. */
  gained: string[]
  lost: string[]
  /** Which of evidence and diagnostics differ. */
  changed: string[]
  failure?: string
}

function tagsOf({proposals}: Proposal): string[] {
  return Object.entries(proposals).flatMap(([type, values]) => values.map((value) => `${type}:${value}`))
}

/** Classifies a proposal's snapshot again. It gives nothing if the result is the same. */
export async function compare(before: Proposal, classifier: Classifier): Promise<WorkDifference | undefined> {
  const difference = {work_key: before.work.work_key, title: before.work.title, gained: [], lost: [], changed: []}
  try {
    const after = await classifier.classify(workOf(before, classifier.furtherFields))
    const [was, is] = [tagsOf(before), tagsOf(after)]
    const [gained, lost] = [is.filter((tag) => !was.includes(tag)), was.filter((tag) => !is.includes(tag))]
    const changed = [
      ...(isDeepStrictEqual(before.evidence, after.evidence) ? [] : ['evidence']),
      ...(isDeepStrictEqual({withheld: [], ...before.diagnostics}, after.diagnostics) ? [] : ['diagnostics']),
    ]
    return gained.length + lost.length + changed.length > 0 ? {...difference, gained, lost, changed} : undefined
  } catch (error) {
    if (error instanceof PackError) return {...difference, failure: error.message}
    throw error
  }
}
