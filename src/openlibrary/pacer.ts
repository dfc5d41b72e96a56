import {setTimeout as sleep} from 'node:timers/promises'

const DEFAULT_RATE = 2

/** Spaces requests evenly. A pause earns no burst afterwards. */
export class Pacer {
  private nextTurn = 0

  constructor(private readonly perSecond: number = DEFAULT_RATE) {}

  async turn(signal?: AbortSignal): Promise<void> {
    const now = performance.now()
    const wait = this.nextTurn - now
    this.nextTurn = Math.max(now, this.nextTurn) + 1000 / this.perSecond
    if (wait > 0) await sleep(Math.ceil(wait), undefined, {signal})
  }
}
