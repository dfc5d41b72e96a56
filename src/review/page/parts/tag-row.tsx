import type {JSX} from 'preact'

import type {Verdict} from '../../server/api.js'
import {useMeasure} from '../hooks/use-measure.js'
import {type Row, ROW_DIGITS, type Rows} from '../hooks/use-rows.js'
import {useSession} from '../state/session.js'
import {Button} from './button.js'
import {DialogButton} from './dialog.js'
import {SampleCard, SIGNS} from './sample-card.js'
import {Subjects, subjectsBesides} from './subjects.js'
import {withoutPack} from './wording.js'
import {bylineOf, Cover, type WorkProps} from './work-card.js'

/** Leaves room for the other subjects, which are what can show a tag to be wrong. */
const EVIDENCE_SHOWN = 2

interface Props extends WorkProps {
  row: Row
  rows: Rows
  /** The work is shown beside the list, so the row has only the tag and its evidence. */
  isOfOneWork?: boolean
}

function countShown(list: HTMLElement): number {
  const {bottom} = list.getBoundingClientRect()
  return [...list.children].filter((item) => item.getBoundingClientRect().bottom <= bottom + 1).length
}

export function TagRow({row, rows, work, details, isOfOneWork}: Props): JSX.Element {
  const isUnsaved = useSession().memory.markOn(row.key) !== undefined
  const [verdict, isCurrent] = [rows.verdictOf(row), row === rows.current]
  const evidence = isOfOneWork ? row.evidence : row.evidence.slice(0, EVIDENCE_SHOWN)
  const subjects = isOfOneWork ? [] : subjectsBesides(row.evidence, work.subjects)
  const [listRef, shown] = useMeasure<HTMLUListElement>(countShown)
  const hidden = row.evidence.length + subjects.length - shown
  const hiddenEvidence = row.evidence.length - Math.min(shown, evidence.length)
  const ofOneWork = row.rule ? row.type : `${row.type}, added`
  const origin = isOfOneWork ? ofOneWork : row.rule ? withoutPack(row.rule.id) : 'added'
  // Only the current row has tab stops. The arrows move between rows.
  const tabIndex = isCurrent ? 0 : -1
  // A row without a verdict is right unless it is marked, so only a list with saved verdicts needs ✓.
  const hasRight = rows.all.some((one) => one.verdict)
  const markButton = (mark: Verdict, name: string): JSX.Element => (
    <Button
      class={`mark ${mark}`}
      title={name}
      aria-label={`${name}: ${row.value} on ${row.title}`}
      aria-pressed={verdict === mark}
      tabIndex={tabIndex}
      onPress={() => rows.mark(row, mark)}
    >
      {SIGNS[mark]}
    </Button>
  )
  const tag = (
    <div class="tag">
      <b dir="auto" title={row.value}>
        {row.value}
      </b>
      <small>
        {verdict && <strong>{`${SIGNS[verdict]} ${verdict}${isUnsaved ? ', unsaved' : ''} · `}</strong>}
        {origin}
      </small>
    </div>
  )
  return (
    <li
      class={verdict}
      aria-current={isCurrent}
      data-must-see={row.add ? undefined : row.key}
      onClick={() => rows.select(row.key)}
    >
      <kbd aria-hidden="true">{ROW_DIGITS[rows.all.indexOf(row)]}</kbd>
      {markButton('wrong', row.rule ? 'Wrong' : 'Take off')}
      {row.rule ? markButton('unsure', 'Unsure') : <span />}
      {hasRight && (row.add ? <span /> : markButton('right', 'Right'))}
      {!isOfOneWork && tag}
      {!isOfOneWork && <Cover work={work} details={details} />}
      <div class="about">
        {isOfOneWork ? (
          tag
        ) : (
          <p>
            <cite dir="auto">{work.title || '(no title)'}</cite>
            <bdi class="byline">{bylineOf(details)}</bdi>
            <bdi class="description">{details?.description ?? work.description}</bdi>
          </p>
        )}
        <Subjects evidence={evidence} subjects={subjects} listRef={listRef} />
      </div>
      <DialogButton
        class="more"
        shortcut={isCurrent ? 'M' : undefined}
        tabIndex={tabIndex}
        heading="All about this tag"
        content={() => <SampleCard tag={row} mark={isUnsaved ? verdict : undefined} work={work} details={details} />}
      >
        {hidden > 0 ? `+${hidden} more` : 'Open'}
        {hiddenEvidence > 0 && !isOfOneWork && <mark>{hiddenEvidence} gave the tag</mark>}
      </DialogButton>
    </li>
  )
}
