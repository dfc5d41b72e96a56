import {withoutFigures} from '../../kit/rules/weighing-wording.js'
import type {Attribution} from '../../proposals/read/dictionary.js'
import type {Outline} from '../../proposals/read/outline.js'
import {detached, store, type StoredText} from '../../proposals/read/stored-text.js'
import type {Spool, Spools} from './spool.js'

/** An open type has no end of values, so the tallies go to a spool when there are this many. */
const MOST_TALLIES = 10_000

interface Example {
  /** Whether another match gives the work the tag all the same. */
  getsTag: boolean
  workNumber: number
  workId: string
  subject: StoredText
  title: StoredText
}

interface Tally {
  matches: number
  shortestSubject: StoredText
  example: Example
}

function isShorter(subject: StoredText, other: StoredText): boolean {
  return subject.length === other.length ? subject < other : subject.length < other.length
}

/** It leaves no tie, so the order of the files changes nothing. `countWithheld` chooses among the threads' examples likewise. */
function isBetter(example: Example, other: Example): boolean {
  if (example.getsTag !== other.getsTag) return other.getsTag
  if (example.workNumber !== other.workNumber) return example.workNumber < other.workNumber
  return example.subject === other.subject ? example.title < other.title : example.subject < other.subject
}

function detachedExample({workId, subject, title, ...rest}: Example): Example {
  return {...rest, workId: detached(workId), subject: detached(subject), title: detached(title)}
}

/** Counts the withheld matches by rule, tag and reason, and keeps one example of each. */
export class WithheldMatches {
  private readonly tallies = new Map<Attribution, Tally>()
  private readonly spool: Spool

  constructor(spools: Spools) {
    this.spool = spools.open('withheld')
  }

  add({workId, workNumber, title, tags, withheld}: Outline): void {
    for (const {attribution, subject} of withheld) {
      const example = {getsTag: tags.includes(attribution.tag), workNumber, workId, subject, title}
      const tally = this.tallies.get(attribution)
      if (tally) {
        tally.matches++
        if (isShorter(subject, tally.shortestSubject)) tally.shortestSubject = detached(subject)
        if (isBetter(example, tally.example)) tally.example = detachedExample(example)
      } else {
        const first = detachedExample(example)
        this.tallies.set(attribution, {matches: 1, shortestSubject: first.subject, example: first})
      }
    }
    if (this.tallies.size > MOST_TALLIES) this.flush()
  }

  flush(): void {
    for (const [{rule, reason, tag, field}, {matches, shortestSubject, example}] of this.tallies) {
      this.spool
        .count(matches)
        .text(store(rule.name))
        .text(store(withoutFigures(reason)))
        .text(tag.storedType)
        .text(tag.storedValue)
        .text(shortestSubject)
        .text(String(example.getsTag))
        .text(example.workId)
        .text(example.subject)
        .text(example.title)
        .text(field)
        .endRow()
    }
    this.tallies.clear()
  }
}
