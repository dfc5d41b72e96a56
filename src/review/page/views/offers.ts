// Which tags to offer for what is typed in the box for a missing tag.
import {firstFew, foldText} from '../../../messages/text.js'
import type {TypeView, WholeWork} from '../../server/api.js'
import {capitalized} from '../parts/wording.js'

const MOST_OFFERS = 50
const MOST_TYPOS = 2
const LETTERS_FOR_A_TYPO = 3

export interface Offer {
  type: string
  value: string
  definition?: string
  /** Shown in place of the definition. */
  note?: string
  /** Its name is what was typed, or near it. */
  isByName?: boolean
}

export interface Choices {
  types: TypeView[]
  withheld: WholeWork['withheld']
  /** The tags that the work has. */
  taken: Offer[]
}

/** Without case, accents or punctuation. */
function wordsOf(text: string): string[] {
  const plain = text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase()
  return plain.match(/[\p{L}\p{N}]+/gu) ?? []
}

function editDistance(from: string, to: string): number {
  let costs = Array.from({length: to.length + 1}, (_, at) => at)
  for (let row = 0; row < from.length; row++) {
    const next = [row + 1]
    for (let at = 0; at < to.length; at++)
      next.push(Math.min(next[at]! + 1, costs[at + 1]! + 1, costs[at]! + Number(from[row] !== to[at])))
    costs = next
  }
  return costs[to.length]!
}

/** Best first: the whole name, its start, any part of it, and then TYPE:NAME. */
function byName(words: string[], tags: Offer[]): Offer[] {
  const wanted = words.join('')
  const named = tags.map((tag) => ({tag, name: wordsOf(tag.value).join('')}))
  return [
    ...named.filter(({name}) => name === wanted),
    ...named.filter(({name}) => name.startsWith(wanted)),
    ...named.filter(({name}) => name.includes(wanted)),
    ...named.filter(({tag, name}) => (wordsOf(tag.type).join('') + name).startsWith(wanted)),
  ].map(({tag}) => tag)
}

/** Names that are spelled a little differently, and then those whose words are shorter or longer, as in "Sci-Fi". */
function byNearName(words: string[], tags: Offer[]): Offer[] {
  const wanted = words.join('')
  const allowed = Math.min(MOST_TYPOS, Math.floor(wanted.length / LETTERS_FOR_A_TYPO))
  const named = tags.map((tag) => {
    const own = wordsOf(tag.value)
    return {tag, own, typos: editDistance(wanted, own.join(''))}
  })
  const startsAlike = (word: string, own = ''): boolean =>
    own.length > 1 && (word.startsWith(own) || own.startsWith(word))
  return [
    ...named.filter(({typos}) => typos <= allowed).sort((a, b) => a.typos - b.typos),
    ...named.filter(({own}) => words.every((word, at) => startsAlike(word, own[at]))),
  ].map(({tag}) => tag)
}

function byDefinition(words: string[], tags: Offer[]): Offer[] {
  return tags.filter(({definition = ''}) => {
    const own = wordsOf(definition)
    return words.every((word) => own.some((one) => one.startsWith(word)))
  })
}

function search(text: string, tags: Offer[]): Offer[] {
  const words = wordsOf(text)
  if (words.length === 0) return text ? [] : tags
  const named = byName(words, tags)
  const [names, others] = named.length > 0 ? [named, []] : [byNearName(words, tags), byDefinition(words, tags)]
  return [...names.map((tag) => ({...tag, isByName: true})), ...others]
}

/** The tags that fit, withheld matches before their equals, and then the text itself for each type that takes any. */
export function offersFor(text: string, {types, withheld, taken}: Choices): Offer[] {
  const nearMisses = withheld.map(({reason, evidence, ...tag}) => {
    const subjects = evidence.map(({subject}) => `“${subject}”`)
    return {...tag, note: `Withheld from ${firstFew(subjects, 2)}. ${capitalized(reason)}`}
  })
  const known = types.flatMap(({name, tags}) => tags.map((tag) => ({type: name, ...tag})))
  const free = types.filter(({open}) => open && text).map(({name}) => ({type: name, value: text, note: 'As typed'}))
  const nameOf = ({type, value}: Offer): string => foldText(`${type}:${value}`)
  const names = new Set(taken.map(nameOf))
  const isNew = (offer: Offer): boolean => !names.has(nameOf(offer)) && Boolean(names.add(nameOf(offer)))
  const found = search(text, [...nearMisses, ...known]).filter(isNew)
  return [...found.slice(0, MOST_OFFERS), ...free.filter(isNew)]
}
