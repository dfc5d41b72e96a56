import {expect, test} from '@jest/globals'

import {standardWork, testKit} from '../support/classify.js'

const FILE = {
  schema_version: '1.2',
  signals: {
    person: {description: 'a person', field: 'subject_people', match: {pattern: ['.'], except: {words: ['family']}}},
  },
  rules: [{id: 'red', tag: 'red', match: {subject: ['red']}, needs: [{in_title: 'person'}]}],
}

test.each([
  ['Ada Quill (1850-1921)', 'The Life of QUILL', true],
  ['Ada Quill (1850-1921)', "Quill's garden", true],
  ['José Érico', 'Jose, o pintor', true],
  ['林徽因', '林徽因传', true],
  ['Ada Quill (1850-1921)', 'Quillwork, 1850-1921', false],
  ['Ada Quill', 'Adam in the garden', false],
  ['Piet van Loon', 'Brieven van een schilder', false],
  ['Quill family', 'The Quills', false],
  ['Ada Quill', '', false],
])('%s in the title "%s": %s', (person, title, isNamed) => {
  const rules = testKit().compileRules([FILE], 'colors', {reads: ['subjects', 'subject_people']})
  const {tags, withheld = []} = rules.apply(standardWork(['Red'], {title, subject_people: [person]}))
  expect(tags).toHaveLength(Number(isNamed))
  expect(withheld.map(({reason}) => reason)).toEqual(isNamed ? [] : ['needs context: the title names a person'])
})
