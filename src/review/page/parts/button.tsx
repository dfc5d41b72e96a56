import type {ButtonHTMLAttributes, JSX} from 'preact'

import {focusMain, useKeys} from '../hooks/use-keys.js'

const KEY_NAMES: Record<string, string> = {ArrowLeft: '←', ArrowRight: '→'}

interface Props extends ButtonHTMLAttributes<HTMLButtonElement> {
  onPress: () => void
  shortcut?: string
  /** Unlike `disabled`, it keeps the focus. */
  isOff?: boolean
  /** Whether the second click of a double click counts. */
  repeats?: boolean
}

/** A button, with its key for as long as it is on the page. */
export function Button({onPress, shortcut, isOff, repeats, children, ...attributes}: Props): JSX.Element {
  useKeys(shortcut && !isOff ? {[shortcut]: onPress} : {})
  const onClick = ({detail: clicks}: MouseEvent): void => {
    // After a click, Enter must confirm the list, and not press this button again.
    if (clicks > 0) focusMain()
    if (!isOff && (clicks < 2 || repeats)) onPress()
  }
  return (
    <button type="button" aria-keyshortcuts={shortcut} aria-disabled={isOff} onClick={onClick} {...attributes}>
      {shortcut && <kbd aria-hidden="true">{KEY_NAMES[shortcut] ?? shortcut}</kbd>}
      {children}
    </button>
  )
}
