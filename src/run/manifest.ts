import type {RunLabel} from '../core/classifier.js'
import {overrider} from '../core/overrides.js'
import {MATCHER_VERSION} from '../kit/matcher-version.js'
import {qualifiedRuleId} from '../kit/rules/rules.js'
import type {Vocabulary} from '../kit/vocabulary.js'
import {decidingFields, type PackSetup, rulesOf} from '../packs/load/setup.js'
import {noCounts, RUN_VERSION} from '../proposals/run-folder.js'
import type {RunManifest, RunPack, RunType} from '../schemas/generated/run.js'
import {isFromApi} from './settings.js'
import type {PlannedSource, SourceContext} from './sources/source.js'

function describePack(setup: PackSetup, vocabulary: Vocabulary): RunPack {
  const {manifest, options, disabledRules, disabledTags, overrides} = setup
  const override = overrider(overrides)
  const valueOf = (type: string, tag: string): string => {
    const label = vocabulary.find(type, tag)?.label ?? tag
    return override?.(type, label) ?? label
  }
  return {
    name: manifest.name,
    package: setup.packageName,
    version: setup.version,
    mapping_version: setup.mappingVersion,
    kind: manifest.kind,
    types: manifest.outputTypes,
    reads: decidingFields(setup),
    options,
    disabled_rules: disabledRules,
    disabled_tags: disabledTags,
    exclusions: setup.exclusions?.length ? setup.exclusions : undefined,
    overrides,
    rules: rulesOf(setup).map(({id, type, tag, description}) => ({
      id: qualifiedRuleId(manifest.name, id),
      type,
      version: setup.ruleVersions.get(id),
      value: tag === undefined ? undefined : valueOf(type, tag),
      description,
    })),
  }
}

function describeType(name: string, vocabulary: Vocabulary): RunType {
  const {description, open, single, tags} = vocabulary.type(name)!
  const described = tags.map(({slug, label, definition, key, deprecated}) => ({
    slug,
    label,
    definition,
    key,
    deprecated,
  }))
  return {description, open, single, tags: described}
}

/** run.json as it is before any work is read. */
export function planRun(
  {settings, packs: setups, hostVersion}: SourceContext,
  {ref, fingerprint}: PlannedSource,
  editions: RunManifest['editions'],
  vocabulary: Vocabulary,
): RunManifest {
  const types = [...new Set(setups.flatMap(({manifest}) => manifest.outputTypes))].sort()
  return {
    schema_version: RUN_VERSION,
    run_id: settings.runId,
    created_at: settings.createdAt,
    host_version: hostVersion,
    matcher_version: MATCHER_VERSION,
    complete: false,
    source: {kind: settings.source.kind, ref, fingerprint, base_url: settings.baseUrl},
    since: settings.since,
    editions,
    format: settings.format,
    matched_only: settings.matchedOnly,
    limit: settings.limit,
    shard: settings.shard,
    counts: noCounts(),
    files: [],
    packs: setups.map((setup) => describePack(setup, vocabulary)),
    types: Object.fromEntries(types.map((name) => [name, describeType(name, vocabulary)])),
  }
}

export function runLabel({run_id, created_at, source}: RunManifest): RunLabel {
  const mode = isFromApi(source.kind) ? 'api' : source.kind
  return {run_id, created_at, source_mode: mode, input_ref: source.ref}
}
