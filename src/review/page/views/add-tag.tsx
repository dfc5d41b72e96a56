import type {JSX} from 'preact'
import {useLayoutEffect, useRef, useState} from 'preact/hooks'

import {firstFew} from '../../../messages/text.js'
import type {TypeView, WholeWork} from '../../server/api.js'
import {focusMain, useKeys} from '../hooks/use-keys.js'
import {notePress} from '../hooks/use-seen.js'
import {capitalized} from '../parts/wording.js'

const MOST_OFFERS = 50

export interface Offer {
  type: string
  value: string
  note?: string
}

interface Props {
  types: TypeView[]
  withheld: WholeWork['withheld']
  /** The tags that the work has. */
  taken: Offer[]
  onAdd: (offer: Offer) => void
}

/** The withheld matches, then the vocabulary's tags, then the text itself for each type that takes any. */
function offersFor(text: string, {types, withheld, taken}: Props): Offer[] {
  const wanted = text.toLowerCase()
  const nameOf = ({type, value}: Offer): string => `${type}:${value}`.toLowerCase()
  const startsWell = ({value}: Offer): number => Number(value.toLowerCase().startsWith(wanted))
  const nearMisses = withheld.map(({type, value, reason, evidence}) => {
    return {
      type,
      value,
      note: `Withheld from ${firstFew(
        evidence.map(({subject}) => `“${subject}”`),
        2,
      )}. ${capitalized(reason)}`,
    }
  })
  const known = types.flatMap(({name, tags}) =>
    tags.map(({value, definition}) => ({type: name, value, note: definition})),
  )
  const free = types.filter(({open}) => open && text).map(({name}) => ({type: name, value: text, note: 'As typed'}))
  const listed = [...nearMisses, ...known.sort((a, b) => startsWell(b) - startsWell(a))]
  const names = new Set(taken.map(nameOf))
  const isNew = (offer: Offer): boolean => !names.has(nameOf(offer)) && Boolean(names.add(nameOf(offer)))
  return [...listed.filter((offer) => nameOf(offer).includes(wanted)).slice(0, MOST_OFFERS), ...free].filter(isNew)
}

export function AddTag(props: Props): JSX.Element {
  const input = useRef<HTMLInputElement>(null)
  const [isOpen, setOpen] = useState(false)
  const [text, setText] = useState('')
  // None until the reviewer types or moves, so that a stray Enter adds nothing.
  const [active, setActive] = useState(-1)
  const offers = isOpen ? offersFor(text.trim(), props) : []
  useKeys({A: () => input.current?.focus()})
  useLayoutEffect(() => document.getElementById(`offer-${active}`)?.scrollIntoView({block: 'nearest'}), [active])

  const type = (typed: string): void => {
    setText(typed)
    setActive(typed.trim() ? 0 : -1)
  }
  const finish = (offer?: Offer): void => {
    if (offer) props.onAdd(offer)
    type('')
    focusMain()
    notePress()
  }
  const onKeyDown = (event: KeyboardEvent): void => {
    const run = {
      ArrowDown: () => setActive(Math.min(active + 1, offers.length - 1)),
      ArrowUp: () => setActive(Math.max(active - 1, 0)),
      Enter: () => offers[active] && finish(offers[active]),
      Escape: () => finish(),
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
        placeholder={`Add a missing tag (A)${props.withheld.length > 0 ? `: ${props.withheld.length} suggested` : ''}`}
        autocomplete="off"
        value={text}
        onInput={(event) => type(event.currentTarget.value)}
        onFocus={() => setOpen(true)}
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
          <li id={`offer-${at}`} role="option" aria-selected={at === active} onClick={() => finish(offer)}>
            <b dir="auto">{offer.value}</b> {offer.type}
            <small>{offer.note}</small>
          </li>
        ))}
      </ul>
      {isOpen && offers.length === 0 && <p role="status">No other tag has that name.</p>}
    </div>
  )
}
