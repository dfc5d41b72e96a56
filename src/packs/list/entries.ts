import {entryAt, entryCode, type ListEntry, type WorkList} from '../../core/work-list.js'
import {TagsBotError} from '../../errors.js'
import {moreThan} from '../../input/limits.js'
import {normalize} from '../../kit/subject/subject.js'
import type {TagType} from '../../kit/vocabulary.js'
import type {LineProblem} from '../files/pack-files.js'
import type {TagCells} from '../table/tag-cells.js'
import {isFlaw, type Meaning} from './wordings.js'
import {NumberList} from './number-list.js'
import type {ListRows} from './rows.js'

/** Two rows on one work that cannot both hold. It stands on the later one's line. */
export interface Contradiction extends LineProblem {
  work: number
  kind: 'forbidden' | 'single'
}

type ListedType = Pick<TagType, 'name' | 'open' | 'single'>

/** A type that nothing defines yet is closed, and takes several values. */
export function listedType({type, typeName}: TagCells): ListedType {
  return type ?? {name: typeName, open: false, single: false}
}

function shared<Numbers>(
  Kind: {new (buffer: SharedArrayBuffer): Numbers; BYTES_PER_ELEMENT: number},
  length: number,
): Numbers {
  return new Kind(new SharedArrayBuffer(length * Kind.BYTES_PER_ELEMENT))
}

function eachValue(meaning: Meaning, use: (value: string, isForbidden: boolean) => void): void {
  if (typeof meaning === 'string') return use(meaning, false)
  if (isFlaw(meaning)) return
  for (const value of meaning.gives) use(value, false)
  for (const value of meaning.forbids) use(value, true)
}

/** The distinct values, sorted, and for each wording the codes of its entries, from its start to the next wording's. */
function encode(meanings: readonly Meaning[]): {names: string[]; codes: Uint32Array; starts: Uint32Array} {
  const [values, bans, starts] = [[] as string[], new NumberList(), new Uint32Array(meanings.length + 1)]
  meanings.forEach((meaning, wording) => {
    eachValue(meaning, (value, isForbidden) => {
      values.push(value)
      bans.push(Number(isForbidden))
    })
    starts[wording + 1] = values.length
  })
  const order = values
    .map((_, at) => at)
    .sort((a, b) => (values[a]! < values[b]! ? -1 : Number(values[a] !== values[b])))
  const [names, codes] = [[] as string[], new Uint32Array(values.length)]
  for (const at of order) {
    if (names.at(-1) !== values[at]) names.push(values[at]!)
    codes[at] = entryCode(names.length - 1, bans.at(at) === 1)
  }
  return {names, codes, starts}
}

function packed(names: readonly string[]): Pick<WorkList, 'values' | 'valueEnds'> {
  const values = shared(
    Uint8Array,
    names.reduce((bytes, name) => bytes + Buffer.byteLength(name), 0),
  )
  const [valueEnds, bytes] = [shared(Uint32Array, names.length), Buffer.from(values.buffer)]
  let end = 0
  names.forEach((name, at) => (valueEnds[at] = end += bytes.write(name, end)))
  return {values, valueEnds}
}

/** Each entry's work and then its place, as one number. Those sort natively, in a fraction of the time and memory. */
const PLACE_BITS = 24n

/** Sorts the rows that can be read into a list. Of rows that say the same, the first is kept. */
export function buildWorkList(rows: ListRows, meanings: readonly Meaning[], type: ListedType): WorkList {
  const {names, codes: wordingCodes, starts} = encode(meanings)
  const [rowOf, codeOf] = [new NumberList(), new NumberList()]
  rows.wordingOf.forEach((wording, row) => {
    for (let at = starts[wording]!; at < starts[wording + 1]!; at++) {
      rowOf.push(row)
      codeOf.push(wordingCodes[at]!)
    }
  })
  if (rowOf.length >= 2 ** Number(PLACE_BITS))
    throw new TagsBotError('BAD_INPUT', `A list has ${moreThan(2 ** Number(PLACE_BITS), 'tags')}. Split it.`)
  const keys = new BigUint64Array(rowOf.length)
  rowOf.forEach((row, entry) => (keys[entry] = (BigInt(rows.works.at(row)) << PLACE_BITS) | BigInt(entry)))
  keys.sort()

  const [works, codes, lines] = [
    shared(Float64Array, keys.length),
    shared(Uint32Array, keys.length),
    shared(Uint32Array, keys.length),
  ]
  let length = 0
  for (let at = 0; at < keys.length;) {
    const [work, entries] = [keys[at]! >> PLACE_BITS, [] as number[]]
    while (at < keys.length && keys[at]! >> PLACE_BITS === work)
      entries.push(Number(BigInt.asUintN(Number(PLACE_BITS), keys[at++]!)))
    if (entries.length > 1) entries.sort((a, b) => codeOf.at(a) - codeOf.at(b))
    for (const entry of entries) {
      if (entry !== entries[0] && codes[length - 1] === codeOf.at(entry)) continue
      works[length] = Number(work)
      codes[length] = codeOf.at(entry)
      lines[length++] = rows.lines.at(rowOf.at(entry))
    }
  }
  const entries = {works: works.subarray(0, length), codes: codes.subarray(0, length), lines: lines.subarray(0, length)}
  return {type: type.name, isOpen: type.open, ...entries, ...packed(names)}
}

function contradiction(kind: Contradiction['kind'], one: ListEntry, other: ListEntry): Contradiction {
  const [first, last] = one.line <= other.line ? [one, other] : [other, one]
  const says = ({line, value, isForbidden}: ListEntry): string =>
    `line ${line} ${isForbidden ? 'forbids' : 'gives'} ${value}`
  const cause = `for OL${one.work}W, ${says(first)} and ${says(last)}${kind === 'single' ? ', and the type takes one value' : ''}`
  return {kind, line: last.line, work: one.work, cause, cure: 'Keep one of them.'}
}

export function contradictionsIn(list: WorkList, {single}: ListedType): Contradiction[] {
  const {works, codes} = list
  const found: Contradiction[] = []
  for (let start = 0, end = 0; start < works.length; start = end) {
    let forbids = false
    for (; works[end] === works[start]; end++) forbids ||= codes[end]! % 2 === 1
    if (end - start === 1 || !(forbids || single)) continue
    const entries = Array.from({length: end - start}, (_, at) => entryAt(list, start + at))
    const given = entries.filter(({isForbidden}) => !isForbidden)
    const byValue = new Map(given.map((entry) => [normalize(entry.value), entry]))
    for (const entry of entries.filter(({isForbidden}) => isForbidden)) {
      const other = byValue.get(normalize(entry.value))
      if (other) found.push(contradiction('forbidden', entry, other))
    }
    if (single) for (const entry of given.slice(1)) found.push(contradiction('single', given[0]!, entry))
  }
  return found
}
