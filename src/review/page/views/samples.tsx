import type {JSX} from 'preact'

import type {Queue, SampleView, Verdict} from '../../server/api.js'
import {useDetails} from '../hooks/use-details.js'
import {useKeys} from '../hooks/use-keys.js'
import {useMeasure} from '../hooks/use-measure.js'
import {type Rows, useRowKeys, useRows} from '../hooks/use-rows.js'
import {useSeen} from '../hooks/use-seen.js'
import {Button} from '../parts/button.js'
import {ConfirmButton, Footer} from '../parts/footer.js'
import {SampleCard} from '../parts/sample-card.js'
import {capitalized} from '../parts/wording.js'
import {TagRow} from '../parts/tag-row.js'
import {useOpenWorkKey} from '../parts/work-card.js'
import {JUDGED_ROWS} from '../state/places.js'
import {useSession} from '../state/session.js'
import {JudgedBar, SaveChangesButton} from './judged.js'
import {QueueActions} from './queue-actions.js'

const SCROLL_PIXELS = 120

interface Props {
  queue: Queue
  samples: SampleView[]
}

function rowsThatFit(list: HTMLElement): number {
  return Math.max(1, Math.floor((list.clientHeight + 1) / Number.parseFloat(getComputedStyle(list).gridAutoRows)))
}

function ViewActions({queue, rows}: {queue: Queue; rows: Rows<SampleView>}): JSX.Element {
  const session = useSession()
  const {isOneAtATime} = session
  useOpenWorkKey(rows.current)
  const onPress = (): void => session.update({isOneAtATime: !isOneAtATime})
  return (
    <>
      <Button shortcut="V" onPress={onPress}>
        {isOneAtATime ? 'List' : 'One sample'}
      </Button>
      <QueueActions queue={queue} sample={rows.current} />
    </>
  )
}

/** As many samples as fit. The others wait for the next list. */
export function SampleList({queue, samples}: Props): JSX.Element {
  const session = useSession()
  const {place} = session
  const [listRef, room] = useMeasure<HTMLOListElement>(rowsThatFit)
  const rows = useRows(samples.slice(0, room))
  const [seen, details] = [useSeen(), useDetails(rows.all)]
  useRowKeys(rows)
  const isJudged = place.view === 'judged'
  useKeys(isJudged ? {} : {ArrowLeft: () => rows.move(-1), ArrowRight: () => rows.move(1)})
  const confirm = <ConfirmButton rows={rows} seen={seen} save={() => session.save(rows.confirmed())} />
  return (
    <>
      {isJudged ? (
        <JudgedBar place={place} shown={rows.all.length} step={Math.min(room, JUDGED_ROWS)} />
      ) : (
        <p class="question">
          <b>Is each tag true of its book?</b> Mark it ✕ if wrong, or ? if unsure, and confirm the rest.{' '}
          <mark>Bold on yellow</mark> is the subject that gave the tag.
        </p>
      )}
      <ol class="card rows fitted" aria-label="Samples" ref={listRef}>
        {rows.all.map((row) => (
          <TagRow key={row.key} row={row} rows={rows} work={row} details={details.works[row.work_key]} />
        ))}
      </ol>
      <Footer rows={rows} fault={details.fault} first={isJudged ? <SaveChangesButton rows={rows} /> : confirm}>
        <ViewActions queue={queue} rows={rows} />
      </Footer>
    </>
  )
}

/** A verdict is saved at once. */
export function OneSample({queue, samples}: Props): JSX.Element {
  const session = useSession()
  const {place} = session
  const rows = useRows(samples)
  const {current} = rows
  const [seen, details] = [useSeen(current?.key), useDetails(current ? [current] : [])]
  const scroll = (by: number): void => document.querySelector('.work')?.scrollBy(0, by)
  useKeys({ArrowUp: () => scroll(-SCROLL_PIXELS), ArrowDown: () => scroll(SCROLL_PIXELS)})
  const position = current ? samples.indexOf(current) : 0

  const judge = (verdict: Verdict): void => {
    if (!current) return
    if (verdict === current.verdict) rows.mark(current, verdict)
    else session.save([{key: current.key, verdict, replaces: current.verdict}])
  }
  const verdictButtons = (['right', 'wrong', 'unsure'] as const).map((verdict) => (
    <Button
      class={verdict}
      shortcut={verdict.charAt(0).toUpperCase()}
      aria-disabled={!seen.isReady}
      onPress={() => seen.press(() => judge(verdict))}
    >
      {capitalized(verdict)}
    </Button>
  ))
  return (
    <>
      {place.view === 'judged' ? (
        <JudgedBar place={place} shown={current ? 1 : 0} skipped={position} step={1} />
      ) : (
        <div class="bar">
          <p class="question">
            <b>Is this tag true of this book?</b> Your answer is saved at once.
          </p>
          <Button shortcut="ArrowLeft" repeats isOff={position === 0} onPress={() => rows.move(-1)}>
            Back
          </Button>
          <Button shortcut="ArrowRight" repeats isOff={current === samples.at(-1)} onPress={() => rows.move(1)}>
            Skip
          </Button>
        </div>
      )}
      {current ? (
        <SampleCard
          tag={current}
          mark={session.memory.markOn(current.key)?.verdict}
          work={current}
          details={details.works[current.work_key]}
          mustSee
        />
      ) : (
        <div class="card" />
      )}
      <Footer fault={details.fault} first={verdictButtons}>
        <ViewActions queue={queue} rows={rows} />
      </Footer>
    </>
  )
}
