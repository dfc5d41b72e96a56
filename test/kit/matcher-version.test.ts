import {createHash} from 'node:crypto'

import {expect, test} from '@jest/globals'

import {Classifier, HostKit, parseEdition, parseSubject, parseWork, Vocabulary, withEditions} from '../../src/index.js'
import {MATCHER_VERSION} from '../../src/kit/matcher-version.js'
import {RUN} from '../support/classify.js'

/** A hash of each version's results on the trial below. When the results change, raise MATCHER_VERSION and add a line. */
const RESULTS_BY_VERSION = {
  1: '4bf55072ef8e304f',
  2: '6da72f855861ca7b',
  3: 'd629559bb408a7fd',
}

// Blocks that Unicode filled long ago, so that every Node.js agrees on them.
const BLOCKS = [
  [0, 0x24f],
  [0x2b0, 0x36f],
  [0x391, 0x3c9],
  [0x400, 0x45f],
  [0x1e00, 0x1e9b],
  [0x2000, 0x2064],
  [0x2100, 0x2138],
  [0x3000, 0x303f],
  [0xfb00, 0xfb06],
  [0xfe20, 0xfe23],
  [0xff01, 0xff5e],
]
const CHARACTERS = BLOCKS.flatMap(([first, last]) =>
  Array.from({length: last - first + 1}, (_, at) => String.fromCharCode(first + at)),
)

const WORDS =
  `red green blue sea Fiction FICTION stories tales history criticism and of the etc. a 1968 3.5 1,000 C++ C# Jr. St. U.S.
  d'Urban O’Neill Ação Straße Œuvre Ã§Ã£o &amp; &#39; general juvenile (Me.) (Fiction) [red] "blue" lcgft fast gsafd
  (OCoLC)fst01423787 FIC009000 823/.8 PR4172 genre:red nyt:blue=2020 /tags/OL1T /subjects/sea age:min:4 overdrive
  &eacute; &amp;amp; Ã© â€™ ©đ Ｒｅｄ (FIC015000) (Children's/YA) (pre-c.1945) $2 ficcin ficci?n ficciâon`.split(/\s+/)
const JOINS = [
  ' ',
  ' ',
  ' ',
  ', ',
  '--',
  ' -- ',
  ' / ',
  '/',
  ' - ',
  '-',
  ': ',
  '; ',
  ' & ',
  ' > ',
  ' | ',
  '. ',
  '—',
  '  ',
]

/** It names no built-in definition, as those are in the mapping version. */
const RULES = {
  lists: {colors: ['red', 'green', '{@deep}'], deep: ['blue', 'sea green']},
  signals: {
    told: {description: 'a story', match: {part: ['{fiction|stories|* tales}'], except: {words: ['criticism']}}},
    titled: {description: 'a color in the title', field: 'title', match: {words: ['{@colors}']}},
  },
  contexts: {
    thin: {
      description: 'it is thin',
      when: {
        all: [
          {count: 'subjects', at_least: 4},
          {count: 'support', at_most: 1},
        ],
      },
    },
  },
  rules: [
    ...['subject', 'heading', 'subdivision', 'part', 'words'].map((placement) => ({
      match: {[placement]: ['{@colors}', 'sea *', '* 1968', 'genre:red', 'acao', 'c++', 'ficcion']},
    })),
    {match: {pattern: ['^\\d+, [a-z]+$', '\\(fiction\\)']}},
    {match: {words: ['red'], with: {signal: ['told']}}, once: true},
    {match: {words: ['green']}, needs: ['told'], unless: ['thin', 'titled']},
    {match: {words: ['blue']}, when: [{any: [{here: 'told'}, {not: {elsewhere: 'told'}}]}]},
    {match: {words: ['sea']}, needs: [{count: 'told', min_share: 0.3, max_share: 0.6}]},
    {match: {words: ['history']}, needs: [{count: 'told', exceeds: 'tag:red', times: 0.5}]},
    {match: {tag: ['colors:red']}, field: 'subject_places'},
    {match: {pattern: ['^8']}, field: 'classification_codes'},
    {match: {words: ['{@colors}']}, field: 'edition_subtitle'},
    {match: {signal: ['rule:r3']}, field: 'edition_headings', needs: [{editions: 'support', min_share: 0.6}]},
    {match: {words: ['red']}, needs: [{editions: ['told', 'rule:r13'], among: 'edition_headings', max_share: 0.5}]},
    {match: {words: ['sea']}, needs: [{editions: 'all', exceeds: 'tag:red', times: 2}]},
  ].map((rule, at) => ({id: `r${at}`, tag: ['red', 'green', 'blue'][at % 3], ...rule})),
}

