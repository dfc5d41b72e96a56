import {createHash} from 'node:crypto'
import {existsSync, readFileSync, writeFileSync} from 'node:fs'

import type {Problem} from '../../errors.js'

/** Written by the build, for the bundled packs' files. */
const LIST = new URL('checked-data.json', import.meta.url)

/** By the digest of all that each depends on, but the host: the list is made anew with every build. */
const results = new Map(existsSync(LIST) ? (JSON.parse(readFileSync(LIST, 'utf8')) as [string, unknown][]) : [])

function digestOf(subject: unknown): string {
  return createHash('sha256').update(JSON.stringify(subject)).digest('base64')
}

/**
 * Runs a check, unless this very data has passed it before. `terms` is all else that the check depends on, such as its
 * schema. Checking all bundled packs would double a start, and an edited file no longer has its digest.
 */
export function checkOnce(terms: unknown, data: unknown, check: () => Problem | undefined): Problem | undefined {
  if (results.has(digestOf([terms, data]))) return undefined
  const problem = check()
  // Taken anew, as the check may have filled in defaults, which must happen every time.
  if (!problem) results.set(digestOf([terms, data]), true)
  return problem
}

/** The same for a check that lists every problem. */
export function checkAllOnce<Found extends Problem>(terms: unknown, data: unknown, check: () => Found[]): Found[] {
  let problems: Found[] = []
  checkOnce(terms, data, () => (problems = check())[0])
  return problems
}

/** The same for a result that is slow to derive, and that JSON can hold. */
export function deriveOnce<Result>(inputs: unknown, derive: () => Result): Result {
  const digest = digestOf({inputs})
  if (!results.has(digest)) results.set(digest, derive())
  return results.get(digest) as Result
}

export function saveCheckedData(): void {
  writeFileSync(LIST, JSON.stringify([...results]))
}
