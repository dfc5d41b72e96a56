import {expect, test} from '@jest/globals'

import {coverUrl} from '../../src/openlibrary/work-lookup.js'

test("covers come from Open Library's own host only for Open Library", () => {
  expect(coverUrl('https://openlibrary.org', 7)).toMatch(/^https:\/\/covers\.openlibrary\.org\/b\/id\/7-M/)
  expect(coverUrl('http://127.0.0.1:8080', 7)).toMatch(/^http:\/\/127\.0\.0\.1:8080\/b\/id\/7-M/)
})
