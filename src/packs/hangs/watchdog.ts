import type {Heartbeat, Heartbeats} from './heartbeats.js'

const WATCH_EVERY_MS = 250

/** How long a pack may take over one work. */
export interface Patience {
  seconds: number
  /** For a thread that is in a pattern, which has nothing to wait for. The default is the same. */
  patternSeconds?: number
}

/** Tells of a task that stands still in a pack or in a pattern. */
export class Watchdog {
  private readonly watched = new Map<number, {steps: number; stillFor: number}>()
  private readonly timer = setInterval(() => this.look(), WATCH_EVERY_MS)

  constructor(
    private readonly heartbeats: Heartbeats,
    private readonly patience: Patience,
    private readonly onHang: (task: number, beat: Heartbeat, seconds: number) => void,
  ) {}

  watch(task: number): void {
    this.heartbeats.leave(task)
    this.watched.set(task, {steps: 0, stillFor: 0})
  }

  forget(task: number): void {
    this.watched.delete(task)
  }

  stop(): void {
    clearInterval(this.timer)
  }

  /** It counts its own rounds and not the time, so that a machine's sleep is not taken for a hang. */
  private look(): void {
    for (const [id, task] of this.watched) {
      const beat = this.heartbeats.read(id)
      const isBusy = beat.pack !== undefined || beat.match !== undefined
      task.stillFor = isBusy && beat.steps === task.steps ? task.stillFor + WATCH_EVERY_MS : 0
      task.steps = beat.steps
      const seconds = (beat.match && this.patience.patternSeconds) ?? this.patience.seconds
      if (task.stillFor >= seconds * 1000) this.onHang(id, beat, seconds)
    }
  }
}
