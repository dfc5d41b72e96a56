import type {Condition, Context, RulesFile, Test, WeighTerm} from '@tags-bot/sdk'

import {BUILT_IN, Scope, type Scoped} from '../contexts/scope.js'
import {fieldsNamedBy, isOnEditions} from '../fields.js'
import {tagId} from '../vocabulary.js'
import {type PackRulesFile, typedRules} from './rules.js'
import type {ConditionNode, Counted, Place, ResolvedRule, RuleMatcher, Term} from './tree.js'

/** Far beyond the bundled packs, and well within the stack. */
export const MOST_LEVELS = 150
export const TOO_DEEP = {
  cause: `it is in a chain of names that is nested deeper than the limit of ${MOST_LEVELS}`,
  cure: 'Shorten the chain.',
}

export interface RuleFault {
  place: Place
  cause: string
  cure: string
  /** A name that is not defined, and those that could have been meant. */
  unknown?: {name: string; choices: string[]}
}

export interface ResolvedRules {
  scope: Scope
  rules: ResolvedRule[]
  /** Every context that the pack defines, whether or not a rule names it. */
  contexts: ConditionNode[]
  /** With any, the tree is not whole. */
  faults: RuleFault[]
}

type Unit = 'subjects' | 'editions'
type Names = string | string[]

const ALWAYS: ConditionNode = {kind: 'all', parts: []}

/** What is built in, or lent by another pack, has no place in this one's files. */
function within(place: Place | undefined, key: string): Place | undefined {
  return place && {file: place.file, pointer: `${place.pointer}/${key}`}
}

/** Whether a key of `weights` is about this rule: `bare-word` is about `horror.bare-word`. */
export function isWeightFor(key: string, ruleId: string): boolean {
  return ruleId === key || ruleId.endsWith(`.${key}`)
}

/** Looks up the names in one pack's conditions. */
class Resolver {
  readonly scope: Scope
  readonly matchers = new Map<string, RuleMatcher>()
  readonly lenders = new Map<string, Resolver>()
  private readonly rulesByTag = new Map<string, RuleMatcher[]>()
  private readonly rulesBySlug = new Map<string, RuleMatcher[]>()
  private readonly places = new Map<Context, Place>()
  /** Undefined while a context is being resolved, which is how a loop shows. */
  private readonly contexts = new Map<Context, ConditionNode | undefined>()
  private level = 0

  /** A lender weighs the borrower's rules together with its own. */
  constructor(
    files: readonly RulesFile[],
    defaultType: string | undefined,
    private readonly faults: RuleFault[],
    borrower?: Resolver,
  ) {
    this.scope = new Scope(files, BUILT_IN)
    for (const {id, type, tag, field = 'subjects'} of files.flatMap((file) => typedRules(file, defaultType))) {
      const match = this.scope.signalOrRule(`rule:${id}`)?.definition.match
      if (match && tag !== undefined) this.matchers.set(id, {id, type, tag, field, match, scope: this.scope})
    }
    for (const rule of [...this.matchers.values(), ...(borrower?.matchers.values() ?? [])]) {
      const id = tagId({type: rule.type, slug: rule.tag})
      if (!this.rulesByTag.get(id)?.push(rule)) this.rulesByTag.set(id, [rule])
      if (!this.rulesBySlug.get(rule.tag)?.push(rule)) this.rulesBySlug.set(rule.tag, [rule])
    }
    for (const [file, {contexts = {}}] of borrower ? [] : files.entries()) {
      for (const [name, context] of Object.entries(contexts)) {
        this.places.set(context, {file, pointer: `/contexts/${name}`})
      }
    }
  }

  ownContexts(): ConditionNode[] {
    return [...this.places.keys()].map((definition) => this.context({definition, scope: this.scope}))
  }

  condition(condition: Condition, scope: Scope, place: Place | undefined): ConditionNode {
    if (this.level >= MOST_LEVELS) {
      this.report(place, TOO_DEEP.cause, TOO_DEEP.cure)
      return ALWAYS
    }
    this.level++
    const node =
      typeof condition === 'string' ? this.named(condition, scope, place) : this.test(condition, scope, place)
    this.level--
    return node
  }

  private report(place: Place | undefined, cause: string, cure: string, unknown?: RuleFault['unknown']): void {
    if (place) this.faults.push({place, cause, cure, unknown})
  }

