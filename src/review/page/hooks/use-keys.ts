import {useLayoutEffect, useRef} from 'preact/hooks'

/** Where keys are shortcuts, and Enter presses no button. */
export function focusMain(): void {
  document.querySelector('main')?.focus({preventScroll: true})
}

function isForTheBrowser({key, target, ctrlKey, metaKey, altKey}: KeyboardEvent): boolean {
  const isTyping = target instanceof HTMLInputElement || document.querySelector('dialog[open]') !== null
  const isPressing = key === 'Enter' && target instanceof Element && target.closest('button, a') !== null
  return isTyping || isPressing || ctrlKey || metaKey || altKey
}

/** Shortcuts by `KeyboardEvent.key`, with letters in upper case. Of a key that is held, only ↑ and ↓ repeat. */
export function useKeys(shortcuts: Record<string, (() => void) | undefined>): void {
  const latest = useRef(shortcuts)
  latest.current = shortcuts
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const {key, repeat} = event
      // A held Enter would press the focused button again and again.
      if (repeat && key === 'Enter') event.preventDefault()
      const run = latest.current[key.length === 1 ? key.toUpperCase() : key]
      if (!run || event.defaultPrevented || isForTheBrowser(event)) return
      event.preventDefault()
      if (!repeat || key === 'ArrowUp' || key === 'ArrowDown') run()
    }
    document.addEventListener('keydown', onKey)
    return () => document.removeEventListener('keydown', onKey)
  }, [])
}
