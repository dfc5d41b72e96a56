import {createContext} from 'preact'
import {useContext} from 'preact/hooks'

import {messageOf} from '../../../errors.js'
import {firstFew, plural} from '../../../messages/text.js'
import type {Api, GivenVerdict, Overview, Saved} from '../../server/api.js'
import {after, type Content, firstPlace, load, type Place, stopsOf} from './places.js'
import {type Ask, connectTo, Refusal} from './server.js'
import {type Mark, type Step, TabMemory} from './tab-memory.js'

export type Decision = Omit<Api['decision']['request'], 'note'>

/** Such as "10 verdicts (9 right, 1 wrong) and 1 new tag". Empty if there are none of either. */
function describeSaved(verdicts: GivenVerdict[], added: number): string {
  const counts = (['right', 'wrong', 'unsure'] as const).flatMap((kind) => {
    const count = verdicts.filter(({verdict}) => verdict === kind).length
    return count > 0 ? `${count} ${kind}` : []
  })
  const parts = [
    verdicts.length > 0 && `${plural(verdicts.length, 'verdict')} (${counts.join(', ')})`,
    added > 0 && plural(added, 'new tag'),
  ]
  return parts.filter(Boolean).join(' and ')
}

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
  /** What is typed in the box for a missing tag. It holds the page where it is, so that it is not lost. */
  unchosen = ''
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
    addEventListener('beforeunload', (event) => {
      if (this.memory.marks.length > 0 || this.unchosen) event.preventDefault()
    })
  }

  get isBusy(): boolean {
    return this.waiting > 0
  }

  get place(): Place {
    return this.memory.place ?? firstPlace(this.overview)
  }

  /** What `undo` would take back. */
  get undoable(): string | undefined {
    return this.memory.steps.at(-1)?.label
  }

  start(): void {
    const isStillThere = stopsOf(this.overview).some(({place}) => place.queue === this.place.queue)
    this.go(isStillThere ? this.place : firstPlace(this.overview))
  }

  update(
    change: Partial<Pick<Session, 'news' | 'failure' | 'overruled' | 'filter' | 'currentKey' | 'isOneAtATime'>> = {},
  ): void {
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

  /** `label` says what Undo would take back. */
  putMark(mark: Omit<Mark, 'place'>, label: string, news = ''): void {
    const {memory, place} = this
    memory.take({label, place, made: {...mark, place}, marks: memory.marks.filter(({key}) => key === mark.key)})
    this.update({news})
  }

  takeOff(marks: Mark[], label: string, news: string): void {
    this.memory.take({label, place: this.place, marks})
    this.update({news})
  }

  /** `work` says that a most-read work was looked at as a whole, and where to go from it. */
  save(given: (GivenVerdict & Pick<Mark, 'add'>)[], work?: {key: string; title: string; then: Place}): void {
    const verdicts = given.filter(({add}) => !add).map(({key, verdict, replaces}) => ({key, verdict, replaces}))
    const add = given.flatMap((one) => one.add ?? [])
    const marks = this.memory.marks.filter((mark) => given.some(({key}) => key === mark.key))
    this.inTurn(async () => {
      const saved = await this.ask('verdicts', {verdicts, work: work && {work_key: work.key, add}})
      const recorded = verdicts.filter(({key}) => !saved.overruled.some((row) => row.key === key))
      const what = describeSaved(recorded, add.length)
      const where = work ? `“${work.title}”` : (this.place.queue ?? 'the most-read works')
      const [label, news] = what
        ? [`${what} on ${where}`, `Saved ${what}.`]
        : [`confirming ${where}`, work ? `Saved ${where} as judged.` : 'No verdict was saved.']
      this.overruled = [...this.overruled, ...saved.overruled]
      this.memory.take({label, place: this.place, entry: saved.entry, marks})
      await this.afterChange(saved.overview, news, work?.then)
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
      const {entry, overview} = await this.ask('decision', {action, subjects, note})
      this.memory.take({label: `the decision on ${names}`, place: this.place, entry, marks: []})
      await this.afterChange(overview, `Saved: ${done} ${names}.`)
    })
  }

  retry(type: string): void {
    this.inTurn(async () => {
      const {overview} = await this.ask('retry', {type})
      this.memory.steps = []
      await this.afterChange(overview, 'A new attempt has begun, on other tags.', {view: 'next', queue: type})
    })
  }

  undo(): void {
    this.inTurn(async () => {
      const step = this.memory.steps.at(-1)
      if (!step) return void (this.news = 'There is nothing to undo.')
      const overview = await this.withdraw(step)
      this.memory.takeBackLast()
      this.currentKey = (step.made ?? step.marks[0])?.key
      const news = `Undone: ${step.label}.`
      // A mark that is in view needs no load, after which the list would have to be seen afresh.
      if (!step.entry && JSON.stringify(step.place) === JSON.stringify(this.place)) this.news = news
      else await this.afterChange(overview, news, step.place)
    })
  }

  private async withdraw({entry}: Step): Promise<Overview> {
    try {
      return entry ? (await this.ask('undo', {entry})).overview : this.overview
    } catch (error) {
      // It would stand in the way of the earlier steps for ever.
      if (error instanceof Refusal) this.memory.steps.pop()
      throw error
    }
  }

  private async afterChange(overview: Overview, news: string, then = this.place): Promise<void> {
    this.overview = overview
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
    if (this.unchosen) {
      const failure = `“${this.unchosen}” is typed, but not added. First choose a tag for it, or empty the box.`
      return this.update({failure, news: ''})
    }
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
