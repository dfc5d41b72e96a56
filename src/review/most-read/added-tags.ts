// Checks the tags that a reviewer adds to a work.
import {didYouMean} from '../../messages/suggestion.js'
import {firstFew} from '../../messages/text.js'
import {keyOf, tagName, type WorkTag} from '../../sampling/samples.js'
import type {JudgedTag} from '../logbook/verdict.js'
import type {Review} from '../review.js'

const LONGEST_VALUE = 200
const MOST_NAMED = 40

export type Checked = {tag: JudgedTag; fault?: undefined} | {fault: string}

/** The type may be missing, or stand before the value as in `genres:Fantasy`. */
function typeAndValue({type, value}: WorkTag, review: Review): {type: string; value: string} {
  const {types} = review.logbook.user
  const [, prefix = '', rest = ''] = /^(\w+):\s*(.+)$/s.exec(value) ?? []
  if (review.typeNames.includes(prefix.toLowerCase()) && (!type || type === prefix.toLowerCase()))
    return {type: prefix.toLowerCase(), value: rest}
  const fitting = review.typeNames.filter((name) => review.typeNames.length === 1 || types.find(name, value))
  return {type: type || (fitting.length === 1 ? fitting[0]! : ''), value}
}

/** As the vocabulary spells it, and judged right. It is `added` unless the run proposes it after all. */
export function tagToAdd(given: WorkTag, review: Review): Checked {
  const {work_key} = given
  const {types} = review.logbook.user
  const {type, value: typed} = typeAndValue(given, review)
  if (!review.works.has(work_key))
    return {fault: `the run has no proposal for ${work_key}, so no tag can be added to it`}
  if (!typed.trim()) return {fault: `it names no tag to add to ${work_key}`}
  if (!review.typeNames.includes(type)) {
    const fault = type
      ? `"${type}" is no type of this review.${didYouMean(type, review.typeNames)}`
      : `"${typed}" needs its type.`
    return {fault: `${fault} Give one of ${review.typeNames.join(', ')}`}
  }
  const [{open, tags}, known] = [types.type(type)!, types.find(type, typed)]
  const value =
    known?.label ??
    typed
      .normalize()
      .trim()
      .replace(/[\s\p{Cc}]+/gu, ' ')
  const isSame = (tag: WorkTag): boolean => tag.work_key === work_key && tagName(tag) === tagName({type, value})
  const proposed = review.tagsOn(work_key).find(isSame)
  if (proposed) return {tag: {work_key, type, value: proposed.value, verdict: 'right'}}

  if (!known && !open) {
    const guess = didYouMean(
      typed,
      tags.map(({slug}) => slug),
    )
    return {
      fault: `${type} has no tag "${typed}".${guess} Its tags are ${firstFew(
        tags.map(({label}) => label),
        MOST_NAMED,
      )}`,
    }
  }
  if (known?.deprecated) {
    const {successors} = known.deprecated
    return {
      fault: `${type}:${known.label} is deprecated${successors.length > 0 ? `. Add ${successors.join(' or ')}` : ''}`,
    }
  }
  if (value.length > LONGEST_VALUE) return {fault: `a value may have at most ${LONGEST_VALUE} characters. Shorten it`}
  const earlier = review.addedTags().find(isSame)
  return {tag: {work_key, type, value: earlier?.value ?? value, verdict: 'right', added: true}}
}

/** Why a tag cannot be added beside these verdicts and those on record, if its type takes one value. */
export function rivalOf(added: JudgedTag, verdicts: readonly JudgedTag[], review: Review): string | undefined {
  const {work_key: work, type, value} = added
  if (!added.added || !review.logbook.user.types.type(type)?.single) return undefined
  const verdictOn = (tag: WorkTag): string | undefined =>
    verdicts.find((one) => keyOf(one) === keyOf(tag))?.verdict ?? review.logbook.verdictOn(keyOf(tag))
  const rival = [...verdicts, ...review.tagsOn(work), ...review.addedTags()].find(
    (tag) => tag.work_key === work && tag.type === type && tag.value !== value && verdictOn(tag) === 'right',
  )
  return (
    rival &&
    `a work has only one ${type}, and "${rival.value}" is marked right on ${work}. Mark it wrong to add "${value}"`
  )
}
