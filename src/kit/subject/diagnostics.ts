import type {SubjectDiagnostic} from '@tags-bot/sdk'

/** Says something about a copy, a list or an import, and nothing about the work. */
const NOISE = [
  'accessible book',
  'protected daisy',
  'in library',
  'lending library',
  'overdrive',
  'internet archive wishlist',
  'open library staff picks',
  'open_syllabus_project',
  'open syllabus project',
  'long now manual for civilization',
  'new york times bestseller',
  'new york times reviewed',
  'large type books',
  'large print books',
  'large type',
  'large print',
  'electronic books',
  'electronic book',
  'ebook',
  'ebooks',
  'e-books',
  'livres électroniques',
  'browserlending',
  'printdisabled',
  'inlibrary',
  'general',
  'non-classifiable',
  'nonclassifiable',
  'unclassified',
  'uncategorized',
  'unknown',
  'none',
  'n/a',
]

const READING_LEVELS = [
  /reading level\b[ :-]*(grade|\d|[a-z]$)/,
  /(lexile|lexile_range|lexile_code|age|grade):\S/,
  /lexile( measure| level)?[ :]*[a-z]{0,2}\d/,
  /(ar|atos|rl|accelerated reader|reading counts)( level| rl)?[ :]*\d{1,2}\.\d/,
  /(guided reading|interest|grade) level[ :]+(\d|[a-z]{1,2}\b)/,
]

const SHELF_CODES = [
  // Dewey: `823`, `823/.8`, `270/.092/2 b`, `349.41 344.1`
  /\d{3}(\/?\.[\d/]+( ([a-z]{1,3}|[\d./]+|dc\d+))*)?$/,
  // Library of Congress, with a Cutter number: `pr4172 .w7 2009c`, `bq 266 m48 2002`
  /[a-hj-np-vz][a-z]{0,2}\d{1,4}(\.\d+)? ?\.[a-z]\d/,
  /[a-hj-np-vz][a-z]{0,2} ?\d{1,4}(\.\d+)? \.?[a-z]\d+[a-z]* (1[5-9]|20)\d\d[a-z]?$/,
  // Its literature classes also come bare: `pq4305`, `ps3201 1855e 2005`
  /p[a-z]\d{4}($| \d{4})/,
  // BISAC, the Dutch basic classification, ISBNs
  /[a-z]{3}\d{6}(; [a-z]{3}\d{6})*$/,
  /\d\d\.\d\d$/,
  /\d{9,12}[\dx]$/,
]

const anyAtStart = (patterns: RegExp[]): RegExp => new RegExp(`^(?:${patterns.map(({source}) => source).join('|')})`)
const [noise, readingLevel, shelfCode] = [new Set(NOISE), anyAtStart(READING_LEVELS), anyAtStart(SHELF_CODES)]
const HAS_CONTENT = /[a-z\d]|[\p{L}\p{N}]/u
const REFERENCE = /^\/(subjects|tags|works|books|authors)\/\S+$/

/** Part of every mapping version, as an edit here changes what packs see. */
export const DIAGNOSTIC_DATA = [NOISE, readingLevel.source, shelfCode.source]

export function diagnose(normalized: string): SubjectDiagnostic | undefined {
  if (noise.has(normalized) || !HAS_CONTENT.test(normalized)) return 'dropped_subjects'
  if (readingLevel.test(normalized)) return 'reading_levels'
  if (shelfCode.test(normalized)) return 'classification_codes'
  return normalized.startsWith('/') && REFERENCE.test(normalized) ? 'subject_references' : undefined
}
