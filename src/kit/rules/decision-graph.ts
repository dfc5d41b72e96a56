// A condition is compiled to a graph of small questions, each of which leads to another or to the answer. Walking it in one
// loop is several times quicker than calling a function for each `all`, `any` and `not`.
import type {Counter, WatchedMatcher} from '../matching/counter.js'
import type {Reading} from '../matching/reading.js'
import type {FieldReader} from '../matching/work-reader.js'

export type Decision = Step | boolean

/** The rule whose match is being decided. */
export interface Asker {
  readonly id: string
  readonly type: string
  readonly tag: string
  /** TYPE:SLUG. */
  readonly tagId: string
}

/** A number of the subjects or the editions of the work in hand. */
export interface Quantity {
  count(asker: Asker): number
}

/** A question that takes more than one look at the work. */
export interface Check {
  holds(reading: Reading, asker: Asker): boolean
}

/** A named condition. Unless it asks about the match, it is decided once for each work. */
export interface CompiledContext {
  start: Decision
  isAboutMatch: boolean
  turn: number
  holds: boolean
}

export interface Bounds {
  counted: Quantity
  least: number
  most: number
  exceeds: {rival: Quantity; times: number} | undefined
  share: {whole: Quantity; least: number; most: number} | undefined
}

export type Question =
  | {met: WatchedMatcher}
  | {context: CompiledContext}
  | {here: Counter}
  | {elsewhere: Counter}
  | {bounds: Bounds}
  | {check: Check}

/** Exactly one of its questions is set. All steps have one shape, so that the loop stays simple for the compiler. */
export class Step {
  readonly field: FieldReader | undefined
  readonly id: number = 0
  readonly context: CompiledContext | undefined
  readonly bounds: Bounds | undefined
  readonly check: Check | undefined
  readonly here: Counter | undefined
  readonly elsewhere: Counter | undefined

  constructor(
    question: Question,
    readonly ifYes: Decision,
    readonly ifNo: Decision,
  ) {
    Object.assign(this, 'met' in question ? {field: question.met.field, id: question.met.id} : question)
  }
}

function isWithin({counted, least, most, exceeds, share}: Bounds, asker: Asker): boolean {
  const value = counted.count(asker)
  if (value < least || value > most || (exceeds && value <= exceeds.rival.count(asker) * exceeds.times)) return false
  if (!share) return true
  const part = value / Math.max(1, share.whole.count(asker))
  return part >= share.least && part <= share.most
}

/** Whether a condition holds for one match in the work in hand, whose turn this is. */
export function decide(start: Decision, turn: number, reading: Reading, asker: Asker): boolean {
  let step = start
  while (step !== true && step !== false) {
    const {field, context, bounds, check, here, elsewhere} = step
    let isYes: boolean
    if (field !== undefined) isYes = field.count(step.id) > 0
    else if (context !== undefined) {
      if (context.isAboutMatch || context.turn !== turn) context.holds = decide(context.start, turn, reading, asker)
      context.turn = turn
      isYes = context.holds
    } else if (bounds !== undefined) isYes = isWithin(bounds, asker)
    else if (check !== undefined) isYes = check.holds(reading, asker)
    else if (here !== undefined) isYes = here.includes(reading)
    else isYes = elsewhere!.count() > (elsewhere!.includes(reading) ? 1 : 0)
    step = isYes ? step.ifYes : step.ifNo
  }
  return step
}
