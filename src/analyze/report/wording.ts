import {firstFew, plural} from '../../messages/text.js'
import {sourceOf} from '../../sampling/samples.js'
import type {Diagnostic, Outcome, Summary, WithheldExample} from '../../schemas/generated/summary.js'

const NAMES_SHOWN = 3

export const OUTCOME_NAMES: Record<Outcome, string> = {
  tagged: 'Gives a tag',
  withheld: 'Every match withheld',
  dropped: 'Dropped as noise',
  reading_level: 'Reading level',
  classification_code: 'Classification code',
  reference: 'Reference',
  unmapped: 'Unmapped',
  untouched: 'Untouched',
}

/** Only none reads as 0%, and only all as 100%. */
export function percent(share: number | null): string {
  if (share === null) return 'n/a'
  if (share > 0 && share < 0.0005) return '<0.1%'
  return share < 1 && share >= 0.9995 ? '>99.9%' : `${(share * 100).toFixed(1)}%`
}

export function runName(ids: readonly string[]): string {
  return firstFew(ids, NAMES_SHOWN)
}

export function usesOf({subjects}: Summary): number {
  return subjects.outcomes.reduce((sum, row) => sum + row.uses, 0)
}

export function usesWith({subjects}: Summary, outcome: Outcome): number {
  return subjects.outcomes.find((row) => row.outcome === outcome)?.uses ?? 0
}

export function unmappedIn({diagnostics}: Summary): Diagnostic {
  return diagnostics.find(({kind}) => kind === 'unmapped_subjects')!
}

export function distinctTags({types}: Summary): number {
  return types.reduce((sum, type) => sum + type.distinct_tags, 0)
}

export function tagOf({type, value}: {type: string; value?: string}): string {
  return value === undefined ? `${type} (any)` : `${type}: ${value}`
}

/** From TYPE:VALUE to the form of `tagOf`. */
export function spacedTag(tag: string): string {
  return tag.replace(':', ': ')
}

/** What follows the subject of a withheld match: where it stands, and what it would have given. */
export function aboutMatch(match: WithheldExample): string {
  const source = sourceOf(match)
  const anyway = match.gets_tag ? ', which the work gets from another match' : ''
  return `${source && `(${source}) `}did not give ${spacedTag(match.tag)}${anyway}`
}

export function origin({run_ids: ids, sources, created_at: createdAt, packs}: Summary): string {
  const time = createdAt.replace(/^([\d-]{10})T(\d\d:\d\d)[\d:.]*Z$/, '$1 at $2 UTC')
  const rest =
    Math.max(ids.length, sources.length) > NAMES_SHOWN ? ' Every run and source is named in summary.json.' : ''
  return `From ${firstFew(sources, NAMES_SHOWN)}, with ${plural(packs.length, 'pack')}, on ${time}.${rest}`
}

export function workUrl(key: string): string {
  return `https://openlibrary.org${key}`
}
