import {workId} from '../../core/work-key.js'
import {TagsBotError} from '../../errors.js'
import {firstFew} from '../../messages/text.js'
import type {LabelScores, Mistake, RuleScore, TypeScore} from '../../schemas/generated/summary.js'
import type {Label} from '../label-file.js'
import type {TagCatalog} from '../tag-catalog.js'
import {shareOf} from './hit-rates.js'
import type {LoadedRun} from './load.js'

const UNKNOWN_SHOWN = 5

interface Judged {
  sure: Set<string>
  defensible: Set<string>
  wrong: Set<string>
  /** Whether the labels list all that the work may have. If not, they say nothing of a tag that they do not name. */
  isComplete: boolean
  /** The rules behind each proposed tag. */
  proposed: Map<string, Set<string>>
}

const typeOf = (tag: string): string => tag.slice(0, tag.indexOf(':'))
const rate = (part: number, whole: number): number | null => (whole === 0 ? null : shareOf(part, whole))

/** One spelling for a tag, whether it was given by slug or by label. */
function tagId(catalog: TagCatalog, type: string, name: string): string {
  return `${type}:${catalog.find(type, name)?.slug ?? name}`.toLowerCase()
}

function gather(labels: readonly Label[], catalog: TagCatalog): {works: Map<string, Judged>; unknown: string[]} {
  const works = new Map<string, Judged>()
  const unknown = new Map<string, string>()
  const open = catalog.openTypes
  for (const label of labels) {
    const work = works.get(label.key) ?? {
      sure: new Set(),
      defensible: new Set(),
      wrong: new Set(),
      isComplete: false,
      proposed: new Map(),
    }
    works.set(label.key, work)
    work.isComplete ||= label.wrong === undefined
    for (const kind of ['sure', 'defensible', 'wrong'] as const) {
      for (const tag of label[kind] ?? []) {
        const [type, name] = [typeOf(tag).toLowerCase(), tag.slice(tag.indexOf(':') + 1).trim()]
        work[kind].add(tagId(catalog, type, name))
        const isKnown = open.includes(type) || catalog.find(type, name)
        if (!isKnown && !unknown.has(tag)) unknown.set(tag, `${tag} (line ${label.line})`)
      }
    }
  }
  return {works, unknown: [...unknown.values()]}
}

function score(
  works: ReadonlyMap<string, Judged>,
  scored: readonly string[],
): Omit<LabelScores, 'works' | 'without_proposal'> {
  const types = new Map(scored.map((type) => [type, {type, proposed: 0, wrong: 0, sure: 0, found: 0}]))
  const rules = new Map<string, Omit<RuleScore, 'precision'>>()
  const mistakes: Mistake[] = []
  for (const [key, {sure, defensible, wrong, isComplete, proposed}] of works) {
    const mistake: Mistake = {work_key: key, wrong: [], missed: []}
    for (const [tag, ruleIds] of proposed) {
      const type = types.get(typeOf(tag))
      const isAllowed = sure.has(tag) || defensible.has(tag)
      if (!type || !(isComplete || isAllowed || wrong.has(tag))) continue
      const isWrong = !isAllowed || wrong.has(tag)
      if (isWrong) mistake.wrong.push(tag)
      for (const id of ruleIds) if (!rules.has(id)) rules.set(id, {rule_id: id, proposed: 0, wrong: 0})
      for (const tally of [type, ...[...ruleIds].map((id) => rules.get(id)!)]) {
        tally.proposed++
        if (isWrong) tally.wrong++
      }
    }
    for (const tag of sure) {
      const type = types.get(typeOf(tag))
      if (!type) continue
      type.sure++
      if (proposed.has(tag)) type.found++
      else mistake.missed.push(tag)
    }
    if (mistake.wrong.length + mistake.missed.length > 0) mistakes.push(mistake)
  }
  const precisionOf = ({proposed, wrong}: Pick<TypeScore, 'proposed' | 'wrong'>): number | null =>
    rate(proposed - wrong, proposed)
  return {
    types: [...types.values()].map((type) => ({
      ...type,
      precision: precisionOf(type),
      recall: rate(type.found, type.sure),
    })),
    rules: [...rules.values()]
      .map((rule) => ({...rule, precision: precisionOf(rule)}))
      .sort((a, b) => b.wrong - a.wrong || b.proposed - a.proposed || (a.rule_id < b.rule_id ? -1 : 1)),
    mistakes,
  }
}

/** Scores the types that both the labels and the run have. The run must be loaded with its hits. */
export async function scoreLabels(
  {sql}: LoadedRun,
  labels: readonly Label[],
  runTypes: readonly string[],
  catalog: TagCatalog,
): Promise<{scores: LabelScores; warnings: string[]}> {
  const {works, unknown} = gather(labels, catalog)
  const labelled = new Set(
    [...works.values()].flatMap(({sure, defensible, wrong}) => [...sure, ...defensible, ...wrong].map(typeOf)),
  )
  const scored = runTypes.filter((type) => labelled.has(type)).sort()
  if (scored.length === 0) {
    const fault = `The labels name no tag of a type that the run proposes (${runTypes.join(', ')}).`
    throw new TagsBotError('UNRELATED_LABELS', `${fault} Label those types, or run the labelled ones.`)
  }

  await sql.define(
    'labelled',
    ['work_id'],
    [...works.keys()].map((key) => ({work_id: workId(key)})),
  )
  const hits = await sql.all<Record<'work_id' | 'rule' | 'type' | 'value', string>>(
    'FROM hits SEMI JOIN labelled USING (work_id) ORDER BY type, value',
  )
  for (const {work_id: id, rule, type, value} of hits) {
    const [{proposed}, tag] = [works.get(`/works/${id}`)!, tagId(catalog, type, value)]
    proposed.set(tag, (proposed.get(tag) ?? new Set<string>()).add(rule))
  }
  const {present} = await sql.one<{present: number}>(
    'SELECT count(DISTINCT work_id) AS present FROM works SEMI JOIN labelled USING (work_id)',
  )
  const absent = works.size - present

  const warnings = []
  if (unknown.length > 0) {
    const rest = unknown.length > UNKNOWN_SHOWN ? ', and analyze again to see the next' : ''
    warnings.push(
      `The labels name tags that are in no vocabulary: ${firstFew(unknown, UNKNOWN_SHOWN)}. Check their spelling${rest}.`,
    )
  }
  if (absent > 0) {
    warnings.push(
      `The run has no proposal for ${absent} of the ${works.size} labelled works. Their sure tags count as missed.`,
    )
  }
  return {scores: {works: works.size, without_proposal: absent, ...score(works, scored)}, warnings}
}
