import {createHash} from 'node:crypto'
import {gunzipSync, gzipSync} from 'node:zlib'

import {expect, test} from '@jest/globals'
import fc from 'fast-check'

import {GzipMember} from '../../src/proposals/gzip-member.js'
import {SEEDED} from '../support/arbitraries.js'

const noise = (length, seed = 0) => createHash('shake128', {outputLength: length}).update(String(seed)).digest()

function zipped(writes, member = new GzipMember()) {
  for (const bytes of writes) member.write(bytes)
  return Buffer.from(member.end())
}

/** Noise, runs and copies of earlier text, with lengths and distances around deflate's limits. */
const nearLimits = (...limits) =>
  fc.oneof(
    fc.integer({min: 1, max: 600}),
    fc.tuple(fc.constantFrom(...limits), fc.integer({min: -4, max: 4})).map(([limit, off]) => limit + off),
  )
const text = fc
  .array(fc.tuple(fc.nat(2), nearLimits(6, 258, 516, 32_768, 131_072), nearLimits(5, 4096, 32_768)), {maxLength: 30})
  .map((steps) =>
    steps.reduce((before, [kind, length, distance]) => {
      const copy = before.subarray(-distance)
      const added =
        kind === 0 || copy.length === 0 ? noise(length, distance) : Buffer.alloc(length, kind === 1 ? copy : 0)
      return Buffer.concat([before, added])
    }, Buffer.alloc(0)),
  )

test('zlib gets back any text, however it was cut into writes, and whatever members came before', () => {
  const member = new GzipMember()
  fc.assert(
    fc.property(text, fc.array(fc.nat(), {maxLength: 6}), (bytes, places) => {
      const cuts = [0, ...places.map((place) => place % (bytes.length + 1)).sort((a, b) => a - b), bytes.length]
      const writes = cuts.slice(1).map((end, at) => bytes.subarray(cuts[at], end))
      const output = zipped(writes, member)
      expect(gunzipSync(output).equals(bytes)).toBe(true)
      expect(output.equals(zipped(writes))).toBe(true)
    }),
    {...SEEDED, numRuns: 150},
  )
})

test.each([0, 1, 2, 15, 16, 17, 1_000_000])('zlib gets back %i bytes of noise', (length) => {
  expect(gunzipSync(zipped([noise(length)])).equals(noise(length))).toBe(true)
})

test('bytes so uneven that their best codes would be too long for deflate still come back', () => {
  const counts = [2, 4]
  while (counts.length < 22) counts.push(counts.at(-1) + counts.at(-2) + 1)
  const bytes = Buffer.concat(counts.map((count, byte) => Buffer.alloc(count, byte + 2)))
  // Writes this short are never searched for matches, so every byte is a literal.
  const writes = Array.from({length: Math.ceil(bytes.length / 15)}, (_, at) => bytes.subarray(15 * at, 15 * at + 15))
  expect(gunzipSync(zipped(writes)).equals(bytes)).toBe(true)
})

test("lines that repeat themselves shrink about as much as at zlib's quick levels", () => {
  const header = noise(600).toString('hex')
  const lines = Array.from(
    {length: 2000},
    (_, at) => `{"run":"${header}","id":${at},"title":"${noise(20, at).toString('hex')}"}\n`,
  )
  const bytes = Buffer.from(lines.join(''))
  expect(zipped([bytes]).length).toBeLessThan(1.1 * gzipSync(bytes, {level: 2}).length)
})
