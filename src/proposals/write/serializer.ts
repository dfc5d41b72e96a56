import type {Work} from '@tags-bot/sdk'

import type {Classifier} from '../../core/classifier.js'
import type {Findings} from '../../core/pack-result.js'
import {extrasOf, PROPOSAL_VERSIONS, proposalVersion} from '../../core/proposal.js'
import {workId} from '../../core/work-key.js'
import {entriesOf} from '../../kit/fields.js'
import type {Evidence} from '../../schemas/generated/proposal.js'
import {type ByteSink, Piece} from './byte-sink.js'
import {writeEditionCounts} from './edition-counts.js'

const MOST_FRAGMENTS_FOR_RULE = 16
const [COLON, COMMA, BRACKET] = [...':,['].map((character) => character.charCodeAt(0)) as [number, number, number]

/** What comes before a list's entries, and that text for a list without any. Neither has the closing bracket. */
interface Opening {
  beforeEntries: Piece
  empty: Piece
}

function opening(text: string): Opening {
  return {beforeEntries: new Piece(text), empty: new Piece(`${text}[`)}
}

const WORK_KEY = new Piece(',"work_key"')
const TITLE = new Piece(',"title"')
const SUBJECTS = opening(',"source_snapshot":{"subjects":')
const PEOPLE = opening('],"subject_people":')
const PLACES = opening('],"subject_places":')
const TIMES = opening('],"subject_times":')
const END_OF_SNAPSHOT = new Piece(']}')
const DESCRIPTION = new Piece(',"description"')
const [FIRST_RAW, NEXT_RAW] = [new Piece('{"raw"'), new Piece(',{"raw"')]
const NORMALIZED = new Piece(',"normalized"')
const UNMAPPED = opening(']},"diagnostics":{"unmapped_subjects":')
const DROPPED = opening('],"dropped_subjects":')
const READING_LEVELS = opening('],"reading_levels":')
const CODES = opening('],"classification_codes":')
const WITHHELD = new Piece('],"withheld":[')
const REFERENCES = opening('],"subject_references":')
const END = new Piece(']}}\n')

function writeList(sink: ByteSink, {beforeEntries, empty}: Opening, entries: readonly string[]): void {
  const {length} = entries
  sink.piece(length > 0 ? beforeEntries : empty)
  for (let at = 0; at < length; at++) sink.jsonString(at === 0 ? BRACKET : COMMA, entries[at]!)
}

/** The part of a piece of evidence that a rule repeats. */
interface Fragment {
  type: string
  reason: string
  field: string | undefined
  beforeValue: Piece
  afterValue: Piece
}

/**
 * The fast way to a proposal's line: the bytes of `JSON.stringify(classifier.propose(work, findings))`.
 * Most of a line is the same for every work or for every match of a rule, and those pieces are made once.
 */
export class ProposalSerializer {
  private readonly starts: Map<string, Buffer>
  private readonly furtherFields: {name: string; opening: Opening}[]
  private readonly fragments = new Map<string | undefined, Fragment[]>()
  /** At [from][to]: the end of any list before `from`, the empty lists of the types up to `to`, and what follows those. */
  private readonly emptyTypes: Piece[][]

  constructor(private readonly classifier: Classifier) {
    const {run, types, furtherFields} = classifier
    const start = (version: string): Buffer =>
      Buffer.from(`{"schema_version":"${version}","run":${JSON.stringify(run)},"work":{"work_id"`)
    this.starts = new Map(Object.values(PROPOSAL_VERSIONS).map((version) => [version, start(version)]))
    this.furtherFields = furtherFields.map((name) => ({name, opening: opening(`],${JSON.stringify(name)}:`)}))
    const names = [
      ...types.map((type, at) => `${at > 0 ? ',' : '},"proposals":{'}${JSON.stringify(type)}:`),
      '},"evidence":{"matched_subjects":[',
    ]
    this.emptyTypes = names.map((_, from) =>
      names.map((_name, to) => new Piece(`${from > 0 ? ']' : ''}${names.slice(from, to + 1).join('[]')}`)),
    )
  }

