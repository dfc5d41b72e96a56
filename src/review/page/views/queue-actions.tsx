import type {JSX} from 'preact'

import type {Queue, SampleView} from '../../server/api.js'
import {Button} from '../parts/button.js'
import {DecisionButton} from '../parts/decision-button.js'
import {useSession} from '../state/session.js'

/** What can be decided outright: in a review by rule of the rule, and in an audit of the sample's rule or tag. */
export function QueueActions({queue, sample}: {queue: Queue; sample?: SampleView}): JSX.Element {
  const session = useSession()
  if (session.overview.policy === 'audit') {
    return (
      <>
        <DecisionButton
          shortcut="X"
          action="drop"
          subjects={sample?.rule ? [{kind: 'rule', name: sample.rule.id}] : []}
        >
          Drop rule
        </DecisionButton>
        <DecisionButton
          shortcut="T"
          action="drop"
          subjects={sample ? [{kind: 'tag', name: `${sample.type}:${sample.value}`}] : []}
        >
          Drop tag
        </DecisionButton>
      </>
    )
  }
  const subjects = [{kind: 'rule', name: queue.id} as const]
  const hasDecision = queue.stage === 'accepted' || queue.stage === 'rejected'
  return (
    <>
      <DecisionButton shortcut="A" action="accept" subjects={subjects}>
        Accept rule
      </DecisionButton>
      <DecisionButton shortcut="X" action="drop" subjects={subjects}>
        Reject rule
      </DecisionButton>
      <Button
        shortcut="C"
        isOff={!hasDecision || session.isBusy}
        onPress={() => session.decide({action: 'restore', subjects})}
      >
        Clear
      </Button>
    </>
  )
}
