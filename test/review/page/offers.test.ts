import {expect, test} from '@jest/globals'

import {offersFor} from '../../../src/review/page/views/offers.js'

const DEFINITIONS = {
  Cyberpunk: 'Science fiction of computer networks.',
  Fantasy: 'Stories of magic, and not of imagined science.',
  Horror: 'Stories that frighten.',
  Humor: 'Funny writing.',
  'Roman à clef': 'Real people under other names.',
  'Sci-Fi': 'What science or technology might bring.',
}
const tags = Object.entries(DEFINITIONS).map(([value, definition]) => ({value, definition}))
const genres = {name: 'genres', open: false, tags}

test.each([
  ['scifi', ['Sci-Fi']],
  ['SCI FI', ['Sci-Fi']],
  ['roman a clef', ['Roman à clef']],
  ['genres:hor', ['Horror']],
  ['humour', ['Humor']],
  ['science fiction', ['Sci-Fi', 'Cyberpunk']],
  ['science', ['Sci-Fi', 'Cyberpunk', 'Fantasy']],
  ['magic', ['Fantasy']],
  ['cookery', []],
  ['?!', []],
])('"%s" finds %j', (text, values) => {
  expect(offersFor(text, {types: [genres], withheld: [], taken: []}).map(({value}) => value)).toEqual(values)
})

test('a tag that the work has is not offered, and no guess takes its place', () => {
  const places = {name: 'places', open: true, tags: []}
  const offers = offersFor('horror', {
    types: [genres, places],
    withheld: [],
    taken: [{type: 'genres', value: 'Horror'}],
  })
  expect(offers).toEqual([{type: 'places', value: 'horror', note: 'As typed'}])
})
