import type {JSX} from 'preact'
import {useLayoutEffect, useRef, useState} from 'preact/hooks'

import {focusMain, useKeys} from '../hooks/use-keys.js'
import {notePress} from '../hooks/use-seen.js'
import {useSession} from '../state/session.js'
import {type Choices, type Offer, offersFor} from './offers.js'

/** It keeps the focus after a choice, so that the letters of a second tag are not taken for shortcuts. */
export function AddTag({onAdd, ...choices}: Choices & {onAdd: (offer: Offer) => void}): JSX.Element {
  const session = useSession()
  const input = useRef<HTMLInputElement>(null)
  const [isOpen, setOpen] = useState(false)
  const [text, setText] = useState('')
  const [movedTo, moveTo] = useState<number>()
  const offers = isOpen ? offersFor(text.trim(), choices) : []
  // Enter adds only a tag that the reviewer has named or moved to.
  const active = movedTo ?? (offers[0]?.isByName ? 0 : -1)
  useKeys({A: () => input.current?.focus()})
  useLayoutEffect(() => document.getElementById(`offer-${active}`)?.scrollIntoView({block: 'nearest'}), [active])
  useLayoutEffect(() => () => void (session.unchosen = ''), [])

  const type = (typed: string, staysOpen = true): void => {
    setText(typed)
    setOpen(staysOpen)
    moveTo(undefined)
    session.unchosen = typed.trim()
    session.update({failure: ''})
  }
  const choose = (offer: Offer | undefined): void => {
    if (session.isBusy) return
    if (!offer) return session.update({news: 'Choose a tag with ↓ and Enter, or leave the box with Esc.'})
    type('', false)
    onAdd(offer)
  }
  const move = (by: number): void => {
    setOpen(true)
    moveTo(Math.max(0, Math.min(active + by, offers.length - 1)))
  }
  const leave = (): void => {
    session.update({news: session.unchosen && `“${session.unchosen}” was not added.`})
    type('', false)
    focusMain()
    notePress()
  }
  const onKeyDown = (event: KeyboardEvent): void => {
    const run = {
      ArrowDown: () => move(1),
      ArrowUp: () => move(-1),
      Enter: () => choose(offers[active]),
      Escape: leave,
    }[event.key]
    if (!run || event.isComposing) return
    event.preventDefault()
    run()
  }
  return (
    <div class="add-tag">
      <input
        ref={input}
        role="combobox"
        aria-label="Add a missing tag"
        aria-autocomplete="list"
        aria-controls="offers"
        aria-expanded={offers.length > 0}
        aria-activedescendant={offers[active] && `offer-${active}`}
        placeholder={`Add a missing tag (A)${choices.withheld.length > 0 ? `: ${choices.withheld.length} suggested` : ''}`}
        autocomplete="off"
        value={text}
        onInput={(event) => type(event.currentTarget.value)}
        onFocus={() => setOpen(true)}
        onClick={() => setOpen(true)}
        onBlur={() => setOpen(false)}
        onKeyDown={onKeyDown}
      />
      {/* A press must not take the focus from the input, which would close the list before the click. */}
      <ul
        id="offers"
        role="listbox"
        aria-label="Tags"
        hidden={offers.length === 0}
        onMouseDown={(event) => event.preventDefault()}
      >
        {offers.map((offer, at) => (
          <li id={`offer-${at}`} role="option" aria-selected={at === active} onClick={() => choose(offer)}>
            <b dir="auto">{offer.value}</b> {offer.type}
            <small>{offer.note ?? offer.definition}</small>
          </li>
        ))}
      </ul>
      {isOpen && offers.length === 0 && <p role="status">No other tag has that name.</p>}
    </div>
  )
}
