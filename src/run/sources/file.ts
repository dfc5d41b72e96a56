import {workNumber} from '../../core/work-key.js'
import {WorkSet} from '../../core/work-set.js'
import {inputError} from '../../input/text/text-input.js'
import {isUnchanged, modifiedAt} from '../../input/works/modified.js'
import {hasField, parseWork} from '../../input/works/work-record.js'
import {type SavedRecord, storedRecords} from '../../input/works/works-file.js'
import {KEYS_ONLY, openWorksFile} from '../../input/works/wrong-file.js'
import {SUBJECT_FIELDS} from '../../kit/fields.js'
import {decidingFields} from '../../packs/load/setup.js'
import {isInShard} from '../../proposals/shards.js'
import {excerptOf, type SourceItem, type Task} from '../task.js'
import type {SourceContext, WorkSource} from './source.js'

const ITEMS_IN_TASK = 1000
const CHARACTERS_IN_TASK = 2 ** 21
/** A file that starts with so many pointers to works, and no subject, has none further on. */
const MENTIONS_BEFORE_GIVING_UP = 10_000

export async function fileSource(context: SourceContext, done: number): Promise<WorkSource> {
  const {settings, packs, furtherFields, log} = context
  const input = await openWorksFile(settings.source.ref)
  const seen = new WorkSet()
  const fieldsRead = packs.flatMap(decidingFields)
  const listFields = [...SUBJECT_FIELDS, ...furtherFields]
  let hasWork = false
  let lacksSubjects = SUBJECT_FIELDS.some((field) => fieldsRead.includes(field))
  let hasOnlyPointers = true

  // A work's own record may well have no subjects, and editions or a list may make up for them.
  const hasOtherInput = settings.editions !== undefined || packs.some(({list}) => list)
  const isUseless = (): boolean => hasWork && lacksSubjects && hasOnlyPointers && !hasOtherInput

  function itemOf(record: SavedRecord): SourceItem {
    const {line, text} = record
    const parsed =
      record.fault === undefined ? parseWork(record.value, furtherFields) : {fault: record.fault, key: undefined}
    if (record.fault === undefined && parsed.fault === undefined) {
      hasWork = true
      lacksSubjects &&= !listFields.some((field) => hasField(record.value, field))
      hasOnlyPointers &&= record.isPointer === true
    }
    const key = parsed.fault === undefined ? parsed.work.key : parsed.key
    // A record without a key belongs to no shard, so the first one reports it.
    if (key === undefined ? (settings.shard?.index ?? 1) > 1 : !isInShard(key, settings.shard)) return {line}
    if (record.fault === undefined && isUnchanged(modifiedAt(record.value), settings.since)) return {line}
    if (parsed.fault !== undefined) return {line, reject: {key, reason: parsed.fault, excerpt: excerptOf(text)}}
    if (seen.add(workNumber(parsed.work.key))) return {line, ...parsed}
    return {line, reject: {key, reason: 'this work came earlier in the file', excerpt: excerptOf(text)}}
  }

  async function* tasks(): AsyncGenerator<Task> {
    let items: SourceItem[] = []
    let [position, characters] = [0, 0]
    for await (const record of storedRecords(input, {log})) {
      const item = itemOf(record)
      if (++position <= done) continue
      characters += record.text.length
      if (items.push(item) < ITEMS_IN_TASK && characters < CHARACTERS_IN_TASK) continue
      // Nothing is handed on while the file may yet be refused, so that no run folder is left behind.
      if (isUseless() && items.length < MENTIONS_BEFORE_GIVING_UP) continue
      if (isUseless()) break
      yield {items, position}
      ;[items, characters] = [[], 0]
    }
    if (isUseless()) throw inputError(input.name, KEYS_ONLY)
    if (hasWork && lacksSubjects)
      log.warn(`${input.name} has the keys of works, but no subjects. If the site has some, --batch will fetch them.`)
    if (items.length > 0) yield {items, position}
  }

  return {tasks: tasks(), share: () => input.share(), worksFile: input.name, hasWork: () => hasWork}
}
