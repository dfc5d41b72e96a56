import type {JSX} from 'preact'

import {formatNumber, plural} from '../../../messages/text.js'
import type {Finding, VerdictGroup} from '../../../schemas/generated/approval.js'
import type {LeftOut, Queue} from '../../server/api.js'
import {Button} from '../parts/button.js'
import {DecisionButton} from '../parts/decision-button.js'
import {DialogButton} from '../parts/dialog.js'
import {Footer} from '../parts/footer.js'
import {LeftOutTable} from '../parts/left-out.js'
import {capitalized} from '../parts/wording.js'
import {isDecided} from '../state/places.js'
import {useSession} from '../state/session.js'
import {QueueActions} from './queue-actions.js'
import {WhatNext} from './what-next.js'

function Verdicts({caption, groups = []}: {caption: string; groups?: VerdictGroup[]}): JSX.Element | null {
  if (groups.length === 0) return null
  return (
    <table class="counts">
      <caption>{caption}</caption>
      <tr>
        <td />
        {['Right', 'Wrong', 'Unsure'].map((name) => (
          <th scope="col">{name}</th>
        ))}
      </tr>
      {groups.map(({name, right, wrong, unsure}) => (
        <tr>
          <th scope="row" dir="auto">
            {name}
          </th>
          {[right, wrong, unsure].map((count) => (
            <td>{formatNumber(count)}</td>
          ))}
        </tr>
      ))}
    </table>
  )
}

function Errors({
  caption,
  findings = [],
  kind,
}: {
  caption: string
  findings?: Finding[]
  kind?: LeftOut['kind']
}): JSX.Element | null {
  if (findings.length === 0) return null
  return (
    <table>
      <caption>{caption}</caption>
      {findings.map(({name, errors, judged}) => (
        <tr key={name}>
          <th scope="row" dir="auto">
            {name}
          </th>
          <td>{`${plural(errors, 'error')} in ${formatNumber(judged)}`}</td>
          <td>
            {kind && (
              <DecisionButton aria-label={`Drop ${name}`} action="drop" subjects={[{kind, name}]}>
                Drop
              </DecisionButton>
            )}
          </td>
        </tr>
      ))}
    </table>
  )
}

function RetryButton({type}: {type: string}): JSX.Element {
  const session = useSession()
  const content = (close: () => void): JSX.Element => (
    <>
      <p tabIndex={-1} autofocus>
        A new attempt is on other tags, and needs more verdicts than the last. It cannot be undone.
      </p>
      <Button
        class="primary"
        onPress={() => {
          close()
          session.retry(type)
        }}
      >
        Begin a new attempt
      </Button>
    </>
  )
  return (
    <DialogButton heading={`Try ${type} again?`} content={content}>
      Try again
    </DialogButton>
  )
}

/** How a queue stands, and where its errors are. */
export function Outcome({queue}: {queue: Queue}): JSX.Element {
  const {overview, place} = useSession()
  const {id, stage, kept, proposed, audit} = queue
  const leftOut = overview.left_out.filter(({type, name}) => (audit ? type === id : name === id))
  const hasTagsLeft = (audit?.tags ?? 0) > 0
  const undecided = place.view === 'next' ? 'There is nothing to judge here at the moment' : 'The verdicts so far'
  const approved = `${formatNumber(kept)} of ${plural(proposed, 'tag')} will be approved`
  return (
    <>
      <section class="card outcome" aria-label="Outcome" tabIndex={0}>
        <h3 class={stage}>{isDecided(queue) ? `${capitalized(stage)}: ${approved}` : undecided}</h3>
        {audit && stage === 'failed' && (
          <p>
            Drop what has the errors, and the rest is audited afresh. Or have the pack fixed and run again: every
            verdict is kept, and <code>review --export-cases FILE</code> gives the wrong tags as its cases.{' '}
            {hasTagsLeft && (
              <>
                If it was bad luck: <RetryButton type={id} />
              </>
            )}
          </p>
        )}
        {isDecided(queue) && <WhatNext />}
        <div class="tables">
          <Errors
            caption="Rules with errors"
            findings={audit?.findings?.rules}
            kind={hasTagsLeft ? 'rule' : undefined}
          />
          <Errors caption="Tags with errors" findings={audit?.findings?.tags} kind="tag" />
          <Errors caption="Kinds of work with errors" findings={audit?.findings?.kinds_of_work} />
          {leftOut.length > 0 && <LeftOutTable items={leftOut} />}
          <Verdicts caption="Verdicts by kind of work" groups={audit?.by_work} />
          <Verdicts
            caption={`Verdicts by tag${overview.most_read ? ', without the most-read works' : ''}`}
            groups={audit?.by_tag}
          />
        </div>
      </section>
      <Footer>{!audit && <QueueActions queue={queue} />}</Footer>
    </>
  )
}
