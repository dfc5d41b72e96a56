import type {ComponentChildren, JSX} from 'preact'

import type {Place} from '../state/places.js'
import {useSession} from '../state/session.js'
import {Button} from './button.js'

interface Props {
  to: Place
  /** Where a second press leads. */
  back?: Place
  shortcut?: string
  children: ComponentChildren
}

export function Tab({to, back = to, ...button}: Props): JSX.Element {
  const session = useSession()
  const isCurrent = session.place.view === to.view
  return <Button {...button} aria-current={isCurrent} onPress={() => session.go(isCurrent ? back : to)} />
}
