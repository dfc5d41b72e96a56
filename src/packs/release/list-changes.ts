import {allEntries, type ListEntry, listRuleId, type WorkList} from '../../core/work-list.js'
import {plural} from '../../messages/text.js'
import type {ReleaseChange} from './release-change.js'

interface Difference {
  entry: ListEntry
  isNew: boolean
}

function compare(a: ListEntry, b: ListEntry): number {
  if (a.work !== b.work) return a.work - b.work
  return a.value === b.value ? Number(a.isForbidden) - Number(b.isForbidden) : a.value < b.value ? -1 : 1
}

/** Both lists are sorted, so one pass finds the entries that only one has. */
function* differences(before: WorkList, after: WorkList): Generator<Difference> {
  const [olds, news] = [allEntries(before), allEntries(after)]
  const next = (entries: Iterator<ListEntry>): ListEntry | undefined => entries.next().value as ListEntry | undefined
  for (let [old, now] = [next(olds), next(news)]; old ?? now;) {
    const order = old && now ? compare(old, now) : old ? -1 : 1
    if (order !== 0) yield {entry: order < 0 ? old! : now!, isNew: order > 0}
    if (order <= 0) old = next(olds)
    if (order >= 0) now = next(news)
  }
}

/** One change for each tag and direction, as a list may change in thousands of rows. A rule that comes or goes is named itself. */
export function listChanges(
  before: WorkList,
  after: WorkList,
  file: string,
  isLasting: (rule: string) => boolean,
): ReleaseChange[] {
  const groups = new Map<string, Difference & {count: number}>()
  for (const {entry, isNew} of differences(before, after)) {
    const rule = listRuleId(isNew ? after : before, entry.value)
    if (!entry.isForbidden && !isLasting(rule)) continue
    const key = `${rule} ${isNew} ${entry.isForbidden}`
    const group = groups.get(key) ?? groups.set(key, {entry, isNew, count: 0}).get(key)!
    group.count++
    if (entry.line < group.entry.line) group.entry = entry
  }
  return [...groups.values()].map(({entry: {work, value, isForbidden, line}, isNew, count}) => {
    const says = `the list ${isNew ? 'now' : 'no longer'} ${isForbidden ? 'forbids' : 'gives'} ${value} to OL${work}W`
    const others =
      count === 1
        ? ''
        : after.isOpen
          ? `, and the like for ${plural(count - 1, 'more tag')}`
          : ` and ${plural(count - 1, 'more work')}`
    const what = `${says}${others}${isNew ? '' : `, as on line ${line} of the old list`}`
    return {needs: 'patch', what, file, place: '', line: isNew ? line : undefined}
  })
}
