// Keeps the page from recording a verdict on something that the reviewer has not seen.
import {useLayoutEffect, useMemo, useState} from 'preact/hooks'

import {useSession} from '../state/session.js'

/** Longer than the gap within a double click. */
export const SEEN_AFTER_MS = 600
const LOOK_EVERY_MS = 50
/** Of padding, at the top and bottom of a row, that may be cut off. */
const EDGE_PIXELS = 4

let lastPress = 0

/** After an Enter or a click that was meant for something else, so that a second one confirms nothing. */
export function notePress(): void {
  lastPress = performance.now()
  document.dispatchEvent(new Event('press'))
}

/** Asks what is drawn at its corners, which allows for scrolling, zoom, and whatever lies over it. */
function isOnScreen(element: Element): boolean {
  const {left, top, bottom} = element.getBoundingClientRect()
  const {offsetLeft = 0, offsetTop = 0, width = innerWidth, height = innerHeight} = visualViewport ?? {}
  const x = left + 4 * EDGE_PIXELS
  const isAt = (y: number): boolean =>
    y >= offsetTop && y <= offsetTop + height && element.contains(document.elementFromPoint(x, y))
  const isBeside = x < offsetLeft || x > offsetLeft + width
  return !document.hidden && !isBeside && isAt(top + EDGE_PIXELS) && isAt(bottom - EDGE_PIXELS)
}

export interface Seen {
  /** Whether a press would do something now. */
  isReady: boolean
  /** How many are beyond the edge, and have not been seen. */
  beyond: number
  /** Runs `save` if all was seen. Otherwise it scrolls to what was not, or says why nothing happened. */
  press(save: () => void): void
}

/**
 * Watches the elements that have `data-must-see`, whose value is the key of their row.
 * What was seen is forgotten with each load, and each new `subject`.
 */
export function useSeen(subject = ''): Seen {
  const session = useSession()
  const watch = useMemo(() => ({seen: new Set<Element>(), since: new Map<Element, number>()}), [session.loads, subject])

  const look = (): {isReady: boolean; beyond: Element[]} => {
    const now = performance.now()
    const all = [...document.querySelectorAll('[data-must-see]')]
    const unseen = all.filter((element) => !watch.seen.has(element))
    watch.since = new Map(unseen.filter(isOnScreen).map((element) => [element, watch.since.get(element) ?? now]))
    for (const [element, since] of watch.since) if (now - since >= SEEN_AFTER_MS) watch.seen.add(element)
    const isLooking = [...watch.since.keys()].some((element) => !watch.seen.has(element))
    const isCalm = !session.isBusy && now - lastPress >= SEEN_AFTER_MS
    return {isReady: all.length > 0 && isCalm && !isLooking, beyond: unseen.filter((one) => !watch.since.has(one))}
  }

  const [shown, setShown] = useState({watch, isReady: false, beyond: 0})
  useLayoutEffect(() => {
    const refresh = (): void => {
      const {isReady, beyond} = look()
      const next = {watch, isReady, beyond: beyond.length}
      setShown((old) => (old.watch === watch && old.isReady === isReady && old.beyond === next.beyond ? old : next))
    }
    refresh()
    const timer = setInterval(refresh, LOOK_EVERY_MS)
    document.addEventListener('press', refresh)
    return () => {
      clearInterval(timer)
      document.removeEventListener('press', refresh)
    }
  }, [watch])

  return {
    isReady: shown.watch === watch && shown.isReady && !session.isBusy,
    beyond: shown.beyond,
    press(save) {
      const {isReady, beyond} = look()
      if (isReady && beyond[0]) {
        beyond[0].scrollIntoView({block: 'start', inline: 'start'})
        session.update({currentKey: beyond[0].getAttribute('data-must-see') ?? undefined, news: ''})
      } else if (isReady) save()
      else if (!session.isBusy) session.update({news: 'That came too soon, and saved nothing. Look, then press again.'})
      notePress()
    },
  }
}
