import type {ComponentProps, JSX} from 'preact'
import {useState} from 'preact/hooks'

import {type Decision, useSession} from '../state/session.js'
import {DialogButton} from './dialog.js'

const EFFECTS = {
  rule: 'The tags of a rule will be left out, except where another rule gives the same.',
  tag: 'A tag that is dropped will be left out.',
  mostRead: 'But a tag stays where it was judged right on a most-read work, or a reviewer added it.',
  accept: 'Whatever the sample says, its tags will be approved, except where they are marked wrong.',
  audit: 'An audit that has begun starts again, on other tags, and needs more verdicts.',
}

type Props = Decision & Omit<ComponentProps<typeof DialogButton>, 'heading' | 'content'>

function NoteForm({verb, close, ...decision}: Decision & {verb: string; close: () => void}): JSX.Element {
  const session = useSession()
  const [note, setNote] = useState('')
  const effects = new Set(decision.subjects.map(({kind}) => EFFECTS[decision.action === 'accept' ? 'accept' : kind]))
  if (decision.action === 'drop' && session.overview.most_read) effects.add(EFFECTS.mostRead)
  if (session.overview.policy === 'audit') effects.add(EFFECTS.audit)
  const onSubmit = (event: Event): void => {
    event.preventDefault()
    close()
    session.decide(decision, note)
  }
  return (
    <form onSubmit={onSubmit}>
      <p>{[...effects].join(' ')}</p>
      <label>
        Your reason, for the record
        <input required pattern=".*\S.*" maxLength={2000} onInput={(event) => setNote(event.currentTarget.value)} />
      </label>
      <button class="primary">{verb}</button>
    </form>
  )
}

/** Drops or accepts, once the reviewer has read what that does and given a reason. */
export function DecisionButton({action, subjects, ...button}: Props): JSX.Element {
  const {overview, isBusy} = useSession()
  const isRejection = overview.policy === 'by-rule' && subjects[0]?.kind === 'rule'
  const verb = action === 'accept' ? 'Accept' : isRejection ? 'Reject' : 'Drop'
  return (
    <DialogButton
      {...button}
      // The samples that are on their way may be of another rule.
      isOff={isBusy || subjects.length === 0}
      heading={`${verb} ${subjects.map(({name}) => name).join(', ')}?`}
      content={(close) => <NoteForm {...{action, subjects, verb, close}} />}
    />
  )
}
