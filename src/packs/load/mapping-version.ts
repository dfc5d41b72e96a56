import {hash} from 'node:crypto'
import {readFileSync} from 'node:fs'
import {dirname} from 'node:path'

import type {PackManifest} from '@tags-bot/sdk'

import {BUILT_IN_DEFINITIONS} from '../../kit/contexts/built-in/index.js'
import {MATCHER_VERSION} from '../../kit/matcher-version.js'
import {RuleHashes} from '../../kit/rules/dependencies.js'
import {resolveRules} from '../../kit/rules/resolve.js'
import type {NamedRulesFile} from '../../kit/rules/rule-problems.js'
import {onlyType} from '../../kit/rules/rules.js'
import {DIAGNOSTIC_DATA} from '../../kit/subject/diagnostics.js'
import type {Vocabulary} from '../../kit/vocabulary.js'
import {deriveOnce} from '../files/checked-data.js'
import {filesIn} from '../files/pack-files.js'

const HASH_LENGTH = 12

function hashOf(data: unknown): string {
  return hash('sha256', JSON.stringify(data)).slice(0, HASH_LENGTH)
}

/** What a pack's results depend on. Data counts as parsed, so that layout and line ends do not. */
export interface PackSources {
  manifest: PackManifest
  ownVocabulary: unknown
  rules: readonly NamedRulesFile[]
  data: Record<string, unknown>
  schema: unknown
  codePath: string | undefined
}

export interface PackVersions {
  /** Changes with the pack's files, the built-in definitions that it names, and the matcher. */
  mappingVersion: string
  /** By rule id. Each changes only with what decides that rule's matches. In a pack with code, that may be any code or data. */
  ruleVersions: Map<string, string>
}

export function versionsOf({codePath, ...files}: PackSources, vocabulary: Vocabulary): PackVersions {
  const scripts = (codePath ? filesIn(dirname(codePath), /\.[cm]?js$/) : []).map((path) =>
    readFileSync(path, 'utf8').replaceAll('\r\n', '\n'),
  )
  const inputs = [files, scripts, vocabulary.sources, MATCHER_VERSION, DIAGNOSTIC_DATA, BUILT_IN_DEFINITIONS]
  const [mappingVersion, ruleVersions] = deriveOnce(inputs, () => {
    // What a pack reads decides what its conditions count, and on which works its rules for titles fire.
    const reads = (files.manifest.reads ?? ['subjects']).toSorted()
    const common = hashOf([MATCHER_VERSION, DIAGNOSTIC_DATA, reads, codePath && [scripts, files.data]])
    const hashes = new RuleHashes(vocabulary, (data) => hashOf([common, data]))
    const {rules} = resolveRules(
      files.rules.map(({file}) => file),
      onlyType(files.manifest.outputTypes),
    )
    const versions = rules.map((resolved) => [resolved.rule.id, hashes.of(resolved)] as const)
    return [hashOf([common, files, versions.map(([, version]) => version)]), versions] as const
  })
  return {mappingVersion, ruleVersions: new Map(ruleVersions)}
}
