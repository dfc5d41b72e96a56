import SemVer from 'semver/classes/semver.js'

import type {Problem} from '../../errors.js'
import {changesBetween} from './changes.js'
import type {Release} from './release.js'
import type {ReleaseChange} from './release-change.js'

const BUMPS = ['major', 'minor', 'patch'] as const

export interface ReleaseComparison {
  /** The old release's version. */
  version: string
  needs: (typeof BUMPS)[number] | 'none'
  /** The lowest version that these changes allow. */
  least_version: string
  /** The gravest first. */
  changes: ReleaseChange[]
}

const GRAVITY: readonly ReleaseChange['needs'][] = ['forbidden', ...BUMPS]

/** Names the bump that the changes need, and finds fault with a version that has less. */
export function compareReleases(before: Release, after: Release): {comparison: ReleaseComparison; problems: Problem[]} {
  const changes = changesBetween(before, after).sort((a, b) => GRAVITY.indexOf(a.needs) - GRAVITY.indexOf(b.needs))
  const gravest = changes[0]
  const needs = gravest?.needs === 'forbidden' ? 'major' : (gravest?.needs ?? 'none')
  const least = needs === 'none' ? before.version : new SemVer(before.version).inc(needs).version

  const problems = changes
    .filter((change) => change.needs === 'forbidden')
    .map(({file, place, what}) => ({
      file,
      place,
      cause: `${what}, which no release may do, as works and old proposals refer to it`,
      cure:
        file === after.table?.path
          ? 'Put a row for it back, or add it to the vocabulary file as "deprecated".'
          : 'Put the tag back as it was, and mark it "deprecated" with its successors.',
    }))

  const version = new SemVer(after.version)
  const order = version.compare(before.version)
  // A prerelease of a version that would do is enough.
  const isEnough = order > 0 && new SemVer(`${version.major}.${version.minor}.${version.patch}`).compare(least) >= 0
  const fault = (cause: string): number =>
    problems.push({file: 'package.json', place: '/version', cause, cure: `Set the version to ${least} or higher.`})
  if (!gravest) {
    if (order < 0) fault(`${after.version} is lower than the old release's ${before.version}`)
  } else if (!isEnough && problems.length === 0) {
    fault(
      `the change from ${before.version} needs a ${needs} bump, as ${gravest.what}, and the version is ${after.version}`,
    )
  }
  return {comparison: {version: before.version, needs, least_version: least, changes}, problems}
}
