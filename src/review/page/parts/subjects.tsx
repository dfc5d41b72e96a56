import type {JSX, Ref} from 'preact'

import type {EvidenceView} from '../../server/api.js'

interface Props {
  evidence?: EvidenceView[]
  subjects?: string[]
  listRef?: Ref<HTMLUListElement>
}

export function subjectsBesides(evidence: EvidenceView[], subjects: string[]): string[] {
  return subjects.filter((subject) => !evidence.some((piece) => piece.subject === subject && !piece.source))
}

/** The evidence for a tag, and then other subjects. */
export function Subjects({evidence = [], subjects = [], listRef}: Props): JSX.Element {
  return (
    <ul class="subjects" ref={listRef}>
      {evidence.map(({subject, source}) => (
        <li class="evidence" dir="auto">
          <mark>{subject}</mark>
          {source && <small> in {source}</small>}
        </li>
      ))}
      {subjects.map((subject) => (
        <li dir="auto">{subject}</li>
      ))}
    </ul>
  )
}
