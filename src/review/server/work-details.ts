import {messageOf} from '../../errors.js'
import type {Monitor} from '../../messages/monitor.js'
import type {FoundWork, Picture, WorkLookup} from '../work-lookup.js'
import type {Details, WorkDetails} from './api.js'

const READ_AHEAD = 40
const MOST_COVERS = 200
const PAUSE_AFTER_FAULT_MS = 30_000

/** Reads ahead in the background. The page is only ever given what has arrived, so it never waits for the server. */
export class WorkDetailsCache {
  private readonly details = new Map<string, FoundWork | undefined>()
  private readonly covers = new Map<string, Picture | undefined>()
  private shown: readonly string[] = []
  private ahead: readonly string[] = []
  private readonly busy = new Set<'details' | 'covers'>()
  private fault: {message: string; at: number} | undefined

  constructor(
    private readonly lookup: WorkLookup,
    private readonly monitor: Monitor,
  ) {}

  /** In the order of need. */
  readAhead(keys: readonly string[]): void {
    this.ahead = keys.slice(0, READ_AHEAD)
    this.fetchMore()
  }

  known(keys: readonly string[]): Details {
    this.shown = keys.filter((key) => /^\/works\/OL\d+W$/.test(key)).slice(0, READ_AHEAD)
    this.fetchMore()
    const works = this.shown.flatMap((key): [string, WorkDetails][] => {
      const found = this.details.get(key)
      return found ? [[key, {...found, has_cover: this.covers.get(key) !== undefined}]] : []
    })
    const waiting = this.shown.some((key) => !this.details.has(key) || this.lacksCover(key))
    return {works: Object.fromEntries(works), waiting, fault: this.fault?.message}
  }

  cover(key: string): Picture | undefined {
    return this.covers.get(key)
  }

  private lacksCover(key: string): boolean {
    return this.details.get(key)?.coverId !== undefined && !this.covers.has(key)
  }

  private fetchMore(): void {
    if (this.monitor.signal?.aborted) return
    const wanted = [...new Set([...this.shown, ...this.ahead])]
    const keys = wanted.filter((key) => !this.details.has(key))
    const isPaused = this.fault && Date.now() < this.fault.at + PAUSE_AFTER_FAULT_MS
    if (keys.length > 0 && !isPaused) this.inBackground('details', () => this.fetchDetails(keys))
    const uncovered = wanted.find((key) => this.lacksCover(key))
    if (uncovered) this.inBackground('covers', () => this.fetchCover(uncovered))
  }

  private inBackground(name: 'details' | 'covers', job: () => Promise<void>): void {
    if (this.busy.has(name)) return
    this.busy.add(name)
    void job().then(() => {
      this.busy.delete(name)
      this.fetchMore()
    })
  }

  private async fetchDetails(keys: readonly string[]): Promise<void> {
    try {
      const found = await this.lookup.details(keys)
      for (const key of keys) this.details.set(key, found.get(key))
      this.fault = undefined
    } catch (error) {
      const {log, signal} = this.monitor
      if (!this.fault && !signal?.aborted)
        log.warn(`${messageOf(error)} The review goes on without authors and covers.`)
      this.fault = {message: messageOf(error), at: Date.now()}
    }
  }

  private async fetchCover(key: string): Promise<void> {
    this.covers.set(key, await this.lookup.cover(this.details.get(key)!.coverId!).catch(() => undefined))
    if (this.covers.size > MOST_COVERS) this.covers.delete(this.covers.keys().next().value!)
  }
}
