import type {GivenVerdict} from '../../server/api.js'
import type {Place} from './places.js'

/** A verdict that is not saved yet. */
export interface Mark extends GivenVerdict {
  /** Such as: Horror on “Dracula”. */
  label: string
  place: Place
  /** Set where the mark is a missing tag, to be added to a most-read work. */
  add?: {type: string; value: string}
}

/** Something that the reviewer did in this tab, with what Undo needs to take it back. */
export interface Step {
  /** Follows "Undo takes back". */
  label: string
  place: Place
  /** What it saved. */
  entry?: string
  /** The mark that it made. */
  made?: Mark
  /** The marks that it saved, replaced or took off. */
  marks: Mark[]
}

const MOST_STEPS = 1000

/** What belongs to one tab of the browser, and outlives a reload. */
export class TabMemory {
  /** Oldest first, and one for a key. */
  marks: Mark[] = []
  steps: Step[] = []
  place?: Place
  private isOpen = false

  constructor(private readonly fingerprint: string) {
    Object.assign(this, JSON.parse(sessionStorage.getItem(fingerprint) ?? '{}'))
    // A reload closes the page first. So this is a duplicate of an open tab, and the steps are that tab's to undo.
    if (this.isOpen) this.steps = []
    this.setOpen(true)
    addEventListener('pageshow', () => this.setOpen(true))
    addEventListener('pagehide', () => this.setOpen(false))
  }

  markOn(key: string): Mark | undefined {
    return this.marks.find((mark) => mark.key === key)
  }

  take(step: Step): void {
    this.swapMarks(step.marks, step.made ? [step.made] : [])
    this.steps.push(step)
  }

  takeBackLast(): void {
    const step = this.steps.pop()
    if (step) this.swapMarks(step.made ? [step.made] : [], step.marks)
  }

  store(): void {
    sessionStorage.setItem(this.fingerprint, JSON.stringify({...this, steps: this.steps.slice(-MOST_STEPS)}))
  }

  private swapMarks(gone: Mark[], added: Mark[]): void {
    const keys = new Set([...gone, ...added].map(({key}) => key))
    this.marks = [...this.marks.filter(({key}) => !keys.has(key)), ...added]
  }

  private setOpen(isOpen: boolean): void {
    this.isOpen = isOpen
    this.store()
  }
}
