// The controls of the samples that have a verdict, where it can be changed.
import type {JSX} from 'preact'

import {formatNumber, plural} from '../../../messages/text.js'
import type {Rows} from '../hooks/use-rows.js'
import {Button} from '../parts/button.js'
import {SearchBox} from '../parts/search-box.js'
import type {Place} from '../state/places.js'
import {useSession} from '../state/session.js'

interface Props {
  place: Extract<Place, {view: 'judged'}>
  shown: number
  /** Of the samples that are loaded, those before the first that is shown. */
  skipped?: number
  step: number
}

export function JudgedBar({place, shown, skipped = 0, step}: Props): JSX.Element {
  const session = useSession()
  const [first, total] = [place.offset + skipped, session.content?.total ?? 0]
  const turnTo = (offset: number): void => session.go({...place, offset: Math.max(0, offset)})
  return (
    <div class="bar">
      <SearchBox
        key={place.queue}
        label="Search by title, tag, rule or verdict"
        shortcut="S"
        initial={place.search}
        onSearch={(search) => session.go({...place, search, offset: 0})}
      />
      <p class="question">
        {shown > 0 ? `${first + 1}–${first + shown} of ${formatNumber(total)}, errors first` : 'No verdict is found'}
      </p>
      <Button shortcut="ArrowLeft" repeats isOff={first === 0} onPress={() => turnTo(first - step)}>
        Previous
      </Button>
      <Button shortcut="ArrowRight" repeats isOff={first + shown >= total} onPress={() => turnTo(first + shown)}>
        Next
      </Button>
    </div>
  )
}

/** Saves the changes on all pages of the judged samples, and not only on this one. */
export function SaveChangesButton({rows}: {rows: Rows}): JSX.Element {
  const session = useSession()
  const changes = session.memory.marks.filter(
    ({key, place}) =>
      (place.view === 'judged' && place.queue === session.place.queue) || rows.all.some((row) => row.key === key),
  )
  const isOff = changes.length === 0 || session.isBusy
  return (
    <Button class="confirm right" shortcut="Enter" isOff={isOff} onPress={() => session.save(changes)}>
      Save {changes.length > 0 ? plural(changes.length, 'change') : 'changes'}
    </Button>
  )
}
