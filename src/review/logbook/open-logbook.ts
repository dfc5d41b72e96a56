import {userInfo} from 'node:os'
import {join} from 'node:path'

import type {Vocabulary} from '../../kit/vocabulary.js'
import type {Log} from '../../messages/monitor.js'
import type {JoinedRun} from '../../proposals/joined-run.js'
import {RunTypes} from '../../proposals/run-types.js'
import {digestOf} from '../../sampling/seeded-rank.js'
import {Logbook} from './logbook.js'
import {LogbookFiles} from './logbook-files.js'

export interface LogbookChoice {
  /** The user's own, which every run shares. */
  dataFolder: string
  by?: string
}

/** The name given, or else the login name. */
export function reviewerName(given: string | undefined): string {
  if (given?.trim()) return given.trim()
  try {
    return userInfo().username
  } catch {
    // A container may run under a user id that has no name.
    return process.env.USER ?? 'unknown'
  }
}

export function now(): string {
  return new Date().toISOString().replace(/\.\d+/, '')
}

/** The same for two runs that differ only in their ids. */
export function contentHashOf({identity}: JoinedRun): string {
  return digestOf(identity.mapping_versions, identity.fingerprint)
}

/** The ids in an entry's `run`. */
export function runIdsIn(run: string): string {
  return run.slice(0, run.lastIndexOf('@'))
}

/**
 * One copy travels with the run. The other, in the data folder, carries verdicts to the next run, and remembers an
 * attempt although the review folder is changed or deleted. `inRun` says how much the first matters.
 */
export function openLogbook(
  run: JoinedRun,
  {dataFolder, by}: LogbookChoice,
  inRun: 'required' | 'wanted' | 'read',
  {vocabulary, log}: {vocabulary: Vocabulary; log: Log},
): {logbook: Logbook; path: string} {
  const [own, shared] = [run.reviewFolders[0]!, join(dataFolder, 'review')]
  const files = new LogbookFiles(
    {
      main: inRun === 'required' ? own : undefined,
      copies: inRun === 'wanted' ? [own, shared] : [shared],
      readOnly: [...run.reviewFolders, ...run.defaultReviewFolders],
    },
    log,
  )
  const name = `${run.identity.run_ids.join(', ')}@${contentHashOf(run)}`
  return {
    logbook: new Logbook(files, {
      reviewer: reviewerName(by),
      run: name,
      types: new RunTypes(run.manifest.types, vocabulary),
    }),
    path: files.path,
  }
}
