import type {AST} from '@eslint-community/regexpp'

/** Beyond this a counted repeat is no longer written out, and is taken as one without an end. */
const MOST_NODES = 5000
const WORD_CHARACTER = /\w/

export type CharacterTest = (character: string) => boolean

type Step =
  | {kind: 'character'; test: CharacterTest; move: number; next: Node}
  | {kind: 'boundary'; holds: (text: readonly string[], at: number) => boolean; next: Node}
  | {kind: 'choice'; options: Node[]}
  | {kind: 'lookaround'; body: Node; negate: boolean; next: Node}
  /** A round of a repeat fails if it has taken no character. */
  | {kind: 'round-start' | 'round-end'; next: Node}
  | {kind: 'match'}

type Node = Step & {id: number}

/** A place in the pattern and in the text. */
interface Attempt {
  node: Node
  at: number
  isRoundEmpty: boolean
  /** How many attempts it has led to so far, and their steps. */
  tried: number
  steps: number
}

export function characterTest({raw}: AST.Node): CharacterTest {
  const [pattern, known] = [new RegExp(raw, 'u'), new Map<string, boolean>()]
  return (character) => {
    if (!known.has(character)) known.set(character, pattern.test(character))
    return known.get(character)!
  }
}

function boundaryTest(boundary: AST.BoundaryAssertion): (text: readonly string[], at: number) => boolean {
  if (boundary.kind !== 'word') return (text, at) => at === (boundary.kind === 'start' ? 0 : text.length)
  const isWord = (character = ''): boolean => WORD_CHARACTER.test(character)
  return (text, at) => (isWord(text[at - 1]) === isWord(text[at])) === boundary.negate
}

/** What an attempt tries next, or else whether it has matched. `isMatch` is the outcome of what it tried last. */
function advance(attempt: Attempt, isMatch: boolean, text: readonly string[]): Attempt | boolean {
  const {node, at, isRoundEmpty} = attempt
  const tried = attempt.tried++
  const to = (next: Node, move = 0, isEmpty = isRoundEmpty && move === 0): Attempt => {
    return {node: next, at: at + move, isRoundEmpty: isEmpty, tried: 0, steps: 0}
  }
  if (node.kind === 'match') return true
  if (node.kind === 'choice') return (tried > 0 && isMatch) || (tried < node.options.length && to(node.options[tried]!))
  if (node.kind === 'lookaround') {
    if (tried === 0) return to(node.body)
    return tried === 1 ? isMatch !== node.negate && to(node.next) : isMatch
  }
  if (tried > 0) return isMatch
  if (node.kind === 'boundary') return node.holds(text, at) && to(node.next)
  if (node.kind !== 'character')
    return node.kind === 'round-start' ? to(node.next, 0, true) : !isRoundEmpty && to(node.next)
  attempt.steps++
  const character = text[node.move > 0 ? at : at - 1]
  return character !== undefined && node.test(character) && to(node.next, node.move)
}

/**
 * Counts the characters that a backtracking engine such as V8's would look at. It remembers what each attempt cost,
 * where the engine would repeat it, so even 2 ** 100 steps are counted at once, and alike on every machine.
 */
export class StepCounter {
  private size = 0
  private readonly start: Node
  private readonly tests = new Map<string, CharacterTest>()

  constructor({alternatives}: AST.Pattern) {
    const options = [this.choice(alternatives, this.add({kind: 'match'}), 1)]
    this.start = this.add({kind: 'choice', options})
    // A pattern that fails is tried again one character further on.
    options.push(this.add({kind: 'character', test: () => true, move: 1, next: this.start}))
  }

  stepsOn(subject: string): number {
    const text = [...subject]
    const keyOf = ({node, at, isRoundEmpty}: Attempt): number => (at * this.size + node.id) * 2 + Number(isRoundEmpty)
    const done = new Map<number, {steps: number; isMatch: boolean}>()
    const stack: Attempt[] = [{node: this.start, at: 0, isRoundEmpty: false, tried: 0, steps: 0}]
    let last = {steps: 0, isMatch: false}
    while (stack.length > 0) {
      const attempt = stack.at(-1)!
      if (attempt.tried > 0) attempt.steps += last.steps
      const next = advance(attempt, last.isMatch, text)
      if (typeof next === 'boolean') {
        last = {steps: attempt.steps, isMatch: next}
        // Between two choices there is one way only, which is quick to go again.
        if (attempt.node.kind === 'choice') done.set(keyOf(attempt), last)
        stack.pop()
      } else {
        const known = next.node.kind === 'choice' && done.get(keyOf(next))
        if (known) last = known
        else stack.push(next)
      }
    }
    return last.steps
  }

  private add(step: Step): Node {
    return {...step, id: this.size++}
  }

  /** `move` is -1 in a lookbehind, which is matched from its end. */
  private choice(alternatives: readonly AST.Alternative[], next: Node, move: number): Node {
    const options = alternatives.map(({elements}) =>
      (move > 0 ? elements.toReversed() : elements).reduce(
        (after, element) => this.element(element, after, move),
        next,
      ),
    )
    return options.length === 1 ? options[0]! : this.add({kind: 'choice', options})
  }

  private element(element: AST.Element, next: Node, move: number): Node {
    if (element.type === 'Group' || element.type === 'CapturingGroup')
      return this.choice(element.alternatives, next, move)
    if (element.type === 'Quantifier') return this.repeat(element, next, move)
    // What it stands for is not known here, and taking it as empty adds no steps.
    if (element.type === 'Backreference') return next
    if (element.type !== 'Assertion') {
      if (!this.tests.has(element.raw)) this.tests.set(element.raw, characterTest(element))
      return this.add({kind: 'character', test: this.tests.get(element.raw)!, move, next})
    }
    if (!('alternatives' in element)) return this.add({kind: 'boundary', holds: boundaryTest(element), next})
    const body = this.choice(element.alternatives, this.add({kind: 'match'}), element.kind === 'lookahead' ? 1 : -1)
    return this.add({kind: 'lookaround', body, negate: element.negate, next})
  }

  private repeat({element, min, max, greedy}: AST.Quantifier, next: Node, move: number): Node {
    /** A round that may be left out. Without `after`, it leads back to itself. */
    const optional = (after?: Node): Node => {
      const options: Node[] = []
      const choice = this.add({kind: 'choice', options})
      const body = this.element(element, this.add({kind: 'round-end', next: after ?? choice}), move)
      const round = this.add({kind: 'round-start', next: body})
      options.push(...(greedy ? [round, next] : [next, round]))
      return choice
    }
    const fits = (rounds: number): boolean => this.size + rounds * (element.raw.length + 3) < MOST_NODES
    const isCounted = max - min <= 1 || fits(max)
    let start = isCounted ? next : optional()
    for (let round = min; isCounted && round < max; round++) start = optional(start)
    for (let round = 0; round < min && (round === 0 || fits(1)); round++) {
      const after = start
      start = this.element(element, after, move)
      // It is empty, and would never fill the room.
      if (start === after) break
    }
    return start
  }
}
