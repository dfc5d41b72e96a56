import {dirname} from 'node:path'

import type {SamplePlan} from '../schemas/generated/verdicts.js'
import {AuditReview} from './audit/audit-review.js'
import {CLEARING_SCORE} from './audit/screen.js'
import {lockReviewFolder} from './logbook/logbook-files.js'
import type {MostReadRequest} from './most-read/choice.js'
import {beginReview} from './begin-review.js'
import {approveCommand} from './next-commands.js'
import {openReviewedRun, type ReviewContext, type ReviewSettings} from './open-review.js'
import {type Standing, standingOf} from './review-in-files.js'
import {serveReview} from './server/server.js'
import {PageSession} from './server/session.js'
import {PageViews} from './server/views.js'
import {WorkDetailsCache} from './server/work-details.js'
import type {WorkLookup} from './work-lookup.js'

export interface PageRequest extends ReviewSettings, MostReadRequest {
  port: number
  /** Without it, no server is asked anything. */
  lookup?: WorkLookup
}

interface PageSummary extends Pick<Standing, 'types' | 'most_read'> {
  /** Where they are saved. */
  verdicts: string
  rules: number
  /** In an audit, `size` is the fewest samples that clear a rule. */
  sample: SamplePlan
}

export interface OpenPage {
  url: string
  /** As the review stands now. */
  summary(): PageSummary
  close(): Promise<void>
}

export async function reviewOnPage(request: PageRequest, context: ReviewContext): Promise<OpenPage> {
  const reviewed = await openReviewedRun(request, 'required', context)
  const {run, logbook, logbookPath} = reviewed
  // Two servers would show the same samples.
  const lock = await lockReviewFolder(dirname(logbookPath))
  try {
    const {review, copy} = await beginReview(reviewed, request, [], context)
    const sample = review instanceof AuditReview ? {size: CLEARING_SCORE, seed: review.seed} : review.plan
    const details = request.lookup && new WorkDetailsCache(request.lookup, context)
    const views = new PageViews(review, run.manifest, {
      run_id: run.identity.run_ids.join(', '),
      fingerprint: JSON.stringify([logbook.user.run, copy && sample]),
      next_command: approveCommand(request),
      gaps: run.set.gaps,
      has_details: details !== undefined,
    })
    const server = await serveReview(new PageSession(review, views, details), request.port, context.log)
    return {
      url: server.url,
      summary(): PageSummary {
        const {types, most_read: mostRead} = standingOf(review)
        const rules = review.drawn.reduce((sum, drawn) => sum + drawn.rules.length, 0)
        return {verdicts: copy?.path ?? logbookPath, rules, sample, types, most_read: mostRead}
      },
      close: () => server.close().finally(() => lock.release()),
    }
  } catch (error) {
    await lock.release()
    throw error
  }
}
