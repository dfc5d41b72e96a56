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

/** Something that this tab saved, with what Undo brings back. */
export interface Step {
  entry: string
  label: string
  place: Place
  marks: Mark[]
}

const MOST_STEPS = 200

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
    addEventListener('beforeunload', (event) => this.marks.length > 0 && event.preventDefault())
  }

  markOn(key: string): Mark | undefined {
    return this.marks.find((mark) => mark.key === key)
  }

  removeMarks(gone: {key: string}[]): void {
    this.marks = this.marks.filter((mark) => !gone.some(({key}) => key === mark.key))
  }

  addMarks(marks: Mark[]): void {
    this.removeMarks(marks)
    this.marks.push(...marks)
  }

  store(): void {
    sessionStorage.setItem(this.fingerprint, JSON.stringify({...this, steps: this.steps.slice(-MOST_STEPS)}))
  }

  private setOpen(isOpen: boolean): void {
    this.isOpen = isOpen
    this.store()
  }
}
