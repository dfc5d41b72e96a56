import type {Problem} from '../../errors.js'
import {resolveRules} from '../../kit/rules/resolve.js'
import {onlyType} from '../../kit/rules/rules.js'
import type {Vocabulary} from '../../kit/vocabulary.js'
import type {PackContent} from '../load/pack-content.js'
import {conditionObstacle} from './dead-conditions.js'
import {MatcherProver} from './dead-matchers.js'

/** A rule that can never fire is a problem. An idle phrase, or a rule for a deprecated tag, is a warning. */
export function deadRules(
  {rules: files, manifest}: Pick<PackContent, 'rules' | 'manifest'>,
  vocabulary: Vocabulary,
): {problems: Problem[]; warnings: Problem[]} {
  const {rules, scope} = resolveRules(
    files.map(({file}) => file),
    onlyType(manifest.outputTypes),
  )
  const prover = new MatcherProver(vocabulary)
  const problems: Problem[] = []
  const warnings: Problem[] = []

  for (const resolved of rules) {
    const {
      rule,
      place: {file, pointer},
    } = resolved
    const {path} = files[file]!
    const {id, match, field = 'subjects'} = rule
    const successors = vocabulary.find(rule.type, rule.tag ?? '')?.deprecated?.successors
    if (successors) {
      const cause = `${rule.type}:${rule.tag} is deprecated, so every match of the rule "${id}" is withheld`
      const replace = successors.length > 0 ? `Write rules for ${successors.join(' and ')}, and take` : 'Take'
      const cure = `${replace} this rule out in the next major release.`
      warnings.push({file: path, place: `${pointer}/tag`, cause, cure})
    }
    if (!match) continue
    const inMatch = prover.obstacleTo(match, scope, field)
    const obstacle = inMatch ? {...inMatch, place: `/match${inMatch.place}`} : conditionObstacle(resolved, prover)
    if (obstacle) {
      const cause = `the rule "${id}" can never fire: ${obstacle.cause}`
      problems.push({file: path, place: `${pointer}${obstacle.place}`, cause, cure: obstacle.cure})
      continue
    }
    for (const idle of prover.entries(match, scope, field)) {
      if (idle) warnings.push({...idle, file: path, place: `${pointer}/match${idle.place}`})
    }
  }
  return {problems, warnings}
}
