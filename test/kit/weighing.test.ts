import {join} from 'node:path'

import {describe, expect, test} from '@jest/globals'

import {ruleProblems} from '../../src/kit/rules/rule-problems.js'
import {withoutFigures} from '../../src/kit/rules/weighing-wording.js'
import {didYouMean} from '../../src/messages/suggestion.js'
import {standardWork, testKit} from '../support/classify.js'
import {tagsBot} from '../support/cli.js'
import {ROOT} from '../support/files.js'
import {colorsPack} from '../support/packs.js'

const many = (word, count) => Array.from({length: count}, (_, at) => `${word} ${at}`)

function fileWith(weighing, ruleExtras = {}) {
  const rules = ['red', 'green', 'blue'].flatMap((tag) => [
    {id: `${tag}.term`, tag, match: {words: [tag]}, unless: ['outweighed'], ...ruleExtras},
    {id: `${tag}.hint`, tag, match: {words: [`${tag}ish`]}, unless: ['outweighed']},
  ])
  return {
    schema_version: '1.2',
    signals: {
      paint: {description: 'a heading for paint', match: {words: ['paint']}},
      fire: {match: {words: ['fire']}},
    },
    contexts: {
      painted: {description: 'it is painted', when: 'paint'},
      outweighed: {description: 'it is outweighed', when: {not: {weigh: 'support', ...weighing}}},
    },
    rules,
  }
}

/** The tags that are given, and the figures of each that is withheld. */
function outcomeOf(weighing, subjects, ruleExtras = {}, fields = {}) {
  const rules = testKit().compileRules([fileWith(weighing, ruleExtras)], 'colors', {reads: ['subjects']})
  const {tags, withheld = []} = rules.apply(standardWork(subjects, fields))
  const figures = withheld.map(({value, reason}) => [value, /^ruled out: it is outweighed \((.*)\)$/.exec(reason)[1]])
  return {gives: [...new Set(tags.map(({value}) => value))], ...Object.fromEntries(figures)}
}

describe('a tag against its rivals', () => {
  const weighing = {against: [{rivals: 'all', weight: 0.2}]}

  test('loses to the best-supported one, which the reason names', () => {
    expect(outcomeOf(weighing, ['Red', ...many('Green', 2), ...many('Blue', 9)])).toEqual({
      gives: ['green', 'blue'],
      red: '1 subject says Red, and 9 say Blue',
    })
  })

  test('wins a tie, and rivals are not added up', () => {
    expect(outcomeOf(weighing, ['Red', ...many('Green', 5), ...many('Blue', 5)]).gives).toContain('red')
  })

  test('is no rival of itself, nor of a tag that is not listed', () => {
    expect(outcomeOf({against: [{rivals: ['red', 'green'], weight: 9}]}, ['Red', 'Blue'])).toEqual({
      gives: ['red'],
      blue: '1 subject says Blue, and 1 says Red',
    })
  })

  test('a repeated subject counts once', () => {
    expect(outcomeOf(weighing, ['Red', ...Array(9).fill('Blue')]).gives).toEqual(['red', 'blue'])
  })
})

describe('the kind of rule', () => {
  const against = [{count: 'subjects', weight: 0.1}]

  test.each([
    [{hint: 0.3}, ['Redish'], 2, true],
    [{hint: 0.3}, ['Redish'], 3, false],
    [{hint: 0.3}, ['Redish', 'Redish brown'], 4, true],
    [{hint: 0.3}, ['Red and redish'], 9, true],
    [{hint: 0.3}, ['Red and redish'], 10, false],
    [{hint: 0.3, 'red.hint': 2}, ['Redish'], 19, true],
    [{hint: 0}, ['Redish'], 0, false],
  ])('with %j, %j among %i others: %s', (weights, subjects, others, isGiven) => {
    expect(outcomeOf({weights, against}, [...subjects, ...many('Topic', others)]).gives).toEqual(isGiven ? ['red'] : [])
  })

  test("weighs a rival's subjects too", () => {
    const weighing = {weights: {hint: 0.25}, against: [{rivals: 'all'}]}
    expect(outcomeOf(weighing, ['Red', ...many('Blueish', 4)]).gives).toEqual(['red', 'blue'])
  })
})

describe('other terms', () => {
  test('all subjects count up to a limit, but not noise', () => {
    const weighing = {against: [{count: 'subjects', weight: 0.1, at_most: 20}]}
    expect(outcomeOf(weighing, ['Red', ...many('Green', 2), ...many('Topic', 80), 'Accessible book'])).toEqual({
      gives: ['green'],
      red: '1 of 83 subjects says Red',
    })
  })

  test('a signal and a condition weigh against the tags that they name', () => {
    const against = [
      {tags: ['red'], count: 'paint', weight: 2},
      {tags: ['green'], if: 'painted', weight: 2},
    ]
    expect(outcomeOf({against}, ['Red', 'Green', 'Blue', 'Paint'])).toEqual({
      gives: ['blue'],
      red: '1 subject says Red, and the work has a heading for paint',
      green: '1 subject says Green, and it is painted',
    })
  })

  test('what speaks for a tag is added to its own subjects', () => {
    const weighing = {for: [{tags: ['red'], count: 'fire'}], against: [{rivals: ['blue'], weight: 0.5}]}
    expect(outcomeOf(weighing, ['Red', 'Green', 'Fire', ...many('Blue', 4)]).gives).toEqual(['red', 'blue'])
  })

  test('a match outside the subjects counts as one', () => {
    const outcome = (others) =>
      outcomeOf({against: [{count: 'subjects', weight: 0.5}]}, many('Topic', others), {field: 'title'}, {title: 'Red'})
    expect([outcome(2).gives, outcome(3).gives]).toEqual([['red'], []])
  })

  test('tags can be weighed together', () => {
    const weighing = {weigh: ['tag:red', 'tag:green'], against: [{count: 'paint'}]}
    expect(outcomeOf(weighing, ['Red', 'Green', ...many('Paint', 2)]).gives).toEqual(['red', 'green'])
    expect(outcomeOf(weighing, ['Red', 'Green', ...many('Paint', 3)]).red).toBe(
      '2 subjects say Red or Green, and the work has a heading for paint',
    )
    expect(outcomeOf(weighing, ['Green', ...many('Paint', 3)]).green).toMatch(/^1 subject says Green, and/)
  })
})

