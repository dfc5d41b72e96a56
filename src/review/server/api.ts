// What the page and its server say to each other. Types only, as the page imports it too.
import type {MostReadOutcome, TypeOutcome} from '../../schemas/generated/approval.js'
import type {KeptVerdict, ScopeDecision} from '../../schemas/generated/logbook.js'

export type Verdict = KeptVerdict['verdict']

/** A type in an audit, or a rule in a review by rule: what the page lists, and asks samples of. */
export interface Queue {
  /** The type's name, or the rule's id. */
  id: string
  type: string
  description?: string
  /** `screen` and `audit` are a type's. `open`, `accepted` and `rejected` are a rule's. */
  stage: 'screen' | 'audit' | 'open' | 'passed' | 'failed' | 'accepted' | 'rejected'
  /** How it stands, as a phrase. */
  reason: string
  /** How many of the proposed tags will be approved, and what is left out and why, as sentences. */
  approval: string[]
  /** What the reviewer should know now, such as a sheet that holds the bound still, or a long audit. */
  warnings: string[]
  proposed: number
  kept: number
  verdicts: number
  /** About how many more verdicts it needs. */
  left: number
  /** Absent where nothing is estimated: in the screen, and where every tag is judged. */
  bound?: number
  /** A type's figures: its verdicts by tag and by kind of work, what to drop, and where a failure's errors were. */
  audit?: TypeOutcome
}

/** A rule or a tag that is left out, and can be put back. */
export interface LeftOut {
  kind: ScopeDecision['kind']
  /** A rule's id, or TYPE:VALUE. */
  name: string
  type: string
  /** Such as "dropped by NAME: NOTE", or "1 of 4 right in its screen". */
  reason: string
  tags: number
}

export interface Overview {
  run_id: string
  /** Sent back with each POST, so that a page left open cannot write into the review of another run. */
  fingerprint: string
  policy: 'audit' | 'by-rule'
  min_precision: number
  /** The command that comes after the review. */
  next_command: string
  /** What the run lacks. */
  gaps: string[]
  /** Whether `details` and /api/cover answer. */
  has_details: boolean
  /** `summary` says it in sentences. */
  most_read?: MostReadOutcome & {summary: string[]}
  queues: Queue[]
  left_out: LeftOut[]
}

export interface EvidenceView {
  subject: string
  /** Empty for the work's subjects. Otherwise such as "3 of 5 editions: genres". */
  source: string
}

export interface TagView {
  /** Names this tag on this work. */
  key: string
  type: string
  value: string
  /** What the vocabulary says that it means. */
  definition?: string
  evidence: EvidenceView[]
  /** The rule that it is shown for. Absent for a tag that a reviewer added. */
  rule?: {id: string; description?: string}
  verdict?: Verdict
  /** Who gave that verdict. */
  by?: string
}

export interface WorkFacts {
  work_key: string
  title: string
  description?: string
  subjects: string[]
  /** Its other lists that are not empty, by field. */
  other_fields: Record<string, string[] | undefined>
}

export interface SampleView extends TagView, WorkFacts {
  /** All that the work is proposed, as TYPE:VALUE. */
  work_tags: string[]
}

export interface MostReadEntry {
  work_key: string
  title: string
  /** From 1, among the run's works. */
  rank: number
  /** Its rows in the dump. Absent where a list of ids gave the order. */
  entries?: number
  is_judged: boolean
}

export interface WholeWork extends MostReadEntry, WorkFacts {
  /** Those that were proposed, and then those that were added. To take an added one off, mark it wrong. */
  tags: TagView[]
  /** Matches that gave no tag, with a reason that follows "withheld because". They are the likeliest of the missing tags. */
  withheld: (Pick<TagView, 'type' | 'value' | 'definition' | 'evidence'> & {reason: string})[]
}

/** A type whose tags can be added. */
export interface TypeView {
  name: string
  /** Any text is a value. */
  open: boolean
  tags: {value: string; definition?: string}[]
}

/** What a server says of a work. */
export interface WorkDetails {
  authors: string[]
  year?: string
  description?: string
  /** Whether /api/cover?key=WORK_KEY has its picture. */
  has_cover: boolean
}

export interface Details {
  works: Record<string, WorkDetails>
  /** Some are still to come, so ask again. */
  waiting: boolean
  /** Why the server's last answer did not come. */
  fault?: string
}

export interface GivenVerdict {
  key: string
  verdict: Verdict
  /** The saved verdict that the page showed, if any. Where another was given since, the worse stands. */
  replaces?: Verdict
}

export interface Changed {
  overview: Overview
  /** What `undo` takes. Absent where nothing was recorded, or it cannot be taken back. */
  entry?: string
}

export interface Saved extends Changed {
  /** The rows on which somebody else's worse verdict stands, and this one was not recorded. */
  overruled: {key: string; title: string; value: string; verdict: Verdict; by: string}[]
}

/** Each is a POST of JSON to /api/NAME, with the `fingerprint`. A refusal has a status over 399, and `{error}`. */
export interface Api {
  /** At most ten, in the order of need. None once the queue is decided. Asking opens its audit, so ask only to show them. */
  next: {request: {queue: string}; reply: {overview: Overview; samples: SampleView[]}}
  /** Errors first, then the newest. `search` looks in the work's id and title, the tag, the rule and the verdict. */
  judged: {
    request: {queue: string; search: string; offset: number; limit: number}
    reply: {overview: Overview; samples: SampleView[]; total: number}
  }
  'most-read': {request: object; reply: {overview: Overview; works: MostReadEntry[]; types: TypeView[]}}
  work: {request: {work_key: string}; reply: WholeWork}
  details: {request: {work_keys: string[]}; reply: Details}
  /** All or nothing, as one entry. */
  verdicts: {
    request: {
      verdicts: GivenVerdict[]
      /** A most-read work that was looked at as a whole, with the tags to add to it. It may have no verdicts. */
      work?: {work_key: string; add: {type: string; value: string}[]}
    }
    reply: Saved
  }
  /** `restore` puts back any of `left_out`, and clears an acceptance. Only a review by rule can `accept`. */
  decision: {
    request: {action: 'drop' | 'restore' | 'accept'; subjects: Pick<ScopeDecision, 'kind' | 'name'>[]; note: string}
    reply: Changed
  }
  /** A new attempt at a type that failed. It stays on record, so nothing before it can be undone from here. */
  retry: {request: {type: string}; reply: Changed}
  /** Takes back that entry alone. Verdicts that others gave on the same tags stay. */
  undo: {request: {entry: string}; reply: Changed}
}
// GET /api/review gives the `Overview`, which is how the page learns its fingerprint.
