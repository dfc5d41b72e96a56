import type {Work} from '@tags-bot/sdk'

import type {Classifier} from '../core/classifier.js'
import type {Findings} from '../core/pack-result.js'
import {PROPOSAL_VERSION} from '../core/proposal.js'
import {entriesOf} from '../core/work.js'
import {workId} from '../core/work-key.js'
import type {Evidence} from '../schemas/generated/proposal.js'

const NEEDS_ENCODING = /[^ !#-[\]-~]/
const BEYOND_ASCII = /[^ -~]/
const MOST_FRAGMENTS_FOR_RULE = 16

/** JSON as a string of UTF-8 bytes, one a character. Such strings join and reach a buffer without being encoded again. */
function bytesOf(value: unknown): string {
  const json = JSON.stringify(value)
  return BEYOND_ASCII.test(json) ? Buffer.from(json).toString('latin1') : json
}

const scratch = Buffer.allocUnsafeSlow(2 ** 12)

/** What stands between a JSON string's quotes. */
function escaped(text: string): string {
  if (!NEEDS_ENCODING.test(text)) return text
  if (text.length * 6 > scratch.length - 2) return bytesOf(text).slice(1, -1)
  return scratch.toString('latin1', 1, scratch.write(JSON.stringify(text)) - 1)
}

function list(texts: readonly string[]): string {
  if (texts.length === 0) return '[]'
  let json = `["${escaped(texts[0]!)}`
  for (let at = 1; at < texts.length; at++) json += `","${escaped(texts[at]!)}`
  return `${json}"]`
}

/** Joining leaves a tree of pieces that would be walked at every use. */
function flattened(text: string): string {
  return Buffer.from(text, 'latin1').toString('latin1')
}

/** The part of a piece of evidence that a rule repeats. */
interface Fragment {
  type: string
  reason: string
  field: string | undefined
  beforeValue: string
  afterValue: string
}

/**
 * The fast way to a proposal's line: the bytes of `JSON.stringify(classifier.propose(work, findings))`.
 * Most of a line is the same for every work or for every match of a rule, and those pieces are made once.
 */
export class ProposalSerializer {
  private readonly opening: string
  private readonly fragments = new Map<string | undefined, Fragment[]>()
  /** At [from][to]: the empty lists of the types in that range, and then the name of the next type. */
  private readonly emptyTypes: string[][]

  constructor(private readonly classifier: Classifier) {
    const {run, types} = classifier
    this.opening = flattened(`{"schema_version":"${PROPOSAL_VERSION}","run":${bytesOf(run)},"work":{"work_id":"`)
    const names = [
      ...types.map((type, at) => `${at > 0 ? ',' : ''}${bytesOf(type)}:`),
      '},"evidence":{"matched_subjects":[',
    ]
    this.emptyTypes = names.map((_, from) => names.map((_name, to) => flattened(names.slice(from, to + 1).join('[]'))))
  }

  line(work: Work, findings: Findings): string {
    let json = `${this.opening}${workId(work.key)}","work_key":"${work.key}","title":"${escaped(work.title)}`
    json += `","source_snapshot":{"subjects":${list(work.subjects)},"subject_people":${list(work.subject_people)}`
    json += `,"subject_places":${list(work.subject_places)},"subject_times":${list(work.subject_times)}`
    for (const field of this.classifier.furtherFields) {
      const entries = entriesOf(work, field)
      if (entries.length > 0) json += `,"${field}":${list(entries)}`
    }
    json += `}},"proposals":{${this.proposals(findings.matched)}${this.evidence(findings.matched)}`

    const diagnostics = this.classifier.diagnose(work, findings)
    json += `]},"diagnostics":{"unmapped_subjects":${list(diagnostics.unmapped_subjects)}`
    json += `,"dropped_subjects":${list(diagnostics.dropped_subjects)},"reading_levels":${list(diagnostics.reading_levels)}`
    json += `,"classification_codes":${list(diagnostics.classification_codes)},"withheld":[${this.evidence(findings.withheld)}`
    const references = diagnostics.subject_references
    return references ? `${json}],"subject_references":${list(references)}}}\n` : `${json}]}}\n`
  }

  private proposals(matched: readonly Evidence[]): string {
    const {types} = this.classifier
    let [json, from] = ['', 0]
    for (let at = 0; at < types.length; at++) {
      let values: string[] | undefined
      for (const {output_type: type, value} of matched) {
        if (type === types[at] && !values?.includes(value)) (values ??= []).push(value)
      }
      if (!values) continue
      json += this.emptyTypes[from]![at]! + list(values)
      from = at + 1
    }
    return json + this.emptyTypes[from]![types.length]!
  }

  private evidence(pieces: readonly Evidence[]): string {
    let json = ''
    for (const piece of pieces) {
      const {beforeValue, afterValue} = this.fragmentOf(piece)
      json += json ? ',{"raw":"' : '{"raw":"'
      json += `${escaped(piece.raw)}","normalized":"${escaped(piece.normalized)}${beforeValue}${escaped(piece.value)}${afterValue}`
    }
    return json
  }

  private fragmentOf({rule_pack: pack, rule_id: rule, output_type: type, reason, field}: Evidence): Fragment {
    let known = this.fragments.get(rule)
    if (!known) this.fragments.set(rule, (known = []))
    for (const fragment of known) {
      if (fragment.reason === reason && fragment.type === type && fragment.field === field) return fragment
    }
    const beforeValue = `","rule_pack":${bytesOf(pack)},"rule_id":${bytesOf(rule)},"output_type":${bytesOf(type)},"value":"`
    const afterValue = `","reason":${bytesOf(reason)}${field === undefined ? '' : `,"field":${bytesOf(field)}`}}`
    const fragment = {type, reason, field, beforeValue: flattened(beforeValue), afterValue: flattened(afterValue)}
    // A pack's code may word each reason anew.
    if (known.length < MOST_FRAGMENTS_FOR_RULE) known.push(fragment)
    return fragment
  }
}
