import {useLayoutEffect} from 'preact/hooks'

import type {GivenVerdict, TagView, Verdict} from '../../server/api.js'
import {useSession} from '../state/session.js'
import type {Mark} from '../state/tab-memory.js'
import {useKeys} from './use-keys.js'

export const ROW_DIGITS = [...'1234567890']

/** A tag, with the title of its work. `add` is set on a missing tag that is not saved yet. */
export type Row = TagView & Pick<Mark, 'add'> & {title: string}

export interface Rows<One extends Row = Row> {
  all: One[]
  current: One | undefined
  select(key: string | undefined): void
  move(by: number): void
  /** An unsaved mark comes off when it is given again. A saved verdict changes only for another verdict. */
  mark(row: Row | undefined, verdict: Verdict): void
  /** Its mark, or else its saved verdict. */
  verdictOf(row: Row): Verdict | undefined
  /** What confirming would record: the marks, and right for every row that has neither mark nor verdict. */
  confirmed(): (GivenVerdict & Pick<Mark, 'add'>)[]
}

/** The current row of a list, and the marks on its rows. */
export function useRows<One extends Row>(all: One[]): Rows<One> {
  const session = useSession()
  const {memory} = session
  const select = (currentKey?: string): void => session.update({currentKey})
  const current = all.find(({key}) => key === session.currentKey) ?? all[0]
  useLayoutEffect(() => {
    document.querySelector('.rows > [aria-current=true]')?.scrollIntoView({block: 'nearest'})
  }, [current?.key])

  return {
    all,
    current,
    select,
    move: (by) => select((all[all.findIndex((row) => row === current) + by] ?? current)?.key),
    mark(row, verdict) {
      if (!row || session.isBusy) return
      const {key, value, title, add, rule, verdict: replaces} = row
      const [marked, label] = [memory.markOn(key), `${value} on “${title}”`]
      select(key)
      if (marked && add) {
        if (verdict === 'wrong') session.takeOff([marked], `taking ${value} off “${title}”`, `Took off ${value}.`)
      } else if (marked && (verdict === marked.verdict || verdict === replaces)) {
        session.takeOff([marked], `taking the mark off ${label}`, `Took the mark off ${value}.`)
      } else if (verdict === replaces) {
        const hint = verdict === 'right' ? '' : ' To change that, mark it right (✓ or R).'
        session.update({news: `${value} is already saved as ${verdict}.${hint}`})
      } else {
        const news = rule ? '' : `${value} will be taken off when you save.`
        session.putMark({key, replaces, verdict, label}, `the mark of ${label}`, news)
      }
    },
    verdictOf: (row) => memory.markOn(row.key)?.verdict ?? row.verdict,
    confirmed: () => all.flatMap(({key, verdict}) => memory.markOn(key) ?? (verdict ? [] : {key, verdict: 'right'})),
  }
}

export function useRowKeys(rows: Rows): void {
  useKeys({
    ...Object.fromEntries(ROW_DIGITS.map((digit, at) => [digit, () => rows.mark(rows.all[at], 'wrong')])),
    R: () => rows.mark(rows.current, 'right'),
    W: () => rows.mark(rows.current, 'wrong'),
    U: () => rows.mark(rows.current, 'unsure'),
    ArrowUp: () => rows.move(-1),
    ArrowDown: () => rows.move(1),
  })
}
