import {pathToFileURL} from 'node:url'

import type {PackFactory, Tagger} from '@tags-bot/sdk'

import {Classifier, type RunLabel} from '../../core/classifier.js'
import {exclusionTest} from '../../core/exclusions.js'
import type {EnabledPack} from '../../core/pack-result.js'
import {messageOf, TagsBotError} from '../../errors.js'
import {HostKit} from '../../kit/kit.js'
import {onlyType} from '../../kit/rules/rules.js'
import type {Vocabulary} from '../../kit/vocabulary.js'
import {type PackSetup, rulesOf} from './setup.js'

async function createTagger(
  {manifest, codePath, options, data, rules: files, exclusions}: PackSetup,
  kit: HostKit,
): Promise<Tagger> {
  const rules = kit.compileRules(
    files.map(({file}) => file),
    onlyType(manifest.outputTypes),
    {isExcluded: exclusionTest(manifest.name, exclusions, kit), reads: manifest.reads ?? ['subjects']},
  )
  if (!codePath) return rules
  const {default: factory} = (await import(pathToFileURL(codePath).href)) as {default?: PackFactory}
  if (typeof factory !== 'function') throw new Error('its default export is not a function')
  const tagger = (await factory({kit, options, data, rules})) as Partial<Tagger> | undefined
  if (typeof tagger?.apply !== 'function') throw new Error('its factory returned nothing with an apply method')
  return tagger as Tagger
}

/** Compiles a pack's rules and runs its code, if it has any. */
export async function instantiatePack(setup: PackSetup, kit: HostKit): Promise<EnabledPack> {
  const {manifest, version, mappingVersion, disabledRules, disabledTags} = setup
  let tagger: Tagger
  try {
    tagger = await createTagger(setup, kit)
  } catch (error) {
    const message = `The pack ${manifest.name} failed to load ${manifest.code ?? 'its rules'}: ${messageOf(error)}.`
    throw new TagsBotError('BROKEN_PACK', `${message} Mend or uninstall it.`, {cause: error})
  }
  return {
    name: manifest.name,
    version,
    mappingVersion,
    kind: manifest.kind,
    outputTypes: manifest.outputTypes,
    reads: manifest.reads,
    ruleIds: rulesOf(setup).map(({id}) => id),
    list: setup.list?.works,
    disabledRules,
    disabledTags,
    exclusions: setup.exclusions,
    overrides: setup.overrides,
    apply: tagger.apply.bind(tagger),
  }
}

/** For a runner that watches and paces the packs. Both are told a pack's position among the setups. */
export interface ClassifierHooks {
  onPack?: (position: number) => void
  wrap?: (pack: EnabledPack, position: number) => EnabledPack
}

export async function createClassifier(
  setups: readonly PackSetup[],
  vocabulary: Vocabulary,
  run: RunLabel,
  {onPack, wrap}: ClassifierHooks = {},
): Promise<Classifier> {
  const kit = new HostKit(vocabulary)
  const packs: EnabledPack[] = []
  for (const [position, setup] of setups.entries()) {
    onPack?.(position)
    const pack = await instantiatePack(setup, kit)
    packs.push(wrap?.(pack, position) ?? pack)
  }
  return new Classifier({packs, kit, run, onPack})
}
