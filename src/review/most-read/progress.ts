// How far the review of the most-read works has come.
import {formatNumber, plural} from '../../messages/text.js'
import {percent} from '../../sampling/bounds.js'
import type {DrawnWork} from '../../sampling/review-draw.js'
import type {DrawnTag} from '../../sampling/type-sampler.js'
import type {MostReadOutcome} from '../../schemas/generated/approval.js'
import {countVerdicts, totalOf} from '../logbook/verdict.js'
import type {Review} from '../review.js'
import {mostReadIn} from './choice.js'

export interface MostReadWork extends DrawnWork {
  /** From 1, among the run's works. */
  rank: number
  entries: number
  tags: readonly DrawnTag[]
  isJudged: boolean
}

/** Those that the run has, best first. */
export function mostReadWorks(review: Review): MostReadWork[] {
  const {logbook} = review
  const chosen = mostReadIn(logbook)?.readers.works.filter(({work_key: key}) => review.works.has(key)) ?? []
  if (chosen.length === 0) return []
  const seen = new Set([
    ...logbook.having('looked_at').map((entry) => entry.looked_at),
    ...review.addedTags().map(({work_key: key}) => key),
  ])
  return chosen.map(({work_key: key, entries}, at) => {
    const tags = review.tagsOn(key)
    const isJudged = tags.length > 0 ? tags.every((tag) => logbook.verdictOn(tag.key)) : seen.has(key)
    return {...review.works.get(key)!, rank: at + 1, entries, tags, isJudged}
  })
}

export function mostReadOutcome(review: Review): MostReadOutcome | undefined {
  const choice = mostReadIn(review.logbook)?.readers
  if (!choice?.most_read) return undefined
  const works = mostReadWorks(review)
  const [judged, tags] = [works.filter(({isJudged}) => isJudged), works.flatMap((work) => work.tags)]
  const shareOf = (some: readonly MostReadWork[]): number =>
    some.reduce((sum, {entries}) => sum + entries, 0) / choice.entries
  const counts = countVerdicts(tags.map(({key}) => review.logbook.verdictOn(key)))
  return {
    source: choice.source,
    types: review.options.types?.slice(),
    works: works.length,
    judged: judged.length,
    untagged: works.filter((work) => !work.isJudged && work.tags.length === 0).map(({work_key: key}) => key),
    tags: tags.length,
    ...counts,
    left: tags.length - totalOf(counts),
    missed: review.addedTags().filter(({work_key: key}) => review.mostRead.has(key)).length,
    entries: choice.entries,
    is_list: choice.is_list,
    share: shareOf(judged),
    share_of_all: shareOf(works),
  }
}

const shown = (share: number): string => (share > 0 && share < 0.001 ? 'under 0.1%' : percent(share))

function describeShare({
  source,
  works,
  judged,
  entries,
  is_list: isList,
  share,
  share_of_all: ofAll,
}: MostReadOutcome): string {
  const whole = isList
    ? `are ${shown(share)} of the ${plural(entries, 'work')}`
    : `have ${shown(share)} of the ${formatNumber(entries)} readers' entries`
  return `Those ${whole} in ${source}${judged < works ? `, and ${shown(ofAll)} once all are` : ''}.`
}

export function describeMostRead(outcome: MostReadOutcome): string[] {
  const {types, works, judged, untagged, tags, right, wrong, unsure, left, missed} = outcome
  const verdicts = Object.entries({right, wrong, unsure}).map(([word, count]) => `${formatNumber(count)} ${word}`)
  const waiting = left > 0 ? `, and ${formatNumber(left)} to judge, which stay out until then` : ''
  return [
    `Most-read works${types ? `, for ${types.join(', ')}` : ''}: ${formatNumber(judged)} of ${formatNumber(works)} are judged in full. ${describeShare(outcome)}`,
    `Of their ${plural(tags, 'tag')}: ${verdicts.join(', ')}${waiting}.`,
    `The packs had missed ${plural(missed, 'right tag')} there, by what reviewers have added.`,
    ...(untagged.length > 0
      ? [`${plural(untagged.length, 'work has', 'works have')} no tag, and nobody has looked for a missing one.`]
      : []),
  ]
}
