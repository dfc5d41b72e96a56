import {describeProblem, TagsBotError} from '../../errors.js'
import {onlyType, qualifiedRuleId, type TypedRule, typedRules} from '../../kit/rules/rules.js'
import {didYouMean} from '../../messages/suggestion.js'
import type {Exclusion, PackConfig} from '../../schemas/generated/config.js'
import type {Override} from '../../schemas/generated/run.js'
import {OwnSchema} from '../files/own-schema.js'
import type {PackContent} from './pack-content.js'
import {isRange, satisfies} from './versions.js'

/** A pack with the operator's settings. Plain data, which can be sent to a worker. */
export interface PackSetup extends PackContent {
  options: Record<string, unknown>
  disabledRules: string[]
  /** These two are for the whole run, so `applySwitches` sets them. */
  disabledTags: string[]
  exclusions?: Exclusion[]
  /** Those of its types, from `applyOverrides`. */
  overrides?: Override[]
}

export function rulesOf({rules, manifest, list}: Pick<PackContent, 'rules' | 'manifest' | 'list'>): TypedRule[] {
  const listed = list?.rules.map(({rule}) => rule) ?? []
  return [...rules.flatMap(({file}) => typedRules(file, onlyType(manifest.outputTypes))), ...listed]
}

/** The fields of a work that can change what a pack gives it. None, in a pack that is only a list. */
export function decidingFields({manifest, list, codePath}: PackContent): string[] {
  return list && manifest.rules.length === 0 && !codePath ? [] : (manifest.reads ?? ['subjects'])
}

/** Checks the settings against the pack. A name that switches nothing off is refused, as it is surely a typo. */
export function setUpPack(content: PackContent, config: PackConfig = {}, file = 'the settings'): PackSetup {
  const {manifest, version} = content
  const fault = (key: string, cause: string, cure: string): TagsBotError =>
    new TagsBotError('BAD_CONFIG', describeProblem({file, place: `/pack/${manifest.name}/${key}`, cause, cure}))

  if (config.version !== undefined && !satisfies(version, config.version)) {
    throw isRange(config.version)
      ? fault(
          'version',
          `${manifest.name} is pinned to ${config.version}, and ${version} is installed`,
          'Install a version in that range, or change the pin.',
        )
      : fault('version', `"${config.version}" is not a semver range`, `Use one such as "^${version}".`)
  }

  const options = JSON.parse(JSON.stringify(config.options ?? {})) as Record<string, unknown>
  const schema = new OwnSchema(content.schema, manifest.schema)
  if (schema.defines('options')) {
    const problem = schema.problemIn(options, file, 'options')
    if (problem) throw fault(`options${problem.place}`, problem.cause, problem.cure)
  } else if (Object.keys(options).length > 0) {
    throw fault('options', `the pack ${manifest.name} takes no options`, 'Take them out.')
  }

  const ruleIds = rulesOf(content).map(({id}) => id)
  const disabledRules = (config.disabled_rules ?? []).map((name) => {
    const id = ruleIds.find((known) => known === name || qualifiedRuleId(manifest.name, known) === name)
    if (id) return id
    throw fault(
      'disabled_rules',
      `the pack has no rule "${name}"`,
      didYouMean(name, ruleIds).trim() || 'See its rule files.',
    )
  })

  return {...content, options, disabledRules: disabledRules.sort(), disabledTags: []}
}
