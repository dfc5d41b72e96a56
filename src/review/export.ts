import {existsSync, statSync, writeFileSync} from 'node:fs'

import type {CasesFile} from '@tags-bot/sdk'

import {workId} from '../core/work-key.js'
import {LIST_FIELD} from '../core/work-list.js'
import {TagsBotError, writing} from '../errors.js'
import {readJson, readText} from '../input/text/document.js'
import type {Monitor} from '../messages/monitor.js'
import {plural} from '../messages/text.js'
import {unpackSample, type WorkTag} from '../sampling/samples.js'
import {Format} from '../schemas/format.js'
import {saveState} from '../storage/state-file.js'
import type {LoggedVerdict} from './logbook/logbook.js'
import type {Review} from './review.js'

const EXPORTED_LABEL = /^\{"work_key":"[^"]+","sure":\[.*\],"wrong":\[.*\]\}$/

const casesFormat = new Format<CasesFile>('pack-cases')

const nameOf = ({type, value}: WorkTag): string => `${type}:${value}`

/** An empty file, such as mktemp makes, has nothing to lose. */
const hasContent = (path: string): boolean => existsSync(path) && statSync(path).size > 0

function byWork<Tag extends WorkTag>(tags: readonly Tag[]): Tag[][] {
  const works = new Map<string, Tag[]>()
  for (const tag of tags) works.set(tag.work_key, [...(works.get(tag.work_key) ?? []), tag])
  return [...works.values()]
}

/** From any run, on the types of this one. */
function verdictsFor({logbook, typeNames, drawn}: Review): LoggedVerdict[] {
  const types = new Set([...typeNames, ...drawn.map(({type}) => type)])
  return logbook.currentVerdicts().filter(({type}) => types.has(type))
}

/** For `analyze --labels`. A `wrong` list, even an empty one, says that the work's other tags were not judged. */
export async function exportLabels(path: string, review: Review): Promise<{path: string; works: number}> {
  const labels = byWork(verdictsFor(review).filter(({verdict}) => verdict !== 'unsure')).map((tags) => ({
    work_key: tags[0]!.work_key,
    sure: tags.filter(({verdict}) => verdict === 'right').map(nameOf),
    wrong: tags.filter(({verdict}) => verdict === 'wrong').map(nameOf),
  }))
  if (labels.length === 0)
    throw new TagsBotError('NO_VERDICTS', 'No tag is marked right or wrong, so there are no labels to export.')
  const before = hasContent(path) ? (await readText(path)).trim().split('\n') : []
  if (!before.every((line) => EXPORTED_LABEL.test(line)))
    throw new TagsBotError(
      'WOULD_OVERWRITE',
      `${path} is there already, and is no export of labels. Name another file.`,
    )
  writing(path, () => writeFileSync(path, labels.map((label) => `${JSON.stringify(label)}\n`).join('')))
  return {path, works: labels.length}
}

/** Cases that fail until the wrong tags are no longer proposed. A file of cases that is there already is added to. */
export async function exportCases(
  path: string,
  review: Review,
  monitor: Monitor,
): Promise<{path: string; cases: number}> {
  const file = hasContent(path) ? casesFormat.check(await readJson(path), path) : {schema_version: '1.0', cases: []}
  const proposed = new Map(
    review.drawn.flatMap(({tags, dropped}) => [...tags.values(), ...dropped]).map((tag) => [tag.key, tag]),
  )
  const marked = verdictsFor(review).filter(({verdict, added}) => verdict === 'wrong' && !added)
  const wrong = marked.flatMap(({key}) => proposed.get(key) ?? [])
  if (wrong.length === 0)
    throw new TagsBotError('NO_VERDICTS', 'No tag of this run is marked wrong, so there are no cases to export.')
  if (wrong.length < marked.length)
    monitor.log.warn(`Left out ${plural(marked.length - wrong.length, 'wrong tag')} that this run does not propose.`)
  if (new Set(wrong.map(({rules}) => rules[0]!.split('/')[0])).size > 1)
    monitor.log.warn("The cases are for several packs. To export one pack's, add --type TYPE.")

  const cases = byWork(wrong).map((tags) => {
    const {work_key: key, title, subjects, other_fields: others} = unpackSample(tags[0]!, tags[0]!.packed)
    const name = `${workId(key)} is not ${tags.map(({value}) => value).join(' or ')}`
    // A list goes by the work's key, so without it the case would pass at once.
    const isListed = tags.some((tag) => unpackSample(tag, tag.packed).evidence.some(({field}) => field === LIST_FIELD))
    return {name, work: {...(isListed && {key}), title, subjects, ...others}, never: tags.map(nameOf)}
  })
  const added = cases.filter(({name}) => !file.cases.some((known) => known.name === name))
  await saveState(path, {...file, cases: [...file.cases, ...added]})
  return {path, cases: added.length}
}