function trialClassifier() {
  const tags = ['Red', 'Green', 'Blue'].map((label, at) => ({
    slug: label.toLowerCase(),
    label,
    key: `/tags/OL${at + 1}T`,
  }))
  const types = {colors: {tags}, shade: {single: true, tags: tags.map(({key, ...tag}) => tag)}, names: {open: true}}
  const kit = new HostKit(new Vocabulary([{pack: 'trial', file: {types}}]))
  const known = kit.lookUp({'The Sea': ['sea', 'red sea']})
  const steps = [
    {rule: 'case', reason: 'case', rewrite: kit.titleCase},
    {rule: 'known', reason: 'known', rewrite: known},
  ]
  const names = kit.cleaner({
    type: 'names',
    field: 'subject_places',
    unchanged: {rule: 'as-is', reason: 'as is'},
    steps,
  })
  const pack = (type, apply) => ({
    name: type,
    version: '1',
    outputTypes: [type],
    reads: ['subjects', 'subject_places', 'edition_subtitle', 'edition_subjects', 'edition_genres'],
    apply,
  })
  const packs = ['colors', 'shade'].map((type) => {
    const rules = kit.compileRules([RULES], type)
    return pack(type, (work) => rules.apply(work))
  })
  return new Classifier({packs: [...packs, pack('names', names)], kit, run: RUN})
}

function* trialRecords() {
  for (const character of CHARACTERS) {
    const subjects = [`red${character}fiction`, `${character}blue`, `green ${character} sea${character}`]
    yield {subjects, subject_places: subjects}
  }
  yield {subjects: ['FBJUV037000', 'FBJUV000000N', 'Fic009000 fic028000', 'ABXYZ123456']}
  let state = 1
  const below = (end) => (state = (state * 48271) % 2147483647) % end
  const pick = (list) => list[below(list.length)]
  const text = () => Array.from({length: below(4)}, () => pick(WORDS) + pick(JOINS)).join('') + pick(WORDS)
  const odd = () => pick([text(), text(), text(), {value: text()}, null])
  for (let count = 0; count < 3000; count++) {
    const list = (most) => Array.from({length: below(most)}, odd)
    yield {
      title: odd(),
      subjects: list(7),
      subject_places: pick([list(3), text()]),
      editions: list(4).map((subtitle) => ({subtitle, subjects: list(3), genres: list(2)})),
    }
  }
}

test('the matcher gives the results of its version', async () => {
  const classifier = trialClassifier()
  const hash = createHash('sha256')
  const fired = new Set()
  for (const {editions = [], ...record} of trialRecords()) {
    const {work} = parseWork({key: '/works/OL1W', ...record}, classifier.furtherFields)
    const {
      proposals,
      evidence,
      diagnostics,
      work: read,
    } = await classifier.classify(withEditions(work, editions.map(parseEdition), classifier.furtherFields))
    const parsed = work.subjects.map(parseSubject).map(({normalized, plain, parts}) => [normalized, plain, parts])
    hash.update(JSON.stringify([read, proposals, evidence, diagnostics, parsed]))
    for (const {rule_id} of evidence.matched_subjects) fired.add(rule_id)
  }
  expect(RULES.rules.filter(({id}) => !fired.has(`colors/${id}`))).toEqual([])
  expect(Object.entries(RESULTS_BY_VERSION).at(-1)).toEqual([String(MATCHER_VERSION), hash.digest('hex').slice(0, 16)])
})
