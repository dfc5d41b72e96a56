import type {Matcher, PackManifest, RulesFile} from '@tags-bot/sdk'

import type {Problem} from '../../errors.js'
import {piecesOf, RuleSyntaxError} from '../contexts/phrases.js'
import type {Scope} from '../contexts/scope.js'
import {
  DIAGNOSTIC_FIELDS,
  EDITION_FIELDS,
  editionFieldsFor,
  fieldsNamedBy,
  isOnEditions,
  storedField,
  SUBJECT_FIELDS,
} from '../fields.js'
import {PLACEMENTS} from '../matching/phrase-index.js'
import type {Vocabulary} from '../vocabulary.js'
import {MOST_LEVELS, resolveRules, TOO_DEEP} from './resolve.js'
import {onlyType, type PackRulesFile, type TypedRule, typedRules} from './rules.js'
import {type ConditionNode, conditionsOf, type Counted, countedBy, matchersOf, type Place, walker} from './tree.js'

export interface NamedRulesFile {
  path: string
  file: PackRulesFile
}

/** Words a hint at the nearest choice. It is handed in, as the kit imports no library. */
type Suggest = (typed: string, choices: string[]) => string

type Report = (place: string, cause: string, cure: string) => void

const BAD_PATTERN = {cure: 'Correct the regular expression.', unknown: undefined}

const MOST_NAMES = 20_000
const TOO_WIDE = {cause: 'its nested names come to more than the limit of 20,000', cure: 'Shorten the chain of names.'}

/** Of a condition with all its contexts written out. Their number can double at every level. */
interface Size {
  levels: number
  names: number
}

/** Only the first condition of a chain that passes a limit has the fault. */
function measure(node: ConditionNode, parts: readonly Size[]): {size: Size; fault?: typeof TOO_DEEP} {
  const size = {levels: 1, names: Number(node.kind === 'context')}
  for (const {levels, names} of parts)
    [size.levels, size.names] = [Math.max(size.levels, levels + 1), size.names + names]
  if (size.levels === MOST_LEVELS + 1) return {size, fault: TOO_DEEP}
  return size.names > MOST_NAMES && parts.every(({names}) => names <= MOST_NAMES) ? {size, fault: TOO_WIDE} : {size}
}

/** Follows every name in a pack's rule files, to find what a schema cannot. */
class RuleChecker {
  private readonly scope: Scope
  private readonly defined = new Set<string>()
  readonly problems: Problem[] = []

  constructor(
    files: readonly NamedRulesFile[],
    private readonly manifest: PackManifest,
    private readonly vocabulary: Vocabulary,
    private readonly suggest: Suggest,
  ) {
    const resolved = resolveRules(
      files.map(({file}) => file),
      onlyType(manifest.outputTypes),
    )
    const reportAt = ({file, pointer: place}: Place, cause: string, cure: string): unknown =>
      this.problems.push({file: files[file]!.path, place, cause, cure})
    this.scope = resolved.scope
    files.forEach(({file: content}, file) =>
      this.checkFile(content, (pointer, cause, cure) => reportAt({file, pointer}, cause, cure)),
    )
    for (const {place, cause, cure, unknown} of resolved.faults) {
      reportAt(place, cause, cure + (unknown ? suggest(unknown.name, unknown.choices) : ''))
    }
    const check = walker<Size>((node, parts) => {
      const {place} = node
      const {size, fault} = measure(node, parts)
      if (place && fault) reportAt(place, fault.cause, fault.cure)
      if (place) this.checkCounted(node, place.pointer, (_pointer, cause, cure) => reportAt(place, cause, cure))
      return size
    })
    for (const node of [...resolved.contexts, ...resolved.rules.flatMap(conditionsOf)]) check(node)
  }

  private checkFile(file: RulesFile, report: Report): void {
    const define = (kind: string, name: string, place: string): void => {
      if (this.defined.has(`${kind} ${name}`)) report(place, `the ${kind} "${name}" is used twice`, 'Rename one.')
      this.defined.add(`${kind} ${name}`)
    }
    for (const name of Object.keys(file.lists ?? {})) define('list name', name, `/lists/${name}`)
    for (const [name, signal] of Object.entries(file.signals ?? {})) {
      define('name', name, `/signals/${name}`)
      this.checkField(signal.field, `/signals/${name}/field`, report)
      this.checkMatcher(signal.match, `/signals/${name}/match`, report)
      if (this.signalLoops(signal.match, [name]))
        report(`/signals/${name}`, 'the signal leads into a loop', 'Break it.')
    }
    for (const name of Object.keys(file.contexts ?? {})) define('name', name, `/contexts/${name}`)
    typedRules(file, onlyType(this.manifest.outputTypes)).forEach((rule, position) => {
      define('rule id', rule.id, `/rules/${position}/id`)
      this.checkRule(rule, `/rules/${position}`, report)
    })
  }

