import {readFileSync} from 'node:fs'
import {join} from 'node:path'

import {expect} from '@jest/globals'

import {loadClassifier} from '../../../src/index.js'
import {checkFolder} from '../../../src/packs/check/check-pack.js'
import {createPack} from '../../../src/packs/create/create-pack.js'
import {readCandidate} from '../../../src/packs/load/candidate.js'
import {loadPack} from '../../../src/packs/load/pack-content.js'
import {RUN, standardWork} from '../../support/classify.js'
import {ROOT, scratchFile, scratchFolder, writeFiles} from '../../support/files.js'
import {installed} from '../edits.js'

export const GENRES = join(ROOT, 'plugins/pack-genres')

/** A pack made from a table, beside the packs in `bases`. */
export async function tablePack(table: unknown, choice: string | {type: string} = 'colors', ...bases: string[]) {
  const options = typeof choice === 'string' ? {type: choice} : choice
  const [folder, host] = [join(scratchFolder(), 'mine'), await installed(...bases)]
  const created = await createPack({folder, ...options, from: scratchFile(table), withCode: false}, host)
  const load = async () => {
    const {head, vocabulary} = await readCandidate(folder, host.packs)
    const {content, problems} = await loadPack(head, vocabulary)
    expect(problems).toEqual([])
    return {...content, table: head.table}
  }
  return {
    ...created.imported,
    warnings: created.warnings,
    folder,
    packs: host.packs,
    load,
    text: () => readFileSync(join(folder, 'mappings.csv'), 'utf8'),
    edit: (text: string | Buffer) => writeFiles(folder, {'mappings.csv': text}),
    check: (old?) => checkFolder(folder, host.packs, {isUnpacked: true, old}),
    pairs: async () => (await load()).table.mappings.map(({subject, tag}) => `${subject} > ${tag}`),
    /** What this pack's own rules give and withhold. */
    classifier: async () => {
      const classifier = await loadClassifier([...bases, folder], RUN)
      const own = (matches = []) => matches.filter(({rule_id: id}) => id.startsWith('mine/'))
      return async (...subjects: string[]) => {
        const {evidence, diagnostics} = await classifier.classify(standardWork(subjects))
        return {
          gives: own(evidence.matched_subjects).map(({value}) => value),
          withheld: own(diagnostics.withheld).map(({reason}) => reason),
        }
      }
    },
  }
}
