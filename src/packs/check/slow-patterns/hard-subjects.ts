import {type AST, visitRegExpAST} from '@eslint-community/regexpp'

import {type CharacterTest, characterTest} from './step-counter.js'

/** What a subject's plain text is made of. One letter stands for all other scripts. */
const ALPHABET = [...'abcdefghijklmnopqrstuvwxyz0123456789 ,.()+#ж']
/** A pattern backtracks when it fails. Most fail at the end of the text, or on one of these characters. */
const ENDINGS = ['', ', ж (0)']
const MOST_WORDS = 24
const MOST_FAVORITES = 8

/** A part of a subject. It is said up to `most` times. */
interface Piece {
  text: string
  least: number
  most: number
}

/** Gives a subject of at most so many characters. */
export type HardSubject = (length: number) => string

/** The character that a class or a literal is given. */
type Picker = (element: AST.Node) => string

const once = (text: string): Piece => ({text, least: 1, most: 1})

/** Some texts that the element matches. The first has all its optional parts. */
function wordsOf(element: AST.Element, pick: Picker): string[] {
  if (element.type === 'Assertion' || element.type === 'Backreference') return ['']
  if (element.type === 'Quantifier') {
    const words = wordsOf(element.element, pick).map((word) =>
      word.repeat(Math.min(element.min || 1, 100)).slice(0, 200),
    )
    return element.min === 0 ? [...words, ''] : words
  }
  if (element.type !== 'Group' && element.type !== 'CapturingGroup') return [pick(element)]
  const words = element.alternatives.flatMap(({elements}) => {
    const choices = elements.map((each) => wordsOf(each, pick))
    const usual = choices.map(([first]) => first!)
    const shortest = choices.map((each) => each.at(-1)!)
    const varied = choices.flatMap((each, at) => each.slice(1).map((word) => usual.with(at, word)))
    return [usual, ...varied, shortest].map((parts) => parts.join(''))
  })
  // The shortest are kept, as they are the likeliest to match in two ways.
  const [first, ...others] = new Set(words)
  return [first!, ...others.sort((a, b) => b.length - a.length).slice(-MOST_WORDS)]
}

function piecesOf(element: AST.Element, pick: Picker): Piece[] {
  if (element.type === 'Quantifier') {
    if (element.max <= 1) return piecesOf(element.element, pick)
    return [{text: wordsOf(element.element, pick)[0]!, least: Math.min(element.min, 100), most: element.max}]
  }
  if (element.type !== 'Group' && element.type !== 'CapturingGroup') return [once(wordsOf(element, pick)[0]!)]
  const ways = element.alternatives.map(({elements}) => elements.flatMap((each) => piecesOf(each, pick)))
  return ways.find((pieces) => pieces.some(({most}) => most > 1)) ?? ways[0]!
}

/** A text that leads from the start of the pattern up to this part of it. */
function wayTo(node: AST.Node, pick: Picker): Piece[] {
  const {parent} = node
  if (!parent) return []
  const before = parent.type === 'Alternative' ? parent.elements.filter(({start}) => start < node.start) : []
  return [...wayTo(parent, pick), ...before.flatMap((element) => piecesOf(element, pick))]
}

/** Ways to make one repeat go round often: on its own, along with the repeats before it, and from many starts. */
function recipesFor(repeat: AST.Quantifier, pick: Picker): Piece[][] {
  const endless = (text: string): Piece => ({text, least: 1, most: Infinity})
  const brief = (pieces: Piece[], fewest = 0): string =>
    pieces.map(({text, least}) => text.repeat(Math.max(least, fewest))).join('')
  const way = wayTo(repeat, pick)
  const whole = [...way, ...piecesOf(repeat, pick)]
  const words = wordsOf(repeat.element, pick)
  const pairs = words.slice(-6).flatMap((word, at, few) => few.slice(at + 1).map((other) => word + other))
  const starts = [0, ...way.flatMap(({most}, at) => (most > 1 ? at : []))]
  return [
    ...[...words, ...pairs].map((word) => [once(brief(way, 1)), endless(word)]),
    whole,
    ...starts.flatMap((at) =>
      [0, 1].map((fewest) => [once(brief(whole.slice(0, at), 1)), endless(brief(whole.slice(at), fewest))]),
    ),
  ]
}

/** The pieces without a limit share the room that the others leave. */
function stretch(pieces: readonly Piece[], ending: string, length: number): string {
  const repeated = ({text, most}: Piece, room: number): string =>
    text && text.repeat(Math.max(1, Math.min(most, Math.floor(room / text.length))))
  const repeats = pieces.filter(({most}) => most > 1).length
  const limited = pieces.map((piece) =>
    piece.most === Infinity ? undefined : repeated(piece, length / (repeats || 1)),
  )
  const room = (length - limited.join('').length - ending.length) / limited.filter((text) => text === undefined).length
  return `${pieces.map((piece, at) => limited[at] ?? repeated(piece, room)).join('')}${ending}`.slice(0, length)
}

/** Subjects that may make the pattern backtrack. They are guesses from its shape, and most are harmless. */
export function hardSubjects(pattern: AST.Pattern): HardSubject[] {
  const repeats: AST.Quantifier[] = []
  const tests = new Map<string, CharacterTest>()
  const noteClass = (node: AST.Node): unknown => tests.set(node.raw, characterTest(node))
  visitRegExpAST(pattern, {
    onQuantifierEnter: (node) => node.max > 1 && repeats.push(node),
    onCharacterClassEnter: noteClass,
    onCharacterSetEnter: noteClass,
  })
  const alphabet = [...ALPHABET, ...(pattern.raw.match(/[^ -~]/gu) ?? [])]
  // Classes compete for a character that they share, so each kind of character is favored in turn.
  const kindOf = (character: string): string => [...tests.values()].map((test) => Number(test(character))).join('')
  const kinds = new Map(alphabet.toReversed().map((character) => [kindOf(character), character]))
  const literals = repeats.flatMap(({element}) => [...element.raw.replace(/\\.|\[.*?\]|\{.*?\}/g, '')])
  const shared = literals.filter((literal) => /\w/.test(literal) && kindOf(literal).includes('1'))
  const favorites = [...new Set(['a', ' ', '0', ...kinds.values(), ...shared])].slice(0, MOST_FAVORITES)

  const recipes = new Map<string, Piece[]>()
  for (const favorite of favorites) {
    const pick: Picker = (element) =>
      element.type === 'Character'
        ? String.fromCodePoint(element.value)
        : ([favorite, ...alphabet].find(tests.get(element.raw)!) ?? '')
    for (const recipe of repeats.flatMap((repeat) => recipesFor(repeat, pick)))
      recipes.set(JSON.stringify(recipe), recipe)
  }
  // A lookbehind runs backwards, so what makes it fail stands at the start.
  const starts = /\(\?<[=!]/.test(pattern.raw) ? ['', 'ж, '] : ['']
  return [...recipes.values()]
    .flatMap((pieces) => starts.map((start) => [once(start), ...pieces]))
    .flatMap((pieces) => ENDINGS.map((ending) => (length: number) => stretch(pieces, ending, length)))
}
