import type {JSX} from 'preact'
import {useLayoutEffect} from 'preact/hooks'

import {focusMain} from '../hooks/use-keys.js'
import {Button} from '../parts/button.js'
import {Footer} from '../parts/footer.js'
import {type Session, SessionContext} from '../state/session.js'
import {MostReadView} from '../views/most-read.js'
import {QueueView} from '../views/queue.js'
import {Header} from './header.js'
import {SideList} from './side-list.js'

export function App({session}: {session: Session}): JSX.Element {
  const {content, overview, place, isBusy} = session
  const queue = overview.queues.find(({id}) => id === place.queue)
  // The button that led here would otherwise take the next Enter.
  useLayoutEffect(focusMain, [place.queue, place.view])
  return (
    <SessionContext.Provider value={session}>
      <Header />
      <SideList />
      <main tabIndex={-1} aria-busy={isBusy} class={overview.has_details ? 'with-covers' : undefined}>
        {!content ? (
          <Footer first={!isBusy && <Button onPress={() => session.start()}>Load again</Button>} />
        ) : queue ? (
          <QueueView queue={queue} samples={content.samples} />
        ) : (
          <MostReadView {...content} />
        )}
      </main>
    </SessionContext.Provider>
  )
}
