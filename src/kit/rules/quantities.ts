import type {EditionField} from '@tags-bot/sdk'

import {editionFieldsFor, fieldsNamedBy, isOnEditions, storedField} from '../fields.js'
import {Counter, type WatchedMatcher} from '../matching/counter.js'
import {EditionCounter, type EditionWatch} from '../matching/edition-counter.js'
import type {WorkReader} from '../matching/work-reader.js'
import type {Asker, Quantity} from './decision-graph.js'
import {TitleCheck} from './title-check.js'
import {type Counted, type CountNode, type FieldMatcher, matchersOf, type RulesByTag} from './tree.js'

/** What a pack may see of a work, whatever the packs beside it read. */
export interface PackView {
  editionFields: readonly EditionField[]
  /** The default is every field. A title that is among them counts like a subject. */
  reads: readonly string[] | undefined
}

/** One quantity for each tag. */
class QuantityByTag implements Quantity {
  constructor(private readonly byTag: ReadonlyMap<string, Quantity>) {}

  count(asker: Asker): number {
    return this.byTag.get(asker.tagId)!.count(asker)
  }
}

/** Makes the counters for what one pack's conditions count. */
export class Quantities {
  private readonly supports = {subjects: new Map<RulesByTag, Quantity>(), editions: new Map<RulesByTag, Quantity>()}

  constructor(
    readonly reader: WorkReader,
    readonly view: PackView,
  ) {}

  of(counted: readonly Counted[], unit: CountNode['unit']): Quantity {
    const [first] = counted
    const counterFor = (tag?: string): Quantity =>
      unit === 'subjects' ? this.subjectCounter(counted, tag) : this.editionCounter(counted, tag)
    if (first?.kind === 'all')
      return unit === 'subjects' ? this.reader.subjects : new EditionCounter('all', this.reader)
    if (first?.kind !== 'support') return counterFor()
    const [known, {rulesByTag}] = [this.supports[unit], first]
    if (!known.has(rulesByTag)) {
      known.set(rulesByTag, new QuantityByTag(new Map([...rulesByTag.keys()].map((tag) => [tag, counterFor(tag)]))))
    }
    return known.get(rulesByTag)!
  }

  subjectCounter(counted: readonly Counted[], tag?: string): Counter {
    return new Counter(
      this.subjectMatchers(counted, tag).flatMap((matcher) => this.watch(matcher)),
      this.reader,
    )
  }

  titleCheck(counted: readonly Counted[]): TitleCheck {
    const titles = ['title', ...this.view.editionFields.filter((field) => field === 'edition_subtitle')]
    return new TitleCheck(
      this.subjectMatchers(counted).flatMap((matcher) => this.watch(matcher)),
      titles.map((field) => this.reader.field(field)),
    )
  }

  /** A tag's rules for editions are left out, as an edition's heading is mostly the work's own over again. */
  subjectMatchers(counted: readonly Counted[], tag?: string): FieldMatcher[] {
    const isOfSubjects = ({field}: FieldMatcher): boolean =>
      !isOnEditions(field) && (this.view.reads?.includes(storedField(field)) ?? true)
    return counted.flatMap((each) =>
      matchersOf(each, tag).filter(
        (matcher) => each.kind === 'signal' || each.kind === 'rule' || isOfSubjects(matcher),
      ),
    )
  }

  /** `owner` is the bit of the rule set whose rule this is. */
  watch({field: name, match, scope}: FieldMatcher, owner?: number): WatchedMatcher[] {
    if (this.view.editionFields.length === 0 && isOnEditions(name)) return []
    return fieldsNamedBy(name)
      .map((each) => this.reader.field(each))
      .map((field) => ({field, id: field.watch(match, scope, owner)}))
  }

  private editionCounter(counted: readonly Counted[], tag: string | undefined): EditionCounter {
    const inFields = (field: string, id?: number): EditionWatch[] =>
      editionFieldsFor(field)
        .filter((name) => this.view.editionFields.includes(name))
        .map((name) => ({field: this.reader.field(name), id}))
    const watches = counted.flatMap((each) =>
      each.kind === 'fields'
        ? each.fields.flatMap((field) => inFields(field))
        : matchersOf(each, tag)
            .flatMap((matcher) => this.watch(matcher))
            .flatMap(({field, id}) => inFields(field.name, id)),
    )
    return new EditionCounter(watches, this.reader)
  }
}
