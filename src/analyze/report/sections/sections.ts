import type {Summary} from '../../../schemas/generated/summary.js'
import type {Section} from '../table.js'
import {packs, rules, sameValues, tags, withheld} from './hits.js'
import {comparison, deprecations, labels} from './judging.js'
import {coverage, diagnostics, unmapped} from './subjects.js'

/** What both reports say, in their order. */
export function sectionsOf(summary: Summary): Section[] {
  const sections = [
    coverage(summary),
    summary.against && comparison(summary.against),
    summary.labels && labels(summary.labels),
    summary.deprecated.length > 0 && deprecations(summary),
    ...[packs, tags, rules, withheld, unmapped].map((section) => section(summary)),
    summary.overrides && sameValues(summary.overrides),
    diagnostics(summary),
  ]
  return sections
    .flatMap((section) => section || [])
    .map((section) => ({...section, tables: section.tables.filter(({rows, none}) => rows.length > 0 || none)}))
}
