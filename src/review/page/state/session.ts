import {createContext} from 'preact'
import {useContext} from 'preact/hooks'

import {messageOf} from '../../../errors.js'
import {firstFew, plural} from '../../../messages/text.js'
import type {Api, Changed, GivenVerdict, Overview, Saved} from '../../server/api.js'
import {after, type Content, firstPlace, load, type Place, stopsOf} from './places.js'
import {type Ask, connectTo, Refusal} from './server.js'
import {type Mark, TabMemory} from './tab-memory.js'

export type Decision = Omit<Api['decision']['request'], 'note'>

/** All that the page knows, and all that it does. It moves on only once the server has saved a change. */
export class Session {
  readonly ask: Ask
  readonly memory: TabMemory
  /** Absent where it could not be loaded, so that nobody judges what is out of date. */
  content?: Content
  /** Counts what has been loaded. Each load has to be seen afresh. */
  loads = 0
  news = ''
  failure = ''
  overruled: Saved['overruled'] = []
  filter = ''
  /** Of the row that keys act on. Where no row has it, that is the first. */
  currentKey?: string
  isOneAtATime: boolean
  private lastStep = Promise.resolve()
  private waiting = 0
  private failures = 0

  constructor(
    public overview: Overview,
    private readonly draw: () => void,
  ) {
    this.ask = connectTo(overview.fingerprint)
    this.memory = new TabMemory(overview.fingerprint)
    this.isOneAtATime = overview.policy === 'by-rule'
  }

  get isBusy(): boolean {
    return this.waiting > 0
  }

  get place(): Place {
    return this.memory.place ?? firstPlace(this.overview)
  }

  /** What `undo` would take back. */
  get undoable(): string | undefined {
    const mark = this.memory.marks.at(-1)
    return mark ? `the mark of ${mark.label}` : this.memory.steps.at(-1)?.label
  }

  start(): void {
    const isStillThere = stopsOf(this.overview).some(({place}) => place.queue === this.place.queue)
    this.go(isStillThere ? this.place : firstPlace(this.overview))
  }

  update(change: Partial<Pick<Session, 'news' | 'overruled' | 'filter' | 'currentKey' | 'isOneAtATime'>> = {}): void {
    Object.assign(this, change)
    this.memory.store()
    this.draw()
  }

  isListed(queue = ''): boolean {
    return queue.toLowerCase().includes(this.filter.trim().toLowerCase())
  }

  go(place: Place): void {
    this.inTurn(() => {
      this.currentKey = undefined
      return this.show(place)
    })
  }

  goToNeighbour(which: 'previous' | 'next' | 'undecided'): void {
    this.inTurn(async () => {
      const stops = which === 'previous' ? stopsOf(this.overview).reverse() : stopsOf(this.overview)
      const here = stops.findIndex(({place}) => place.queue === this.place.queue)
      const found = after(stops, here).find(
        ({place, isDone}) => this.isListed(place.queue) && !(which === 'undecided' && isDone),
      )
      if (found) await this.show(found.place)
      else this.news = `Nothing else is ${which === 'undecided' ? 'undecided' : 'listed'}.`
    })
  }

  /** The same mark again takes it off, and so does the verdict that is saved already. */
  toggleMark(mark: Omit<Mark, 'place'>): void {
    if (this.isBusy) return
    const isOff = mark.verdict === (this.memory.markOn(mark.key)?.verdict ?? mark.replaces)
    if (isOff || mark.verdict === mark.replaces) this.memory.removeMarks([mark])
    else this.memory.addMarks([{...mark, place: this.place}])
    this.update({news: ''})
  }

