export interface ReleaseChange {
  /** No version allows a forbidden change. */
  needs: 'patch' | 'minor' | 'major' | 'forbidden'
  what: string
  /** In the new release. */
  file: string
  place: string
  /** In a table, which has no places. */
  line?: number
}
