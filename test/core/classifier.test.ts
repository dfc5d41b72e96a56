import {expect, test} from '@jest/globals'

import {classifierOf, packOf, standardWork} from '../support/classify.js'

const match = (overrides = {}) => ({
  type: 'colors',
  value: 'red',
  subject: 'Red.',
  rule: 'r',
  reason: 'why',
  ...overrides,
})
const giving = (...tags) => packOf(tags[0]?.type ?? 'colors', () => ({tags}))
const classify = (packs, subjects = ['Red.']) => classifierOf(packs).classify(standardWork(subjects))

test('the host turns slugs into labels, adds the provenance, and sorts the other subjects', async () => {
  const proposal = await classify(
    [giving(match())],
    ['Red.', 'Dogs', 'In library', 'lexile:500', '813.54', '/subjects/x'],
  )
  expect(proposal.proposals).toEqual({colors: ['Red']})
  expect(proposal.evidence.matched_subjects).toEqual([
    {
      raw: 'Red.',
      normalized: 'red',
      rule_pack: 'colors',
      rule_id: 'colors/r',
      output_type: 'colors',
      value: 'Red',
      reason: 'why',
    },
  ])
  expect(proposal.diagnostics).toEqual({
    unmapped_subjects: ['Dogs'],
    dropped_subjects: ['In library'],
    reading_levels: ['lexile:500'],
    classification_codes: ['813.54'],
    subject_references: ['/subjects/x'],
    withheld: [],
  })
})

test('async packs work beside plain ones', async () => {
  const slow = packOf('names', async () => ({tags: [match({type: 'names', value: 'Anyone'})]}))
  const {proposals} = await classify([slow, giving(match()), giving(match({type: 'size', value: 'small'}))])
  expect(proposals).toEqual({colors: ['Red'], names: ['Anyone'], size: ['Small']})
})

test.each([
  ['throws', () => JSON.parse('{'), /threw/],
  ['rejects', () => Promise.reject(new Error('no luck')), /threw: no luck/],
  ['changes the work', (work) => work.subjects.push('Blue'), /threw/],
  ['returns nothing', () => undefined, /returned no/],
  ['returns half a tag', () => ({tags: [{type: 'colors'}]}), /lacks/],
  ['leaves its types', () => ({tags: [match({type: 'size', value: 'small'})]}), /type "size"/],
  ['leaves the vocabulary', () => ({tags: [match({value: 'mauve'})]}), /"mauve", which is not in the vocabulary/],
  ['invents evidence', () => ({tags: [match({subject: 'Blue'})]}), /cited "Blue"/],
  ['cites an undeclared rule', () => ({tags: [match({rule: 'other'})]}), /rule "other"/],
  ['drops what is not there', () => ({tags: [], dropped: ['Blue']}), /dropped "Blue"/],
])('a pack that %s is named', async (_what, apply, message) => {
  await expect(classify([packOf('colors', apply, {ruleIds: ['r']})])).rejects.toMatchObject({
    pack: 'colors',
    message: expect.stringMatching(message),
  })
})

test('two values in a one-value type are both withheld, even from two packs', async () => {
  const [small, large] = ['small', 'large'].map((value) => giving(match({type: 'size', value})))
  const {proposals, evidence, diagnostics} = await classify([small, {...large, name: 'other'}])
  expect([proposals.size, evidence.matched_subjects, diagnostics.unmapped_subjects]).toEqual([[], [], []])
  expect(diagnostics.withheld.map(({reason}) => reason)).toEqual(Array(2).fill(expect.stringContaining('conflict')))
})

test.each([
  ['the tag is deprecated', giving(match({value: 'warm'}))],
  ['the rule is switched off', {...giving(match()), disabledRules: ['r']}],
  ['the tag is switched off', {...giving(match()), disabledTags: ['colors:red']}],
])('a match is withheld when %s', async (reason, pack) => {
  expect(await classify([pack])).toMatchObject({proposals: {colors: []}, diagnostics: {withheld: [{reason}]}})
})

test('the snapshot carries a further field that a pack reads, and it counts as input', async () => {
  const classifier = classifierOf([packOf('colors', () => ({tags: []}), {reads: ['dewey_number']})])
  const work = standardWork([], {dewey_number: ['575']})
  expect([classifier.hasInput(work), classifier.hasInput(standardWork(['Red']))]).toEqual([true, false])
  expect((await classifier.classify(work)).work.source_snapshot.dewey_number).toEqual(['575'])
})
