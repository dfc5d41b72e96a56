import {SEEN_AFTER_MS} from '../hooks/use-seen.js'

/** How far a finger strays between two taps. */
const SAME_SPOT_PIXELS = 24

/**
 * A click can remove what it hit, such as a suggestion, a row or a dialog. A second click on that spot was not meant
 * for what lay beneath, so it is ignored, whether or not the browser counts the two as a double click.
 */
export function ignoreSecondClicks(): void {
  let last: {target: Node; x: number; y: number; at: number} | undefined
  const onPress = (event: MouseEvent): void => {
    const {target, clientX: x, clientY: y, detail: clicks} = event
    if (clicks === 0 || !(target instanceof Node)) return
    const at = performance.now()
    const isRepeat = last && at - last.at < SEEN_AFTER_MS && Math.hypot(x - last.x, y - last.y) < SAME_SPOT_PIXELS
    if (isRepeat && !last?.target.isConnected) {
      event.preventDefault()
      event.stopPropagation()
    } else if (event.type === 'click') last = {target, x, y, at}
  }
  // The press would move the focus before the click comes.
  for (const type of ['mousedown', 'click'] as const) addEventListener(type, onPress, {capture: true})
}
