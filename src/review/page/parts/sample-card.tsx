import type {JSX} from 'preact'

import type {TagView, Verdict} from '../../server/api.js'
import {WorkCard, type WorkProps} from './work-card.js'

/** So that colour is not all that tells verdicts apart. */
export const SIGNS = {right: '✓', wrong: '✕', unsure: '?'}

interface Props extends WorkProps {
  tag: TagView
  mark?: Verdict
  mustSee?: true
}

/** One tag on one work, with nothing left out. */
export function SampleCard({tag, mark, mustSee, ...work}: Props): JSX.Element {
  const verdict = mark ?? tag.verdict
  return (
    <div class="card sample">
      <div class="proposed">
        <p class="label">Tag · {tag.type}</p>
        <p class="value" dir="auto" data-must-see={mustSee && tag.key}>
          {tag.value}
        </p>
        <p>{tag.definition}</p>
        <p class="label">
          {tag.rule ? [tag.rule.id, tag.rule.description].filter(Boolean).join(': ') : 'Added by a reviewer'}
        </p>
        {verdict && (
          <p class={`status ${verdict}`}>
            {SIGNS[verdict]} Marked {verdict}
            {mark ? ', not saved' : tag.by && ` by ${tag.by}`}
          </p>
        )}
      </div>
      <WorkCard {...work} evidence={tag.evidence} />
    </div>
  )
}
