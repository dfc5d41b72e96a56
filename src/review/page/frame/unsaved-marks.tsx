import type {JSX} from 'preact'

import {plural} from '../../../messages/text.js'
import {Button} from '../parts/button.js'
import {useSession} from '../state/session.js'

/** The way to a mark whose row is out of sight, or is no longer asked for. */
export function UnsavedMarks({close}: {close: () => void}): JSX.Element {
  const session = useSession()
  const {marks} = session.memory
  const verdicts = marks.filter(({add}) => !add)
  const closeAnd = (step: () => void) => () => {
    close()
    step()
  }
  const discard = (): void => {
    const what = plural(marks.length, 'mark')
    session.takeOff(marks, `discarding ${what}`, `Discarded ${what}.`)
  }
  return (
    <>
      <table>
        {marks.map(({label, verdict, add, place}) => (
          <tr>
            <th scope="row">{label}</th>
            <td>{add ? 'to be saved with its work' : verdict}</td>
            <td>
              <Button onPress={closeAnd(() => session.go(place))}>Go to {place.queue ?? 'the work'}</Button>
            </td>
          </tr>
        ))}
      </table>
      <div class="actions">
        <Button class="primary" isOff={verdicts.length === 0} onPress={closeAnd(() => session.save(verdicts))}>
          Save {plural(verdicts.length, 'mark')}
        </Button>
        <Button onPress={closeAnd(discard)}>Discard all</Button>
      </div>
    </>
  )
}
