import type {JSX} from 'preact'

import {plural} from '../../../messages/text.js'
import {DialogButton} from '../parts/dialog.js'
import {LeftOutTable} from '../parts/left-out.js'
import {isDecided} from '../state/places.js'
import {useSession} from '../state/session.js'
import {Help} from './help.js'
import {UnsavedMarks} from './unsaved-marks.js'

export function Header(): JSX.Element {
  const {overview, memory} = useSession()
  const {queues, left_out: leftOut} = overview
  // A type's count has its tags on the most-read works in it, and a rule's does not.
  const onMostRead = overview.policy === 'by-rule' ? (overview.most_read?.left ?? 0) : 0
  const left = queues.reduce((sum, queue) => sum + queue.left, onMostRead)
  const unsaved = memory.marks.length
  return (
    <header>
      <h1>
        <img src="/icon.svg" alt="" width="18" height="18" /> Review <span>{overview.run_id}</span>
      </h1>
      <p>
        <b>
          {queues.filter(isDecided).length} of {plural(queues.length, overview.policy === 'audit' ? 'type' : 'rule')}{' '}
          decided
        </b>
        {left > 0 && <span> · about {plural(left, 'verdict')} left</span>}
      </p>
      <DialogButton
        class={unsaved > 0 ? 'unsaved unsure' : 'unsaved'}
        shortcut="D"
        isOff={unsaved === 0}
        heading="Marks that are not saved"
        content={(close) => <UnsavedMarks close={close} />}
      >
        {unsaved > 0 ? plural(unsaved, 'unsaved mark') : 'No unsaved marks'}
      </DialogButton>
      <DialogButton
        shortcut="L"
        heading="Left out"
        content={(close) => (
          <>
            <p tabIndex={-1} autofocus>
              {leftOut.length > 0 ? 'What you restore is judged with the rest.' : 'No rule or tag is left out.'}
            </p>
            {leftOut.length > 0 && <LeftOutTable items={leftOut} close={close} />}
          </>
        )}
      >
        Left out: {leftOut.length}
      </DialogButton>
      <DialogButton shortcut="?" heading="Keys" content={() => <Help />}>
        Keys
      </DialogButton>
    </header>
  )
}
