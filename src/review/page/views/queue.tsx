import type {JSX} from 'preact'

import {formatNumber} from '../../../messages/text.js'
import {exactPercent, percent} from '../../../sampling/bounds.js'
import type {Queue, SampleView} from '../../server/api.js'
import {Stage} from '../parts/stage.js'
import {sentence} from '../parts/wording.js'
import {Tab} from '../parts/tab.js'
import {isDecided} from '../state/places.js'
import {useSession} from '../state/session.js'
import {Outcome} from './outcome.js'
import {OneSample, SampleList} from './samples.js'

/** Where the meter of the bound begins, as a multiple of the errors that the target allows. */
const METER_SPAN = 4

function Figures({queue}: {queue: Queue}): JSX.Element {
  const target = useSession().overview.min_precision
  const {verdicts, left, bound} = queue
  return (
    <dl class="figures">
      <dt>Verdicts</dt>
      <dd id="verdicts">{formatNumber(verdicts)}</dd>
      <dt>Left</dt>
      <dd>{isDecided(queue) ? '–' : `≈ ${formatNumber(left)}`}</dd>
      <dt>Bound, of {exactPercent(target)} needed</dt>
      <dd id="bound">
        <progress aria-hidden="true" value={bound ? 1 - (target - bound) / (METER_SPAN * (1 - target) || 1) : 0} />
        {bound ? percent(bound) : '–'}
      </dd>
    </dl>
  )
}

/** A type, or in a review by rule a rule. */
export function QueueView({queue, samples = []}: {queue: Queue; samples?: SampleView[]}): JSX.Element {
  const {place, isOneAtATime} = useSession()
  const {id, stage, reason, description, approval, audit} = queue
  const home = {view: 'next', queue: id} as const
  const Samples = isOneAtATime ? OneSample : SampleList
  return (
    <>
      <div class="heading">
        <h2>
          {id} <Stage stage={stage} attempt={audit?.attempt} />
        </h2>
        <div class="tabs">
          <Tab to={home}>{isDecided(queue) ? 'Outcome' : 'To judge'}</Tab>
          <Tab to={{view: 'judged', queue: id, search: '', offset: 0}} back={home} shortcut="E">
            Judged
          </Tab>
          {audit && (
            <Tab to={{view: 'figures', queue: id}} back={home} shortcut="F">
              Figures
            </Tab>
          )}
        </div>
        <p class="standing">
          {description && <i>{sentence(description)} </i>}
          {[sentence(reason), ...approval].join(' ')}
        </p>
        <Figures queue={queue} />
      </div>
      {place.view === 'judged' || samples.length > 0 ? (
        <Samples queue={queue} samples={samples} />
      ) : (
        <Outcome queue={queue} />
      )}
    </>
  )
}
