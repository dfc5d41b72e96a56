import {readdirSync, readFileSync} from 'node:fs'
import {join} from 'node:path'

import fc from 'fast-check'

import {ROOT} from './files.js'

export const SEEDED = {seed: 20_260_417, numRuns: 300}

export const BUNDLED_PACKS = readdirSync(join(ROOT, 'plugins'))
  .filter((name) => name.startsWith('pack-'))
  .map((name) => join(ROOT, 'plugins', name))

const examples = readFileSync(join(ROOT, 'examples/works.jsonl'), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line))
const known = (field: string) =>
  examples.flatMap((work) => work[field] ?? []).filter((entry) => typeof entry === 'string')

const ODD = [
  '',
  ' ',
  '__proto__',
  'constructor',
  '/subjects/love',
  'say "no"',
  'a\\b',
  'tab\there',
  '\u2028',
  '😀',
  'ç',
]

export const anyText = fc.oneof(fc.string(), fc.string({unit: 'binary'}), fc.constantFrom(...ODD))

function entriesLike(field: string) {
  const real = fc.constantFrom(...known(field))
  const joined = fc.tuple(real, fc.constantFrom('--', ', ', ' / ', ' '), real).map((pieces) => pieces.join(''))
  return fc.array(fc.oneof({arbitrary: real, weight: 4}, joined, anyText), {maxLength: field === 'subjects' ? 12 : 3})
}

/** Records with subjects that real packs answer to, among strings that no pack expects. */
export const workRecord = fc.record(
  {
    key: fc.integer({min: 1, max: 99_999_999}).map((number) => `/works/OL${number}W`),
    title: anyText,
    subjects: entriesLike('subjects'),
    subject_people: entriesLike('subject_people'),
    subject_places: entriesLike('subject_places'),
    subject_times: entriesLike('subject_times'),
    dewey_number: fc.array(fc.constantFrom('813.54', '575', '[Fic]', ''), {maxLength: 2}),
  },
  {requiredKeys: ['key']},
)
