import type {Deprecation, TagDefinition} from '@tags-bot/sdk'

export type TagStatus = 'active' | 'deprecated' | 'archived'

const DEFAULT_WINDOW_DAYS = 90
const DAY_MS = 86_400_000
const LAST_DAY = Date.parse('9999-12-31')

/** The first day, in UTC, on which the tag counts as archived. */
export function archiveDate({date, window_days: days = DEFAULT_WINDOW_DAYS}: Deprecation): string {
  return new Date(Math.min(Date.parse(date) + days * DAY_MS, LAST_DAY)).toISOString().slice(0, 10)
}

export function statusOf({deprecated}: TagDefinition, now: Date): TagStatus {
  if (!deprecated) return 'active'
  return now.getTime() >= Date.parse(archiveDate(deprecated)) ? 'archived' : 'deprecated'
}