  write(sink: ByteSink, work: Work, findings: Findings, description?: string): void {
    const extras = extrasOf(work, findings, description)
    sink.bytes(this.starts.get(proposalVersion(extras, findings))!)
    this.writeWork(sink, work)
    sink.piece(END_OF_SNAPSHOT)
    if (extras?.description) {
      sink.piece(DESCRIPTION)
      sink.jsonString(COLON, extras.description)
    }
    if (extras?.edition_counts) writeEditionCounts(sink, extras.edition_counts)
    this.writeProposals(sink, findings.matched)
    this.writeEvidence(sink, findings.matched)

    const diagnostics = this.classifier.diagnose(work, findings)
    writeList(sink, UNMAPPED, diagnostics.unmapped_subjects)
    writeList(sink, DROPPED, diagnostics.dropped_subjects)
    writeList(sink, READING_LEVELS, diagnostics.reading_levels)
    writeList(sink, CODES, diagnostics.classification_codes)
    sink.piece(WITHHELD)
    this.writeEvidence(sink, findings.withheld)
    if (diagnostics.subject_references) writeList(sink, REFERENCES, diagnostics.subject_references)
    sink.piece(END)
  }

  private writeWork(sink: ByteSink, work: Work): void {
    sink.jsonString(COLON, workId(work.key))
    sink.piece(WORK_KEY)
    sink.jsonString(COLON, work.key)
    sink.piece(TITLE)
    sink.jsonString(COLON, work.title)
    writeList(sink, SUBJECTS, work.subjects)
    writeList(sink, PEOPLE, work.subject_people)
    writeList(sink, PLACES, work.subject_places)
    writeList(sink, TIMES, work.subject_times)
    for (const field of this.furtherFields) {
      const entries = entriesOf(work, field.name)
      if (entries.length > 0) writeList(sink, field.opening, entries)
    }
  }

  /** Packs run in the order of their names, so the evidence is seldom far from the order of its types. */
  private inOrderOfTypes(matched: readonly Evidence[]): {type: number; value: string}[] {
    const {types} = this.classifier
    const tags: {type: number; value: string}[] = []
    for (const {output_type: name, value} of matched) {
      let type = 0
      while (types[type] !== name) type++
      let place = tags.length
      while (place > 0 && tags[place - 1]!.type > type) place--
      let isNew = true
      for (let at = place - 1; at >= 0 && tags[at]!.type === type && isNew; at--) isNew = tags[at]!.value !== value
      if (!isNew) continue
      if (place === tags.length) tags.push({type, value})
      else tags.splice(place, 0, {type, value})
    }
    return tags
  }

  private writeProposals(sink: ByteSink, matched: readonly Evidence[]): void {
    let from = 0
    for (const {type, value} of this.inOrderOfTypes(matched)) {
      if (from <= type) sink.piece(this.emptyTypes[from]![type]!)
      sink.jsonString(from <= type ? BRACKET : COMMA, value)
      from = type + 1
    }
    sink.piece(this.emptyTypes[from]![this.classifier.types.length]!)
  }

  private writeEvidence(sink: ByteSink, pieces: readonly Evidence[]): void {
    for (let at = 0; at < pieces.length; at++) {
      const piece = pieces[at]!
      const {beforeValue, afterValue} = this.fragmentOf(piece)
      sink.piece(at === 0 ? FIRST_RAW : NEXT_RAW)
      sink.jsonString(COLON, piece.raw)
      sink.piece(NORMALIZED)
      sink.jsonString(COLON, piece.normalized)
      sink.piece(beforeValue)
      sink.jsonString(COLON, piece.value)
      sink.piece(afterValue)
    }
  }

  private fragmentOf({rule_pack: pack, rule_id: rule, output_type: type, reason, field}: Evidence): Fragment {
    let known = this.fragments.get(rule)
    if (!known) this.fragments.set(rule, (known = []))
    for (const fragment of known) {
      if (fragment.reason === reason && fragment.type === type && fragment.field === field) return fragment
    }
    const members = (object: object): string => JSON.stringify(object).slice(1, -1)
    const beforeValue = new Piece(`,${members({rule_pack: pack, rule_id: rule, output_type: type})},"value"`)
    const fragment = {type, reason, field, beforeValue, afterValue: new Piece(`,${members({reason, field})}}`)}
    // A pack's code may word each reason anew.
    if (known.length < MOST_FRAGMENTS_FOR_RULE) known.push(fragment)
    return fragment
  }
}