test('a reason names only the signals that the work has', () => {
  expect(outcomeOf({against: [{count: ['fire', 'paint'], weight: 2}]}, ['Red', 'Paint']).red).toBe(
    '1 subject says Red, and the work has a heading for paint',
  )
})

test('tags of two types are neither support nor rivals for each other, even with one slug', () => {
  const rule = (type, tag, word, needs?) => ({id: `${type}.${tag}`, type, tag, match: {words: [word]}, needs})
  const gives = (condition, subjects) => {
    const rules = [
      rule('colors', 'red', 'red', [condition]),
      rule('wines', 'red', 'claret'),
      rule('wines', 'dry', 'dry'),
    ]
    const {tags} = testKit()
      .compileRules([{schema_version: '1.2', rules}])
      .apply(standardWork(subjects))
    return tags.some(({type}) => type === 'colors')
  }
  expect(gives({count: 'support', at_least: 2}, ['Red', 'Claret'])).toBe(false)
  expect(gives({weigh: 'support', against: [{rivals: 'all', weight: 9}]}, ['Red', 'Dry'])).toBe(true)
  expect(gives({weigh: 'support', against: [{rivals: ['dry'], weight: 9}]}, ['Red', 'Dry'])).toBe(false)
})

test('packs check warns where a pack that weighs claims to fit an older host', async () => {
  const pack = colorsPack({files: {'rules.json': fileWith({against: [{rivals: 'all'}]})}})
  expect((await tagsBot(['packs', 'check', pack])).stdout).toMatch(/warning: .*apiVersion.*refuse its "weigh"/)
})

test('reports can count a reason without its figures', () => {
  expect(withoutFigures('ruled out: x (1 of 83 subjects says Red, and 2 say Drama (Comedy))')).toBe('ruled out: x')
  expect(withoutFigures('ruled out: it has the subject Fantasy (Psychology)')).toMatch(/\(Psychology\)$/)
})

test.each([
  [{against: [{count: 'piant'}]}, '/against/0', /"piant" is not defined.*"paint"/],
  [{against: [{count: 'painted'}]}, '/against/0', /is a context/],
  [{against: [{rivals: ['gren']}]}, '/against/0', /"tag:gren" is not defined.*"tag:green"/],
  [{against: [{tags: ['rde'], count: 'paint'}]}, '/against/0', /"tag:rde" is not defined/],
  [{against: [{weight: 2}]}, '/against/0', /just one of/],
  [{against: [{count: 'support'}]}, '/against/0', /"support" can only be weighed/],
  [{weigh: 'subjects', against: [{count: 'paint'}]}, '', /"subjects" cannot be weighed/],
  [{against: [{count: 'paint'}], weights: {hnit: 1}}, '/weights/hnit', /no rule's id ends in "hnit".*"hint"/],
  [{against: [{count: 'lc-fiction'}]}, '', /does not read the field "lc_classifications"/],
])('%j is refused', (weighing, place, message) => {
  const files = [{path: 'rules.json', file: fileWith(weighing)}]
  const problems = ruleProblems(files, {outputTypes: ['colors']}, testKit().vocabulary, didYouMean)
  expect(problems.map((problem) => [problem.place, `${problem.cause} ${problem.cure}`])).toEqual([
    [`/contexts/outweighed/when/not${place}`, expect.stringMatching(message)],
  ])
})

describe('chains of contexts', () => {
  const causesOf = (contexts) =>
    ruleProblems(
      [{path: 'rules.json', file: {schema_version: '1.2', contexts: Object.fromEntries(contexts), rules: []}}],
      {outputTypes: ['colors']},
      testKit().vocabulary,
    ).map(({cause}) => cause)
  const chain = (length, whenOf) =>
    Array.from({length}, (_, at) => [`c${at}`, {description: 'x', when: at === 0 ? 'story' : whenOf(`c${at - 1}`)}])

  test('a loop through a weighing is refused', () => {
    const when = {weigh: 'fiction-heading', against: [{if: 'a'}]}
    expect(causesOf([['a', {description: 'x', when}]])).toEqual(['the context leads into a loop'])
  })

  test.each(['first', 'last'])('one that is too long is refused, with its end defined %s', (order) => {
    const contexts = chain(5000, (name) => name)
    expect(causesOf(order === 'first' ? contexts : contexts.toReversed())[0]).toMatch(/deeper than the limit of 150/)
  })

  test('so is one that doubles at every step', () => {
    expect(causesOf(chain(40, (name) => ({any: [name, name]})))).toEqual([expect.stringMatching(/limit of 20,000/)])
  })
})

test('a pack in format 1.2 opens, and its cases hold', async () => {
  const pack = join(ROOT, 'test/fixtures/formats/1.2/weighing-pack')
  const {status, stdout} = await tagsBot(['packs', 'test', pack, '--json'])
  expect([status, JSON.parse(stdout).passed]).toEqual([0, 3])
})
