import {logOddsOfMore} from '../../sampling/bounds.js'
import {unpackSample} from '../../sampling/samples.js'
import type {DrawnTag} from '../../sampling/type-sampler.js'
import type {Finding, Findings, Shortcut, TypeOutcome, VerdictGroup} from '../../schemas/generated/approval.js'
import {countVerdicts, totalOf} from '../logbook/verdict.js'
import type {Review} from '../review.js'
import {type Case, casesOf, isLeftOut, judgedTags, type TypeState} from './type-state.js'
import {dropFlags} from './wording.js'

const SHOWN = 5
const MOST_TAGS_LISTED = 100
/** Works that were merged from many editions have this many subjects or more, and more strays among them. */
const MANY_SUBJECTS = 15
/** Among a thousand subjects, some go with errors by chance. A kind of work is named only at these odds against that. */
const ODDS_AGAINST_CHANCE = 1000

function countBy(cases: readonly Case[], namesOf: (tag: DrawnTag) => Iterable<string>): Finding[] {
  const findings = new Map<string, Finding>()
  for (const tag of cases) {
    for (const name of new Set(namesOf(tag))) {
      const {errors = 0, judged = 0} = findings.get(name) ?? {}
      findings.set(name, {name, errors: errors + Number(tag.isError), judged: judged + 1})
    }
  }
  return [...findings.values()]
    .filter(({errors}) => errors > 0)
    .sort((a, b) => b.errors - a.errors || a.judged - b.judged || (a.name < b.name ? -1 : 1))
}

/** What a work's other tags and the parts of its subjects say that it is. */
function kindsOf(tag: DrawnTag): string[] {
  if (!tag.packed) return []
  const {work_tags: tags, subjects, evidence} = unpackSample(tag, tag.packed)
  const parts = subjects.flatMap((subject) => subject.toLowerCase().split(/--|, | \/ /)).map((part) => part.trim())
  return [
    ...tags.filter((other) => other !== `${tag.type}:${tag.value}`).map((other) => `also tagged ${other}`),
    ...parts.filter(Boolean).map((part) => `with the subject "${part}"`),
    ...evidence.filter(({field}) => field !== 'subjects').map(({field}) => `tagged from ${field}`),
  ]
}

function adviceOn({type, tags}: TypeState, shortcut: Shortcut | undefined): string[] {
  const fix =
    'Fix the pack and run again. --export-cases FILE gives the wrong tags as its cases, and every verdict is kept.'
  if (tags === 0) return [fix, 'Or put a rule back, for the audit to judge: --restore ID']
  return [
    fix,
    shortcut
      ? `Or leave out what has the errors, and audit the rest: ${dropFlags(shortcut)}`
      : 'No drop of a few rules or tags is likely to give a pass, though --drop-rule and --drop-tag are there to try.',
    `Or, if this was bad luck, try again on other tags. Each attempt needs more verdicts than the last: --retry ${type}`,
  ]
}

/** Where a type's errors were, by the verdicts on the tags that remain, outside the most-read works. */
export function findingsOf(state: TypeState, {logbook, mostRead}: Review, shortcut?: Shortcut): Findings {
  const remaining = new Set(state.rules.filter((rule) => state.tags === 0 || !isLeftOut(rule)).map(({id}) => id))
  const rulesOf = (tag: DrawnTag): string[] => tag.rules.filter((id) => remaining.has(id))
  const cases = casesOf(state, logbook, mostRead).filter((tag) => rulesOf(tag).length > 0)
  const usual = cases.filter(({isError}) => isError).length / cases.length
  const standsOut = ({errors, judged}: Finding): boolean =>
    logOddsOfMore(errors, judged, usual) >= Math.log(ODDS_AGAINST_CHANCE)

  const rules = countBy(cases, rulesOf).slice(0, SHOWN)
  const tags = countBy(cases, ({type, value}) => [`${type}:${value}`]).slice(0, SHOWN)
  const kinds = countBy(cases, kindsOf).filter(standsOut).slice(0, SHOWN)
  return {rules, tags, kinds_of_work: kinds, advice: adviceOn(state, shortcut)}
}

/** A good average can hide a poor tag, or poor tags on the works that have many subjects. */
export function verdictGroups(state: TypeState, {logbook, mostRead}: Review): Pick<TypeOutcome, 'by_tag' | 'by_work'> {
  const groupOf = (name: string, tags: readonly DrawnTag[]): VerdictGroup => ({
    name,
    ...countVerdicts(tags.map(({key}) => logbook.verdictOn(key))),
  })
  const judged = judgedTags(state, logbook)
  const sampled = judged.filter(({work_key: work}) => !mostRead.has(work))
  const byValue = new Map<string, DrawnTag[]>()
  for (const tag of sampled) if (!byValue.get(tag.value)?.push(tag)) byValue.set(tag.value, [tag])
  const errorsIn = ({wrong, unsure}: VerdictGroup): number => wrong + unsure
  return {
    by_tag: [...byValue]
      .map(([value, tags]) => groupOf(value, tags))
      .sort((a, b) => errorsIn(b) - errorsIn(a) || b.right - a.right || (a.name < b.name ? -1 : 1))
      .slice(0, MOST_TAGS_LISTED),
    by_work: [
      groupOf(
        `fewer than ${MANY_SUBJECTS} subjects`,
        sampled.filter(({subjects}) => subjects < MANY_SUBJECTS),
      ),
      groupOf(
        `${MANY_SUBJECTS} or more subjects`,
        sampled.filter(({subjects}) => subjects >= MANY_SUBJECTS),
      ),
      groupOf(
        'most-read',
        judged.filter(({work_key: work}) => mostRead.has(work)),
      ),
    ].filter((group) => totalOf(group) > 0),
  }
}
