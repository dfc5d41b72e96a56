/** Each is far above real data: the largest works take under 1 MiB, have some hundred subjects, and nest 5 deep. */
export const LIMITS = {
  /** One line, or one record of a JSON array. */
  recordBytes: 16 * 2 ** 20,
  /** A file that is read whole, such as a config or a CSV. */
  documentBytes: 64 * 2 ** 20,
  entriesInField: 10_000,
  subjectCharacters: 10_000,
  nesting: 64,
} as const

export function mebibytes(bytes: number): string {
  return `${bytes / 2 ** 20} MiB`
}
