import type {TagDefinition} from '@tags-bot/sdk'

import type {LineProblem} from '../files/pack-files.js'
import {lookAlikes, SLUG, slugOf, stemOf} from './slugs.js'
import type {TagCells, TagValue} from './tag-cells.js'

export type Flaw = Omit<LineProblem, 'line'> & {
  /** The fault is the whole file's: its encoding was guessed. */
  isGuess?: boolean
}

/** A tag that no vocabulary file has, with the first line that gives it. */
export type NewTag = TagDefinition & {line: number}

interface Uses {
  line: number
  rows: number
  spellings: Set<string>
  isConfirmed: boolean
}

const CURE = 'A published tag can never be deleted. Correct it, or confirm it with yes in a column "new".'

/** Of a tag's spellings, one that is not a slug. The order of the rows does not matter. */
function labelOf(spellings: readonly string[]): string {
  const [slug = ''] = spellings
  const written = spellings.filter((spelling) => !SLUG.test(spelling)).sort()
  return written[0] ?? slug[0]!.toUpperCase() + slug.slice(1).replaceAll('-', ' ')
}

/** For a file that is not UTF-8. */
export function guessIn(values: readonly TagValue[]): Flaw | undefined {
  const guess = values.find((value) => typeof value === 'string' && /\P{ASCII}/u.test(value))
  if (typeof guess !== 'string') return undefined
  return {
    cause: `the file is not UTF-8, so "${guess}" is a guess, which must not reach the catalogue`,
    cure: 'Save it as UTF-8: in Excel, that is "CSV UTF-8".',
    isGuess: true,
  }
}

/** Gathers the names that the vocabulary lacks, and tells new tags from slips. */
export class NewTags {
  private readonly unknown = new Map<string, Uses>()

  constructor(private readonly tags: TagCells) {}

  /** `rows` have these values, and the first of them is on `line`. */
  add(values: readonly TagValue[], line: number, isConfirmed: boolean, rows = 1): void {
    for (const value of this.tags.type?.open ? [] : values.filter((each) => typeof each === 'string')) {
      const uses = this.unknown.get(slugOf(value)) ?? {line, rows: 0, spellings: new Set(), isConfirmed}
      uses.rows += rows
      uses.spellings.add(value)
      uses.isConfirmed ||= isConfirmed
      this.unknown.set(slugOf(value), uses)
    }
  }

  /** In a type that has tags of its own, each new one is reported. Elsewhere, only one that is nearly another. */
  judge(): {newTags: NewTag[]; slips: Map<string, Flaw>; warnings: LineProblem[]} {
    const {unknown, tags} = this
    const uses = (slug: string): number => unknown.get(slug)!.rows
    const alike = lookAlikes([...unknown.keys()].sort((a, b) => uses(b) - uses(a)))
    const [newTags, warnings]: [NewTag[], LineProblem[]] = [[], []]
    const slips = new Map<string, Flaw>()
    for (const [slug, {line, spellings, isConfirmed}] of unknown) {
      const twin = isConfirmed ? undefined : alike.get(slug)
      if (twin) {
        const cause = `the new tag "${slug}" is nearly "${twin}" of line ${unknown.get(twin)!.line}`
        // Iceland is as near to Ireland, so a letter's difference alone is only a warning.
        if (stemOf(slug) === stemOf(twin) || (uses(slug) === 1 && uses(twin) > 1)) slips.set(slug, {cause, cure: CURE})
        else warnings.push({line, cause, cure: CURE})
      } else if (tags.type?.tags.length && !isConfirmed) {
        const elsewhere = tags.elsewhere(slug)
        const cause = `${tags.typeName} has no tag "${slug}", so this pack adds it`
        warnings.push({line, cause: elsewhere ? `${cause}, though there is ${elsewhere}` : cause, cure: CURE})
      }
      if (!slips.has(slug)) newTags.push({slug, label: labelOf([...spellings]), line})
    }
    return {newTags, slips, warnings}
  }
}
