import type {ComponentChildren, JSX} from 'preact'

import type {Rows} from '../hooks/use-rows.js'
import type {Seen} from '../hooks/use-seen.js'
import {useSession} from '../state/session.js'
import {Button} from './button.js'
import {Notices} from './notices.js'

interface Props {
  /** The buttons before Undo. Its children go to the far side. */
  first?: ComponentChildren
  children?: ComponentChildren
  /** The list whose current row's definition to show. */
  rows?: Rows
  /** Why authors and covers are missing. */
  fault?: string
}

/** Each line has a fixed height and place, and notices grow upward, so that no button ever moves. */
export function Footer({first, children, rows, fault}: Props): JSX.Element {
  const session = useSession()
  const {undoable, isBusy, news} = session
  const row = rows?.current
  return (
    <div class="footer">
      <Notices fault={fault} />
      {rows && (
        <p class="definition" aria-live="polite" aria-atomic="true">
          <b dir="auto">{row?.value}</b>
          <span class="unseen"> on {row?.title}</span>
          {row && `: ${row.definition ?? `a tag of the type ${row.type}.`}`}
        </p>
      )}
      <div class="messages">
        <p role="status">{isBusy ? <span class="working">Working…</span> : news}</p>
        <p id="undoable">{undoable ? `Undo takes back ${undoable}` : 'Nothing to undo'}</p>
      </div>
      <div class="actions">
        <div class="verdicts">{first}</div>
        <Button shortcut="Z" aria-describedby="undoable" aria-disabled={!undoable} onPress={() => session.undo()}>
          Undo
        </Button>
        <span class="gap" />
        {children}
      </div>
    </div>
  )
}

export function ConfirmButton({rows, seen, save}: {rows: Rows; seen: Seen; save: () => void}): JSX.Element {
  const verdicts = rows.all.map((row) => rows.verdictOf(row))
  const rest = verdicts.every(Boolean)
    ? 'Save and go on'
    : verdicts.some(Boolean)
      ? 'The rest are right'
      : 'All are right'
  return (
    <Button class="confirm right" shortcut="Enter" aria-disabled={!seen.isReady} onPress={() => seen.press(save)}>
      {seen.beyond > 0 ? `Show ${seen.beyond} more` : rest}
    </Button>
  )
}
