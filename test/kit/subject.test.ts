import {expect, test} from '@jest/globals'
import fc from 'fast-check'

import {parseSubject} from '../../src/index.js'
import {anyText, SEEDED} from '../support/arbitraries.js'

test.each([
  ['Pirates--Fiction', ['pirates', 'fiction']],
  [' Pirates -- Fiction. ', ['pirates', 'fiction']],
  ['Pirates, fiction', ['pirates', 'fiction']],
  ['Pirates — Fiction', ['pirates', 'fiction']],
  ['FICTION / Mystery & Detective / General', ['fiction', 'mystery and detective', 'general']],
  ['Fiction - Science-fiction', ['fiction', 'science fiction']],
  ['Children’s   stories', ['childrens stories']],
  ['Novela polici\u0301aca', ['novela policiaca']],
  ['Handbooks, manuals, etc.', ['handbooks', 'manuals']],
  ['Santa Fe (N.M., County)--History', ['santa fe (n m county)', 'history']],
  ['World War, 1939–1945', ['world war', '1939 1945']],
  ['C++ (Language)', ['c++ (language)']],
  ['Taoism.\u001E 0', ['taoism']],
  ['Русская литература', ['русская литература']],
])('%j has the parts %j', (raw, parts) => {
  expect(parseSubject(raw).parts).toEqual(parts)
})

test('normalizing keeps accents and punctuation, in composed form', () => {
  expect(parseSubject('  FICC\u0327A\u0303O /  Geral.').normalized).toBe('ficção / geral')
})

test.each([
  ['genre:horror', 'genre', 'genre:horror'],
  ['Genre: Sci-Fi', 'genre', 'genre:sci fi'],
  ['Fiction: general', undefined, 'fiction, general'],
  ['http://example.test', undefined, 'http, example test'],
])('%j has the prefix %j', (raw, prefix, plain) => {
  expect(parseSubject(raw)).toMatchObject({prefix, plain})
})

test.each([
  ['dropped_subjects', ['Accessible book', 'PROTECTED DAISY.', '', '--']],
  ['reading_levels', ['Reading Level-Grade 3', 'lexile:640', 'AR 4.5.', 'age:max:8']],
  ['classification_codes', ['813/.54', '641.5', 'Qa76.73 .j38 2011', 'Fic009000', 'Ps3545']],
  ['subject_references', ['/subjects/love']],
  [
    undefined,
    ['Web 2.0', 'MP3 players', 'U2 (Musical group)', 'To 1500', '1984', 'B-52 bomber', '100 Years War', 'Reading'],
  ],
])('the diagnostic is %s for %j', (diagnostic, subjects) => {
  expect(subjects.map((raw) => parseSubject(raw).diagnostic)).toEqual(subjects.map(() => diagnostic))
})

test('any text parses to parts that are trimmed and not empty, whatever its Unicode form or outer spaces', () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(anyText, fc.constantFrom('--', ', ', '(', ')', ':', '.'))), (pieces) => {
      const raw = pieces.join('')
      const {parts, normalized} = parseSubject(raw)
      expect(parts.filter((part) => part === '' || part !== part.trim())).toEqual([])
      expect(parseSubject(` ${raw.normalize('NFD')}`).parts).toEqual(parts)
      expect(normalized).toBe(normalized.trim())
    }),
    SEEDED,
  )
})
