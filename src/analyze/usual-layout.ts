// The layout in which a run writes a proposal. Text that matches it is valid by the proposal schema, and matching is
// several times quicker than parsing. Anything else is parsed and checked in full.

const PLAIN = String.raw`[^"\\\x00-\x1f]*`
// Half a surrogate pair is left to the full check, as DuckDB refuses it.
const ESCAPE = String.raw`\\(?:["\\/bfnrt]|u(?![dD][89a-fA-F])[\da-fA-F]{4})`
const TEXT = `"${PLAIN}(?:${ESCAPE}${PLAIN})*"`
const NAME = '"[a-z][a-z0-9_]*"'

const listOf = (item: string): string => String.raw`\[(?:${item}(?:,${item})*)?\]`
const members = (names: string[], value: string): string => names.map((name) => `"${name}":${value}`).join(',')
const optional = (name: string, value: string): string => `(?:,"${name}":${value})?`

const TEXTS = listOf(TEXT)
const EVIDENCE = listOf(
  `{${members(['raw', 'normalized', 'rule_pack'], TEXT)}${optional('rule_id', TEXT)},` +
    `${members(['output_type', 'value', 'reason'], TEXT)}${optional('field', TEXT)}}`,
)
const SNAPSHOT = `{${members(['subjects', 'subject_people', 'subject_places', 'subject_times'], TEXTS)}(?:,(?!"subject)${NAME}:${TEXTS})*}`
const TYPE = `${NAME}:${listOf(`(?!"")${TEXT}`)}`
const DIAGNOSTICS =
  `{${members(['unmapped_subjects', 'dropped_subjects', 'reading_levels', 'classification_codes'], TEXTS)}` +
  `${optional('withheld', EVIDENCE)}${optional('subject_references', TEXTS)}}`

/** Where the run's header ends, and the part that differs from work to work begins. */
export const BODY_START = ',"work":{"work_id":'

const BODY = new RegExp(
  String.raw`(${BODY_START}"(OL[1-9]\d*W)","work_key":"/works/\2","title":${TEXT},"source_snapshot":${SNAPSHOT}},)` +
    `"proposals":{(${TYPE}(?:,${TYPE})*)}(,"evidence":{"matched_subjects":${EVIDENCE}},"diagnostics":${DIAGNOSTICS}})$`,
  'y',
)

/** Longer lines could overflow the matcher's stack. */
const LONGEST = 2 ** 20
const EMPTY_TYPE = new RegExp(String.raw`,${NAME}:\[\]`, 'g')

/** The line from `start` on, without the types that have no value, if it is a proposal's body in the usual layout. */
export function usualBody(line: string, start: number): string | undefined {
  BODY.lastIndex = start
  const match = line.length > LONGEST ? null : BODY.exec(line)
  if (!match) return undefined
  return `${match[1]}"proposals":{${`,${match[3]}`.replace(EMPTY_TYPE, '').slice(1)}}${match[4]}`
}
