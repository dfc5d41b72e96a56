import {createHash, type Hash} from 'node:crypto'

import {entryAt, listRuleId, type WorkList} from '../../core/work-list.js'
import type {TypedRule} from '../../kit/rules/rules.js'

const HASH_LENGTH = 12

/** A list, with its rules. It can be sent to a worker. */
export interface PackList {
  works: WorkList
  /** The host carries them out, so they have no `match`. */
  rules: {rule: TypedRule; version: string; line: number; works: number}[]
  /** Changes with any entry, also with those that forbid a tag, which belong to no rule. */
  version: string
}

function hashOf(...parts: (string | Uint8Array | Uint32Array | Float64Array)[]): string {
  const hash = createHash('sha256')
  for (const part of parts) hash.update(`${part.length} `).update(part)
  return hash.digest('hex').slice(0, HASH_LENGTH)
}

interface Given {
  /** The place of its first entry. */
  first: number
  line: number
  works: number
  hash: Hash
}

/** For each rule, in the order of the tags. */
function givenByRules({works, codes, lines, isOpen}: WorkList): Given[] {
  const rules = new Map<number, Given>()
  const bytes = new Uint8Array(works.buffer)
  codes.forEach((code, at) => {
    if (code % 2 === 1) return
    const key = isOpen ? 0 : code
    const rule =
      rules.get(key) ?? rules.set(key, {first: at, line: Infinity, works: 0, hash: createHash('sha256')}).get(key)!
    rule.works++
    rule.line = Math.min(rule.line, lines[at]!)
    if (!isOpen) rule.hash.update(bytes.subarray(8 * at, 8 * at + 8))
  })
  return [...rules].sort(([a], [b]) => a - b).map(([, rule]) => rule)
}

/** A rule's version changes with its own works alone, so that a review need not judge the other tags again. */
export function withRules(list: WorkList): PackList {
  const {type, isOpen, values, valueEnds} = list
  const version = hashOf(type, list.works, list.codes, values, valueEnds)
  const rules = givenByRules(list).map(({first, line, works, hash}) => {
    const {value} = entryAt(list, first)
    const id = listRuleId(list, value)
    const description = 'Works that a list names, whatever their subjects'
    return {
      rule: {id, type, tag: isOpen ? undefined : value, description},
      version: isOpen ? version : hashOf(type, id, hash.digest()),
      line,
      works,
    }
  })
  return {works: list, rules, version}
}

/** Joins a list's version with that of the rest of its pack. */
export function mappingVersionWith({version}: PackList, mappingVersion: string): string {
  return hashOf(mappingVersion, version)
}