  private named(name: string, scope: Scope, place: Place | undefined): ConditionNode {
    const [pack = '', lentName] = name.split('/')
    const lender = lentName === undefined ? undefined : this.lenders.get(pack)
    if (lender) return lender.named(lentName!, lender.scope, place)
    const context = scope.context(name)
    if (context) return this.context(context)
    return {...this.count(name, 'subjects', {}, scope, place), place}
  }

  private context({definition, scope}: Scoped<Context>): ConditionNode {
    const place = this.places.get(definition)
    if (!this.contexts.has(definition)) {
      this.contexts.set(definition, undefined)
      const when = this.condition(definition.when, scope, within(place, 'when'))
      this.contexts.set(definition, {kind: 'context', definition, isBuiltIn: scope === BUILT_IN, when, place})
    }
    const node = this.contexts.get(definition)
    if (!node) this.report(place, 'the context leads into a loop', 'Break it.')
    return node ?? ALWAYS
  }

  private test(test: Test, scope: Scope, place: Place | undefined): ConditionNode {
    const each = (key: 'all' | 'any'): ConditionNode[] =>
      (test[key] ?? []).map((part, at) => this.condition(part, scope, within(place, `${key}/${at}`)))
    const parts = each('all')
    const add = (node: ConditionNode): unknown => parts.push({...node, place})
    if (test.any) add({kind: 'any', parts: each('any')})
    if (test.not) add({kind: 'not', part: this.condition(test.not, scope, within(place, 'not'))})
    for (const kind of ['here', 'elsewhere', 'in_title'] as const) {
      if (test[kind] !== undefined) add({kind, counted: this.counted([test[kind]], 'subjects', scope, place)})
    }
    const {count, editions, weigh} = test
    if (count && editions) {
      this.report(place, 'it has both "count" and "editions"', 'Make them two conditions, under "all".')
    } else if (count ?? editions)
      add(this.count((count ?? editions)!, count ? 'subjects' : 'editions', test, scope, place))
    else if ((test.exceeds ?? test.at_least ?? test.at_most ?? test.min_share ?? test.max_share) !== undefined) {
      this.report(place, 'it has a bound, but counts nothing', 'Add "count" or "editions".')
    }
    if (weigh) add(this.weighing(weigh, test, scope, place))
    return parts.length === 1 ? parts[0]! : {kind: 'all', parts, place}
  }

  private count(names: Names, unit: Unit, test: Test, scope: Scope, place: Place | undefined): ConditionNode {
    const {at_most: most, min_share: minShare, max_share: maxShare, exceeds, among, times = 1} = test
    const counted = (each: Names): Counted[] => this.counted(each, unit, scope, place)
    const whole = among === undefined ? [{kind: 'all', name: unit} as const] : counted(among)
    return {
      kind: 'count',
      unit,
      counted: counted(names),
      // A bare count asks for one. An upper bound alone is met by none.
      least: test.at_least ?? (most === undefined && maxShare === undefined ? 1 : 0),
      most: most ?? Infinity,
      exceeds: exceeds === undefined ? undefined : {rival: counted(exceeds), times},
      share:
        (minShare ?? maxShare) === undefined ? undefined : {whole, least: minShare ?? 0, most: maxShare ?? Infinity},
    }
  }

  private weighing(names: Names, test: Test, scope: Scope, place: Place | undefined): ConditionNode {
    const {weights = {}} = test
    const ids = [...this.matchers.keys()]
    for (const key of Object.keys(weights).filter((each) => !ids.some((id) => isWeightFor(each, id)))) {
      const unknown = {name: key, choices: ids.flatMap((id) => [id, id.slice(id.indexOf('.') + 1)])}
      const cure = "Write a rule's id, or its end after a full stop."
      this.report(within(place, `weights/${key}`), `no rule's id ends in "${key}"`, cure, unknown)
    }
    const terms = (side: 'for' | 'against'): Term[] =>
      (test[side] ?? []).map((term, at) => this.term(term, scope, within(place, `${side}/${at}`)))
    if (names === 'subjects') this.report(place, '"subjects" cannot be weighed', 'Put it under "for" or "against".')
    const counted = this.counted(names, 'subjects', scope, place)
    return {kind: 'weigh', counted, weights, for: terms('for'), against: terms('against')}
  }

