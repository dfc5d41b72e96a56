import type {JSX} from 'preact'
import {useRef} from 'preact/hooks'

import {focusMain, useKeys} from '../hooks/use-keys.js'
import {notePress} from '../hooks/use-seen.js'

interface Props {
  label: string
  shortcut: string
  initial?: string
  onSearch: (text: string) => void
  onEnter?: () => void
}

/** Enter leaves it, and Escape empties it too. */
export function SearchBox({label, shortcut, initial, onSearch, onEnter}: Props): JSX.Element {
  const ref = useRef<HTMLInputElement>(null)
  useKeys({[shortcut]: () => ref.current?.select()})
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return
    if (event.key === 'Escape') onSearch((ref.current!.value = ''))
    else onEnter?.()
    focusMain()
    notePress()
  }
  return (
    <input
      ref={ref}
      type="search"
      aria-label={label}
      aria-keyshortcuts={shortcut}
      placeholder={`${label} (${shortcut})`}
      defaultValue={initial}
      onInput={(event) => onSearch(event.currentTarget.value)}
      onKeyDown={onKeyDown}
    />
  )
}
