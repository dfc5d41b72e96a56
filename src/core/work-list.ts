/** What evidence has as its `field` when a list gave the tag. Its `raw` is then the name of the list's pack. */
export const LIST_FIELD = 'work_list'

/**
 * The works that must get a tag, or must not. Its arrays are in shared memory, so all threads of a run use one copy.
 * An entry is one work with one value. Entries and values are sorted, so the order of the list's rows leaves no trace.
 */
export interface WorkList {
  type: string
  isOpen: boolean
  /** Of each entry: the work's number, an `entryCode`, and the row's line. */
  works: Float64Array
  codes: Uint32Array
  lines: Uint32Array
  /** The slugs, or the values of an open type, in UTF-8 and end to end. */
  values: Uint8Array
  valueEnds: Uint32Array
}

export interface ListEntry {
  work: number
  value: string
  isForbidden: boolean
  line: number
}

export function entryCode(valueIndex: number, isForbidden: boolean): number {
  return 2 * valueIndex + Number(isForbidden)
}

export function entryAt({works, codes, lines, values, valueEnds}: WorkList, at: number): ListEntry {
  const index = codes[at]! >>> 1
  const start = index === 0 ? 0 : valueEnds[index - 1]!
  const value = Buffer.from(values.buffer, start, valueEnds[index]! - start).toString()
  return {work: works[at]!, value, isForbidden: codes[at]! % 2 === 1, line: lines[at]!}
}

export function* allEntries(list: WorkList): Generator<ListEntry> {
  for (let at = 0; at < list.works.length; at++) yield entryAt(list, at)
}

export function countWorks({works}: WorkList): number {
  return works.reduce((count, work, at) => count + Number(work !== works[at - 1]), 0)
}

/** Nothing, for a work that the list does not name. */
export function entriesFor(list: WorkList, work: number): ListEntry[] | undefined {
  const {works} = list
  let low = 0
  for (let high = works.length; low < high;) {
    const middle = (low + high) >>> 1
    if (works[middle]! < work) low = middle + 1
    else high = middle
  }
  let entries: ListEntry[] | undefined
  for (; low < works.length && works[low] === work; low++) (entries ??= []).push(entryAt(list, low))
  return entries
}

/** Each tag has a rule. An open type may have as many values as works, so all of those share one. */
export function listRuleId({isOpen}: Pick<WorkList, 'isOpen'>, value: string): string {
  return isOpen ? 'list' : `${value}.list`
}
