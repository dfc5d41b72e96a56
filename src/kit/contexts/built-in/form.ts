import type {Condition} from '@tags-bot/sdk'

import type {Definitions} from '../definitions.js'
import {FOR_NONFICTION} from './editions.js'

/** A work with this many subjects has gathered them from many editions, school editions and adaptations among them. */
const MERGED = 25

const few: Condition = {count: 'subjects', at_most: MERGED - 1}

/** A much-printed treatise gathers a `Fiction` or two from careless editions. A story label is harder to come by. */
function prevails(headings: string | string[]): Condition {
  return {
    weigh: headings,
    for: [{count: 'story-label', weight: 0.5}],
    against: [
      {count: 'subjects', weight: 0.025},
      {count: 'treatise-heading', weight: 0.3},
    ],
  }
}

/** A guide to writing plays does not say `Fiction`, but `Playwriting--Fiction` does once it is cut. */
const isNovelAboutScriptwriters: Condition = {
  all: ['fiction-alone', {not: {count: 'study-heading', exceeds: 'scriptwriting-heading'}}],
}

/** A study names many literatures and genres, so those cannot outweigh it. Only labels that no study carries can. */
const isCriticism: Condition = {
  all: [few, {count: 'criticism-heading', exceeds: 'story-label', times: 0.5}],
}

/** `Novelists--Fiction` and `Authorship--Fiction`, cut at the subdivision, or a novel with one stray theme. */
const isNovelAboutLiterature: Condition = {
  all: [
    'fiction-alone',
    {count: ['study-heading', 'nonfiction-heading'], at_most: 1},
    {any: ['literary-theme-heading', 'writer-heading']},
  ],
}

/** `Technique` and `Bibliography` go with any topic, and `Love in literature` strays onto novels. */
const isAboutLiterature: Condition = {
  all: [
    few,
    'literature-heading',
    {count: 'study-heading', exceeds: 'story-label'},
    {count: 'study-heading', exceeds: 'story-heading', times: 0.34},
    {not: isNovelAboutLiterature},
  ],
}

/** `Science fiction` with `Encyclopedias`, and nothing that only a story carries. */
const isReferenceToGenre: Condition = {
  all: [
    'reference-heading',
    few,
    'fiction-heading',
    {count: 'reference-heading', min_share: 0.25},
    {count: 'reference-heading', exceeds: 'fiction-heading', times: 0.5},
    {not: 'fiction-alone'},
    {not: 'story-label'},
  ],
}

/** Libraries give `Shakespeare--Tragedies` to studies. The plays themselves have other drama headings too. */
const isAboutPlays: Condition = {
  all: ['kind-of-play', 'playwright-heading', few, {not: {count: 'story-heading', exceeds: 'kind-of-play'}}],
}

/** A classic gathers dozens of study headings from its annotated editions, and a study hardly one story label. */
const isMergedStudy: Condition = {
  all: [{not: few}, 'criticism-heading'],
  weigh: 'study-heading',
  against: [
    {count: 'subjects', weight: 0.07},
    {count: 'story-heading', weight: 0.25},
    {count: 'story-label', weight: 9},
  ],
}

/** With few subjects, the lack of any story heading says nothing. */
const hasOnlyStrayStories: Condition = {
  all: [
    {any: [{not: few}, 'story-heading']},
    {not: 'story'},
    {not: prevails(['story-heading', 'genre-name'])},
    {not: 'editions-say-fiction'},
  ],
}

export const FORM: Definitions = {
  contexts: {
    study: {
      description: 'the work is a study of literature',
      when: {
        any: [
          {
            all: [
              'study-heading',
              {any: [isCriticism, isAboutLiterature, isMergedStudy]},
              {not: isNovelAboutScriptwriters},
            ],
          },
          isReferenceToGenre,
          isAboutPlays,
          'titled-as-guide',
        ],
      },
    },
    'titled-as-guide': {
      description: 'the title announces a guide or a workbook',
      // Booksellers shelve guides with their genre, but only a cataloguer who saw a story writes `Authors--Fiction`.
      when: {all: ['literature-heading', few, 'guide-title', {not: 'fiction-subdivision'}]},
    },
    fiction: {
      description: 'the work is fiction',
      when: {
        all: [
          'fiction-heading',
          prevails('fiction-heading'),
          {not: 'study'},
          {not: 'blank-book'},
          {count: 'fiction-heading', exceeds: 'nonfiction-label'},
          {not: {count: 'nonfiction-heading', exceeds: 'fiction-heading', times: 2}},
        ],
      },
    },
    story: {
      description: 'the work is fiction, drama, comics or verse',
      when: {
        any: [
          'fiction',
          {
            all: [
              prevails('story-heading'),
              {not: 'study'},
              {not: 'blank-book'},
              {count: 'story-heading', exceeds: 'nonfiction-heading'},
            ],
          },
        ],
      },
    },
    nonfiction: {
      description: 'the work is nonfiction',
      when: {
        any: ['study', {all: [{count: 'nonfiction-heading', exceeds: 'fiction-heading', times: 2}, {not: 'story'}]}],
      },
    },
    'factual-work': {
      description: 'the work is nonfiction, so a genre can only be its topic',
      when: {
        any: [
          'nonfiction',
          {
            all: [
              'editions-say-nonfiction',
              {any: [{not: {count: ['fiction-alone', 'story-label']}}, {editions: FOR_NONFICTION, at_least: 4}]},
            ],
          },
          hasOnlyStrayStories,
        ],
      },
    },
    stray: {
      description: 'it is a lone subject among very many',
      when: {not: {weigh: 'support', against: [{count: 'subjects', weight: 1 / (MERGED - 1), at_most: MERGED}]}},
    },
    'blank-book': {
      description: 'the work is a blank notebook, which is shelved with the stories that it is decorated with',
      when: {
        all: [
          {any: ['blank-book-title', 'blank-book-heading']},
          few,
          {not: {count: ['fiction-subdivision', 'written-book-heading']}},
        ],
      },
    },
  },
}
