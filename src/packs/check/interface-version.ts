import {resolveRules} from '../../kit/rules/resolve.js'
import {conditionsOf, walker} from '../../kit/rules/tree.js'
import type {PackProblem} from '../files/pack-files.js'
import type {PackContent} from '../load/pack-content.js'
import {satisfies} from '../load/versions.js'

/** Warns of conditions that a tags-bot which the pack claims to fit would refuse. */
export function newerConditions({manifest, rules}: PackContent): PackProblem[] {
  if (!satisfies('1.1.0', manifest.apiVersion)) return []
  const used = new Set<string>()
  const note = walker(({kind, place}) => {
    if (place && (kind === 'weigh' || kind === 'in_title')) used.add(kind)
  })
  const resolved = resolveRules(rules.map(({file}) => file))
  for (const node of [...resolved.contexts, ...resolved.rules.flatMap(conditionsOf)]) note(node)
  return [...used].map((key) => ({
    file: 'package.json',
    place: '/tagsBot/apiVersion',
    cause: `an older tags-bot would install this pack, and then refuse its "${key}"`,
    cure: `Ask for "^1.2.0", and set the rule file's schema_version to "1.2".`,
  }))
}
