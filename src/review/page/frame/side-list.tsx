import type {ComponentChildren, JSX} from 'preact'
import {useLayoutEffect} from 'preact/hooks'

import {formatNumber, plural} from '../../../messages/text.js'
import {useKeys} from '../hooks/use-keys.js'
import {Button} from '../parts/button.js'
import {SearchBox} from '../parts/search-box.js'
import {Stage} from '../parts/stage.js'
import {withoutPack} from '../parts/wording.js'
import {isDecided, type Place} from '../state/places.js'
import {useSession} from '../state/session.js'

function Choice({place, name, children}: {place: Place; name: string; children: ComponentChildren}): JSX.Element {
  const session = useSession()
  const isCurrent = place.queue === session.place.queue
  const unsaved = session.memory.marks.filter((mark) => mark.place.queue === place.queue).length
  // Only one is a tab stop, as there may be hundreds.
  return (
    <li>
      <Button
        aria-current={isCurrent}
        tabIndex={isCurrent ? 0 : -1}
        title={place.queue}
        onPress={() => session.go(place)}
      >
        <span class="name">
          {unsaved > 0 && (
            <span class="status unsure" title={plural(unsaved, 'unsaved mark')}>
              ✎ {unsaved}
            </span>
          )}{' '}
          {name}
        </span>
        {children}
      </Button>
    </li>
  )
}

export function SideList(): JSX.Element {
  const session = useSession()
  const {most_read: mostRead, queues, policy} = session.overview
  const listed = queues.filter(({id}) => session.isListed(id))
  useKeys({
    K: () => session.goToNeighbour('previous'),
    J: () => session.goToNeighbour('next'),
    N: () => session.goToNeighbour('undecided'),
  })
  useLayoutEffect(() => {
    document.querySelector('nav [aria-current=true]')?.scrollIntoView({block: 'nearest', inline: 'nearest'})
  }, [session.place.queue])
  return (
    <nav aria-label={policy === 'audit' ? 'Types' : 'Rules'}>
      {policy === 'by-rule' && (
        <SearchBox
          label="Find a rule"
          shortcut="/"
          onSearch={(filter) => session.update({filter})}
          onEnter={() => listed[0] && session.go({view: 'next', queue: listed[0].id})}
        />
      )}
      <ol class="choices">
        {mostRead && (
          <Choice place={{view: 'work'}} name="Most-read works">
            {mostRead.judged >= mostRead.works && <span class="status passed">Done</span>}
            <small>{`${formatNumber(mostRead.judged)} of ${formatNumber(mostRead.works)} judged`}</small>
          </Choice>
        )}
        {listed.map((queue) => (
          <Choice key={queue.id} place={{view: 'next', queue: queue.id}} name={withoutPack(queue.id)}>
            <Stage stage={queue.stage} />
            <small>
              {policy === 'by-rule' && <div>{queue.type}</div>}
              {`${formatNumber(queue.kept)} of ${formatNumber(queue.proposed)} kept`}
              {!isDecided(queue) && ` · ≈ ${formatNumber(queue.left)} to go`}
            </small>
          </Choice>
        ))}
        {listed.length === 0 && <li class="label">No rule has that name.</li>}
      </ol>
    </nav>
  )
}