  private term(term: WeighTerm, scope: Scope, place: Place | undefined): Term {
    const {weight = 1, at_most: atMost = Infinity, tags, count, rivals} = term
    const tagsNamed = (slugs: readonly string[]): Extract<Counted, {kind: 'tag'}>[] =>
      slugs
        .flatMap((slug) => this.counted([`tag:${slug}`], 'subjects', scope, place))
        .filter((counted) => counted.kind === 'tag')
    const common = {weight, atMost, tags: tags && tagsNamed(tags).map(({tag}) => tag)}
    if ([count, rivals, term.if].filter((given) => given !== undefined).length !== 1) {
      this.report(place, 'it must have just one of "count", "rivals" and "if"', 'Write one entry for each.')
    }
    if (count === 'support') this.report(place, '"support" can only be weighed', 'Write "weigh": "support".')
    if (count) return {...common, kind: 'count', counted: this.counted(count, 'subjects', scope, place)}
    if (rivals === 'all') {
      const all = [...this.rulesByTag].map(([name, rules]) => ({kind: 'tag' as const, name, tag: rules[0]!.tag, rules}))
      return {...common, kind: 'rivals', rivals: all, isWithinType: true}
    }
    if (rivals) return {...common, kind: 'rivals', rivals: tagsNamed(rivals), isWithinType: false}
    return {...common, kind: 'if', condition: term.if ? this.condition(term.if, scope, within(place, 'if')) : ALWAYS}
  }

  /** `support`, `subjects` and `all` cannot stand in a list. */
  private counted(names: Names, unit: Unit, scope: Scope, place: Place | undefined): Counted[] {
    if (names === 'support') return [{kind: 'support', name: names, rulesByTag: this.rulesByTag}]
    if (names === (unit === 'subjects' ? 'subjects' : 'all')) return [{kind: 'all', name: unit}]
    return [names].flat().flatMap((name) => {
      if (unit === 'editions' && (name === 'subjects' || name === 'all')) {
        const cure = 'Write "all" alone, or a field such as "edition_subjects".'
        this.report(place, `editions cannot be counted by "${name}" here`, cure)
        return []
      }
      const found = this.lookUp(name, unit, scope)
      if (found) return found
      const cause = scope.context(name) ? `"${name}" is a context, and cannot be counted` : `"${name}" is not defined`
      const tags = [...this.rulesBySlug.keys()].map((tag) => `tag:${tag}`)
      const choices = [...scope.names('context'), ...scope.names('signal'), ...tags].filter((each) => each !== name)
      const cure = `Name a signal, or one of the pack's own rules as "rule:ID" or "tag:SLUG".`
      this.report(place, cause, cure, {name, choices})
      return []
    })
  }

  private lookUp(name: string, unit: Unit, scope: Scope): Counted | undefined {
    if (unit === 'editions' && isOnEditions(name)) return {kind: 'fields', name, fields: fieldsNamedBy(name)}
    if (name.startsWith('rule:')) {
      const rule = this.matchers.get(name.slice('rule:'.length))
      return rule && {kind: 'rule', name, rule}
    }
    if (name.startsWith('tag:')) {
      const tag = name.slice('tag:'.length)
      const rules = this.rulesBySlug.get(tag)
      return rules && {kind: 'tag', name, tag, rules}
    }
    const signal = scope.signal(name)
    if (!signal) return undefined
    const {description = name, field = 'subjects', match} = signal.definition
    return {kind: 'signal', name, description, isBuiltIn: signal.scope === BUILT_IN, field, match, scope: signal.scope}
  }
}

/** The files must meet the schema. */
export function resolveRules(files: readonly PackRulesFile[], defaultType?: string): ResolvedRules {
  const faults: RuleFault[] = []
  const resolver = new Resolver(files, defaultType, faults)
  for (const {pack, type, files: lent} of files.flatMap(({lender}) => lender ?? [])) {
    resolver.lenders.set(pack, new Resolver(lent, type, faults, resolver))
  }
  const {scope, matchers} = resolver
  const contexts = resolver.ownContexts()
  const rules = files.flatMap((content, file) =>
    typedRules(content, defaultType).map((rule, position): ResolvedRule => {
      const place = {file, pointer: `/rules/${position}`}
      const each = (key: 'when' | 'needs' | 'unless'): ConditionNode[] =>
        (rule[key] ?? []).map((condition, at) => resolver.condition(condition, scope, within(place, `${key}/${at}`)))
      return {
        rule,
        place,
        matcher: matchers.get(rule.id),
        when: each('when'),
        needs: each('needs'),
        unless: each('unless'),
      }
    }),
  )
  return {scope, rules, contexts, faults}
}