  /** `work` says that a most-read work was looked at as a whole, and where to go from it. */
  save(given: (GivenVerdict & Pick<Mark, 'add'>)[], work?: {key: string; title: string; then: Place}): void {
    const verdicts = given.filter(({add}) => !add).map(({key, verdict, replaces}) => ({key, verdict, replaces}))
    const add = given.flatMap((one) => one.add ?? [])
    const marks = this.memory.marks.filter((mark) => given.some(({key}) => key === mark.key))
    this.inTurn(async () => {
      const saved = await this.ask('verdicts', {verdicts, work: work && {work_key: work.key, add}})
      const recorded = verdicts.filter(({key}) => !saved.overruled.some((row) => row.key === key))
      const right = recorded.filter(({verdict}) => verdict === 'right').length
      const what = plural(recorded.length, 'verdict') + (add.length > 0 ? ` and ${plural(add.length, 'new tag')}` : '')
      const where = work ? `“${work.title}”` : (this.place.queue ?? 'the most-read works')
      this.overruled = [...this.overruled, ...saved.overruled]
      this.memory.removeMarks(marks)
      await this.afterChange(saved, `${what} on ${where}`, `Saved ${what}: ${right} right.`, marks, work?.then)
    })
  }

  decide({action, subjects}: Decision, note = ''): void {
    const names = firstFew(
      subjects.map(({name}) => name),
      2,
    )
    const dropped = this.overview.policy === 'by-rule' && subjects[0]?.kind === 'rule' ? 'rejected' : 'dropped'
    const done = {drop: dropped, restore: 'restored', accept: 'accepted'}[action]
    this.inTurn(async () => {
      const changed = await this.ask('decision', {action, subjects, note})
      await this.afterChange(changed, `the decision on ${names}`, `Saved: ${done} ${names}.`)
    })
  }

  retry(type: string): void {
    this.inTurn(async () => {
      const changed = await this.ask('retry', {type})
      this.memory.steps = []
      await this.afterChange(changed, '', 'A new attempt has begun, on other tags.', [], {view: 'next', queue: type})
    })
  }

  undo(): void {
    this.inTurn(async () => {
      const {memory} = this
      const news = `Undone: ${this.undoable}.`
      const [mark, step] = [memory.marks.pop(), memory.steps.at(-1)]
      if (mark) return void (this.news = news)
      if (!step) return void (this.news = 'There is nothing to undo.')
      const changed = await this.ask('undo', {entry: step.entry}).catch((error: unknown) => {
        // It would stand in the way of the earlier steps for ever.
        if (error instanceof Refusal) memory.steps.pop()
        throw error
      })
      memory.steps.pop()
      memory.addMarks(step.marks)
      await this.afterChange({overview: changed.overview}, '', news, [], step.place)
    })
  }

  private async afterChange(
    changed: Changed,
    label: string,
    news: string,
    marks: Mark[] = [],
    then = this.place,
  ): Promise<void> {
    if (changed.entry) this.memory.steps.push({entry: changed.entry, label, place: this.place, marks})
    this.overview = changed.overview
    this.memory.store()
    await this.show(then).catch((error: unknown) => {
      this.content = undefined
      this.failure = `The next samples could not be loaded. ${messageOf(error)}`
    })
    this.news = news
  }

  private async show(place: Place): Promise<void> {
    const {overview, ...content} = await load(place, this.ask)
    this.overview = overview
    this.content = content
    this.memory.place = content.place
    this.loads++
    this.news = ''
  }

  /** Runs steps in the order of their keys. A failure drops the waiting ones, which counted on its success. */
  private inTurn(step: () => Promise<void>): void {
    const failuresBefore = this.failures
    this.waiting++
    this.update()
    this.lastStep = this.lastStep.then(async () => {
      try {
        if (this.failures > failuresBefore) return
        this.failure = ''
        await step()
      } catch (error) {
        this.failures++
        this.failure = `That was not done. ${messageOf(error)}`
        this.news = ''
      } finally {
        this.waiting--
        this.update()
      }
    })
  }
}

export const SessionContext = createContext<Session | undefined>(undefined)

export function useSession(): Session {
  return useContext(SessionContext)!
}
