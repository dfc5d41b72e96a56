import type {JSX} from 'preact'

import type {EvidenceView, WorkDetails, WorkFacts} from '../../server/api.js'
import {useKeys} from '../hooks/use-keys.js'
import {Subjects, subjectsBesides} from './subjects.js'
import {capitalized} from './wording.js'

export interface WorkProps {
  work: WorkFacts
  details: WorkDetails | undefined
}

export function bylineOf(details: WorkDetails | undefined): string {
  return [details?.authors.join(', '), details?.year].filter(Boolean).join(' · ')
}

function addressOf({work_key: key}: WorkFacts): string {
  return `https://openlibrary.org/works/${encodeURIComponent(key.slice('/works/'.length))}`
}

export function useOpenWorkKey(work: WorkFacts | undefined): void {
  useKeys({O: work && (() => open(addressOf(work), '_blank', 'noreferrer'))})
}

export function Cover({work, details}: WorkProps): JSX.Element {
  const address = `/api/cover?key=${encodeURIComponent(work.work_key)}`
  return <div class="cover">{details?.has_cover && <img src={address} alt="Cover" />}</div>
}

/** All that is known of a work. */
export function WorkCard({work, details, evidence = []}: WorkProps & {evidence?: EvidenceView[]}): JSX.Element {
  return (
    <section class="work" aria-label="The work" tabIndex={0} key={work.work_key}>
      <Cover work={work} details={details} />
      <a class="label" href={addressOf(work)} target="_blank" rel="noreferrer">
        {work.work_key.slice('/works/'.length)} on Open Library
      </a>
      <h3 dir="auto">{work.title || '(no title)'}</h3>
      <p class="byline" dir="auto">
        {bylineOf(details)}
      </p>
      {evidence.length > 0 && (
        <>
          <h4 class="label">What gave the tag</h4>
          <Subjects evidence={evidence} />
        </>
      )}
      <p class="description" dir="auto">
        {details?.description ?? work.description}
      </p>
      <h4 class="label">{evidence.length > 0 ? 'Other subjects' : 'Subjects'}</h4>
      <Subjects subjects={subjectsBesides(evidence, work.subjects)} />
      {Object.entries(work.other_fields).map(([field, values = []]) => (
        <>
          <h4 class="label">{capitalized(field.replaceAll('_', ' '))}</h4>
          <Subjects subjects={values} />
        </>
      ))}
    </section>
  )
}
