import {type MatchTrace, readTrace, traceMatchesIn} from '../../kit/matching/match-trace.js'

/** Far more than the tasks in flight at once, so that two of them never share a slot. A power of two. */
const SLOTS = 4096
/** Whole cache lines, or the workers would slow each other down. Most of it holds the start of a subject. */
const SLOT_WIDTH = 128
const [PACK, STEPS, ITEM, TRACE] = [0, 1, 2, 3]
const IDLE = -1

export interface Heartbeat {
  /** The position of the pack that the task is in, if it is in one. */
  pack: number | undefined
  steps: number
  /** The position in the task of the work in hand, if the worker notes it. */
  item: number
  match: MatchTrace | undefined
}

const slotOf = (task: number): number => (task & (SLOTS - 1)) * SLOT_WIDTH

/**
 * Shared memory in which a worker notes where it is, and counts its steps.
 * The main thread can read it even while the worker is stuck in a loop, or after it has died.
 */
export class Heartbeats {
  private readonly cells: Int32Array

  constructor(readonly memory = new SharedArrayBuffer(SLOTS * SLOT_WIDTH * Int32Array.BYTES_PER_ELEMENT)) {
    this.cells = new Int32Array(memory)
  }

  /** From now on, this thread's matching is noted under this task. */
  begin(task: number): void {
    traceMatchesIn(this.traceOf(task))
  }

  take(task: number, item: number): void {
    this.cells[slotOf(task) + ITEM] = item
  }

  enter(task: number, pack: number): void {
    const slot = slotOf(task)
    this.cells[slot + PACK] = pack
    this.cells[slot + STEPS]!++
  }

  leave(task: number): void {
    this.enter(task, IDLE)
  }

  read(task: number): Heartbeat {
    const cell = (place: number): number => Atomics.load(this.cells, slotOf(task) + place)
    const pack = cell(PACK)
    return {
      pack: pack === IDLE ? undefined : pack,
      steps: cell(STEPS),
      item: cell(ITEM),
      match: readTrace(this.traceOf(task)),
    }
  }

  private traceOf(task: number): Int32Array {
    return this.cells.subarray(slotOf(task) + TRACE, slotOf(task) + SLOT_WIDTH)
  }
}
