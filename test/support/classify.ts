import {Classifier, HostKit, parseWork, Vocabulary} from '../../src/index.js'

export const RUN = {run_id: 'test', created_at: '2026-01-01T00:00:00Z', source_mode: 'file', input_ref: 'test'}

const tags = (...labels: string[]) => labels.map((label) => ({slug: label.toLowerCase(), label}))

export function testKit() {
  const deprecated = {date: '2026-01-01', reason: 'Too vague', successors: ['colors:red']}
  const types = {
    colors: {tags: [...tags('Red', 'Green', 'Blue'), {slug: 'warm', label: 'Warm', key: '/tags/OL7T', deprecated}]},
    size: {single: true, tags: tags('Small', 'Large')},
    names: {open: true},
  }
  return new HostKit(new Vocabulary([{pack: 'test', file: {schema_version: '1.0', types}}]))
}

export function standardWork(subjects: string[], fields = {}) {
  return parseWork({key: '/works/OL1W', title: 'A title', subjects, ...fields}, Object.keys(fields)).work
}

export function packOf(name: string, apply, settings = {}) {
  return {name, version: '1.0.0', kind: 'mapping', outputTypes: [name], apply, ...settings}
}

export function classifierOf(packs, kit = testKit()) {
  return new Classifier({packs, kit, run: RUN})
}
