import {ParsedSubject} from './subject.js'
import {PART_BREAK} from './tokens.js'

export const PLACEMENTS = ['subject', 'heading', 'subdivision', 'part', 'words'] as const
export type Placement = (typeof PLACEMENTS)[number]

// Where a phrase starts, and where it ends, as bits.
const [FIRST_PART_START, LATER_PART_START, IN_FIRST_PART, IN_LATER_PART] = [1, 2, 4, 8]
const [SUBJECT_END, PART_END, IN_LAST_PART, IN_EARLIER_PART] = [1, 2, 4, 8]
const ANYWHERE = 15

const EDGES: Record<Placement, {start: number; end: number}> = {
  subject: {start: FIRST_PART_START, end: SUBJECT_END},
  heading: {start: FIRST_PART_START, end: SUBJECT_END | PART_END},
  subdivision: {start: LATER_PART_START, end: SUBJECT_END | PART_END},
  part: {start: FIRST_PART_START | LATER_PART_START, end: SUBJECT_END | PART_END},
  words: {start: ANYWHERE, end: ANYWHERE},
}

/** A `*` stands for further words in the same part, so it moves an edge from the part's border to its inside. */
function inside(edge: number): number {
  return (edge << 2) & ANYWHERE
}

/** A phrase's first word, where it is plain enough to be known without the parser. */
const FIRST_WORD = /^[ *]*(?!etc\b)([a-z]+)(?:[ ,][^:]*)?$/

interface Phrase {
  text: string
  placement: Placement
  id: number
}

interface Node {
  next: Map<string, Node> | undefined
  endings: {id: number; start: number; end: number}[] | undefined
  /** Phrases that start with this word, and are parsed when a subject first has it. `explain` needs few of them. */
  waiting: Phrase[] | undefined
}

function nodeAt<Key>(nodes: Map<Key, Node>, key: Key): Node {
  let node = nodes.get(key)
  if (!node) nodes.set(key, (node = {next: undefined, endings: undefined, waiting: undefined}))
  return node
}

function childOf(node: Node, token: string): Node {
  return nodeAt((node.next ??= new Map<string, Node>()), token)
}

/** Finds all the phrases in a subject in one walk over its words, however many phrases there are. */
export class PhraseIndex {
  /** A prefixed subject meets only phrases with that prefix: `series:fantasy` is not fantasy. */
  private readonly roots = new Map<string | undefined, Node>()

  add(text: string, placement: Placement, id: number): void {
    const word = FIRST_WORD.exec(text)?.[1]
    if (word) (childOf(nodeAt(this.roots, undefined), word).waiting ??= []).push({text, placement, id})
    else this.insert({text, placement, id})
  }

  private insert({text, placement, id}: Phrase): void {
    const subject = new ParsedSubject(text)
    const node = subject.tokens().reduce(childOf, nodeAt(this.roots, subject.prefix))
    const {start, end} = EDGES[placement]
    ;(node.endings ??= []).push({
      id,
      start: /^(\w+:)?\s*\*/.test(text) ? inside(start) : start,
      end: text.trimEnd().endsWith('*') ? inside(end) : end,
    })
  }

  private insertWaiting(node: Node): void {
    for (const phrase of node.waiting!) this.insert(phrase)
    node.waiting = undefined
  }

  /** The ids of the phrases found, each once. */
  find(subject: ParsedSubject): number[] {
    const found: number[] = []
    const root = this.roots.get(subject.prefix)
    if (!root) return found
    const tokens = subject.tokens()
    const lastBreak = tokens.lastIndexOf(PART_BREAK)

    for (let from = 0, start = FIRST_PART_START; from < tokens.length; from++) {
      if (tokens[from] === PART_BREAK) {
        start = LATER_PART_START
        continue
      }
      let node: Node | undefined = root
      for (let to = from; to < tokens.length && (node = node.next?.get(tokens[to]!)); to++) {
        if (node.waiting) this.insertWaiting(node)
        if (!node.endings) continue
        const inPart = to > lastBreak ? IN_LAST_PART : IN_EARLIER_PART
        const end = to === tokens.length - 1 ? SUBJECT_END : tokens[to + 1] === PART_BREAK ? PART_END : inPart
        for (const ending of node.endings) {
          if (ending.start & start && ending.end & end && !found.includes(ending.id)) found.push(ending.id)
        }
      }
      start = start & (FIRST_PART_START | IN_FIRST_PART) ? IN_FIRST_PART : IN_LATER_PART
    }
    return found
  }
}
