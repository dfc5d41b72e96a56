import {differingFields, fieldOf, type Fields, isSameValue, listOf, withField} from './fields.js'

export interface Merge {
  record: Fields
  /** Fields that both sides set to different values. They stay as they are now. */
  conflicts: string[]
}

function lacking(list: readonly unknown[]): (entry: unknown) => boolean {
  return (entry) => !list.some((other) => isSameValue(entry, other))
}

function mergeLists(base: unknown[], lost: unknown[], current: unknown[]): unknown[] {
  const removedSince = base.filter(lacking(current))
  const addedSince = current.filter(lacking(base))
  return [...lost.filter(lacking(removedSince)), ...addedSince.filter(lacking(lost))]
}

/**
 * Makes the changes from `base` to `lost` again on `current`, and keeps what else has changed since `base`.
 * Authors that are hidden in the first two count as added since, so they survive.
 */
export function mergeRecords(base: Fields, lost: Fields, current: Fields): Merge {
  let record = current
  const conflicts: string[] = []
  for (const name of differingFields(base, lost)) {
    const versions = [base, lost, current].map((version) => fieldOf(version, name))
    const [was, wanted, now] = versions
    if (isSameValue(now, was)) record = withField(record, name, wanted)
    else if (isSameValue(now, wanted)) continue
    else if (!versions.some(Array.isArray)) conflicts.push(name)
    else record = withField(record, name, mergeLists(listOf(was), listOf(wanted), listOf(now)))
  }
  return {record, conflicts}
}