  private checkRule(rule: TypedRule, place: string, report: Report): void {
    const {outputTypes, code} = this.manifest
    if (!outputTypes.includes(rule.type)) {
      const cause = rule.type ? `the type "${rule.type}" is not among the pack's outputTypes` : 'the rule has no type'
      report(place, cause, `Set "type" to one of: ${outputTypes.join(', ')}.`)
    } else if (rule.tag !== undefined && this.vocabulary.type(rule.type)?.open === false) {
      if (this.vocabulary.find(rule.type, rule.tag)?.slug !== rule.tag) {
        const cause = `"${rule.tag}" is not a slug in the vocabulary of ${rule.type}`
        const near = this.suggest(
          rule.tag,
          this.vocabulary.type(rule.type)!.tags.map(({slug}) => slug),
        )
        report(
          `${place}/tag`,
          cause,
          `Use a slug from \`tags-bot tags list\`, or add the tag to the vocabulary.${near}`,
        )
      }
    }
    if (rule.coded) {
      if (!code) report(place, 'the rule is coded, but the pack has no code', 'Give it a "match", or name the "code".')
      if (rule.match) report(place, 'the rule is coded, and has a match too', 'Take one of the two out.')
      return
    }
    if (!rule.match || rule.tag === undefined) {
      report(place, `the rule "${rule.id}" has no ${rule.match ? 'tag' : 'match'}`, 'Add it.')
      return
    }
    this.checkField(rule.field, `${place}/field`, report)
    this.checkMatcher(rule.match, `${place}/match`, report)
    if (this.signalLoops(rule.match, [`rule:${rule.id}`]))
      report(`${place}/match`, 'the match leads into a loop', 'Break it.')
  }

  private checkField(field: string | undefined, place: string, report: Report): void {
    // Every work has a title, so it needs no declaring.
    const readable = [...(this.manifest.reads ?? ['subjects']), 'title']
    for (const stored of fieldsNamedBy(field).map(storedField)) {
      if (readable.includes(stored)) continue
      const known = [...readable, ...SUBJECT_FIELDS, ...DIAGNOSTIC_FIELDS, ...EDITION_FIELDS]
      const near = known.includes(stored) ? '' : this.suggest(stored, known)
      report(place, `the pack does not read the field "${stored}"`, `Add it to tagsBot.reads in package.json.${near}`)
    }
  }

  private checkMatcher(matcher: Matcher, place: string, report: Report): void {
    const each = (key: Exclude<keyof Matcher, 'with' | 'except'>, check: (text: string) => unknown): void =>
      matcher[key]?.forEach((text, position) => {
        try {
          check(text)
        } catch (error) {
          const {cure, unknown} = error instanceof RuleSyntaxError ? error : BAD_PATTERN
          const near = unknown ? this.suggest(unknown.name, this.scope.names(unknown.kind)) : ''
          report(`${place}/${key}/${position}`, (error as Error).message, cure + near)
        }
      })
    for (const placement of PLACEMENTS) each(placement, (phrase) => piecesOf(phrase, this.scope.list))
    each('pattern', (source) => new RegExp(source, 'u'))
    each('signal', (name) => this.scope.requireSignal(name))
    each('tag', (id) => {
      if (!this.vocabulary.findById(id)) throw new RuleSyntaxError(`there is no tag "${id}"`, 'Name it as TYPE:SLUG.')
    })
    if (Object.keys(matcher).every((key) => key === 'with' || key === 'except')) {
      report(place, 'it lists nothing to match, so it can never fire', 'Add a phrase beside "with" or "except".')
    }
    if (matcher.with) this.checkMatcher(matcher.with, `${place}/with`, report)
    if (matcher.except) this.checkMatcher(matcher.except, `${place}/except`, report)
  }

  /** Whether the pack reads the fields that a condition looks at. */
  private checkCounted(node: ConditionNode, place: string, report: Report): void {
    for (const counted of countedBy(node)) {
      if (node.kind === 'count' && node.unit === 'editions') {
        // A share is of all editions unless it says otherwise, which is no fault of its own.
        if (counted.kind !== 'all' || node.counted.includes(counted)) this.checkOnEditions(counted, place, report)
      } else if (counted.kind === 'signal' && counted.isBuiltIn && counted.field !== 'subjects') {
        // The pack's own signals are checked where they are defined.
        this.checkField(counted.field, place, report)
      }
    }
  }

  private checkOnEditions(counted: Counted, place: string, report: Report): void {
    const read = (this.manifest.reads ?? []).filter(isOnEditions)
    const isInOneField = counted.kind === 'signal' || counted.kind === 'rule' || counted.kind === 'fields'
    const field = isInOneField ? (matchersOf(counted)[0]?.field ?? counted.name) : undefined
    const wanted = editionFieldsFor(field)
    if (wanted.length === 0) {
      const cure = 'Set its "field" to one that starts with "edition_".'
      report(place, `"${counted.name}" looks at ${field}, which editions lack`, cure)
    } else if (isInOneField ? !wanted.some((each) => read.includes(each)) : read.length === 0) {
      const cure = 'Add it to tagsBot.reads in package.json.'
      report(place, `it counts editions, but the pack does not read "${wanted[0]}"`, cure)
    }
  }

  private signalLoops(matcher: Matcher | undefined, path: readonly string[]): boolean {
    if (!matcher) return false
    const follows = (name: string): boolean => {
      const signal = this.scope.signalOrRule(name)
      return (
        signal?.scope === this.scope &&
        (path.includes(name) || this.signalLoops(signal.definition.match, [...path, name]))
      )
    }
    return (
      (matcher.signal ?? []).some(follows) ||
      this.signalLoops(matcher.with, path) ||
      this.signalLoops(matcher.except, path)
    )
  }
}

/** What stops these rule files from being compiled. They must already meet the schema. */
export function ruleProblems(
  files: readonly NamedRulesFile[],
  manifest: PackManifest,
  vocabulary: Vocabulary,
  suggest: Suggest = () => '',
): Problem[] {
  const {problems} = new RuleChecker(files, manifest, vocabulary, suggest)
  // A long chain passes the limit again at every stretch, and one report is enough.
  const nesting = problems.find(({cause}) => cause === TOO_DEEP.cause || cause === TOO_WIDE.cause)
  return nesting ? [nesting] : problems
}
