import type {RulePack, Work} from '@tags-bot/sdk'

import {interned} from '../kit/interned.js'

export const SUBJECT_FIELDS = ['subjects', 'subject_people', 'subject_places', 'subject_times'] as const

const NO_ENTRIES: readonly string[] = Object.freeze([])

/** The entries of any field as a list. */
export function entriesOf(work: Work, field: string): readonly string[] {
  const value = work[field]
  if (typeof value === 'string') return value ? [value] : NO_ENTRIES
  return value ?? NO_ENTRIES
}

export function fieldsReadBy(packs: readonly Pick<RulePack, 'reads'>[]): string[] {
  return [...new Set(packs.flatMap((pack) => pack.reads ?? ['subjects']))].sort().map(interned)
}

/** Those of the fields that the standard work does not have anyway. */
export function furtherFields(fields: readonly string[]): string[] {
  const standard: readonly string[] = ['key', 'title', ...SUBJECT_FIELDS]
  return fields.filter((field) => !standard.includes(field))
}

/** Builds a standard work. It is frozen, so that no pack can change what the next one sees. */
export function createWork(
  key: string,
  title: string,
  entries: (field: string) => readonly string[] | undefined,
  further: readonly string[] = [],
): Work {
  const list = (field: string): readonly string[] => {
    const found = entries(field)
    return found ? Object.freeze(found) : NO_ENTRIES
  }
  const work: {-readonly [Field in keyof Work]: Work[Field]} = {
    key,
    title,
    subjects: list('subjects'),
    subject_people: list('subject_people'),
    subject_places: list('subject_places'),
    subject_times: list('subject_times'),
  }
  for (const field of further) work[field] = list(field)
  return Object.freeze(work)
}
