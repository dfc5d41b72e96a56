import type {JSX} from 'preact'

import {Button} from '../parts/button.js'
import {stopsOf} from '../state/places.js'
import {useSession} from '../state/session.js'

export function WhatNext(): JSX.Element {
  const session = useSession()
  const {overview} = session
  const isAllDone = stopsOf(overview).every(({isDone}) => isDone)
  return (
    <p>
      {isAllDone ? (
        <b>The review is finished. </b>
      ) : (
        <Button class="primary" shortcut="N" onPress={() => session.goToNeighbour('undecided')}>
          Go to what is undecided
        </Button>
      )}{' '}
      To keep what has passed: <code>{overview.next_command}</code>
    </p>
  )
}
