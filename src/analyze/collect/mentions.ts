import {explainWithheld} from '../../core/withheld-wording.js'
import {SUBJECT_FIELDS} from '../../kit/fields.js'
import {withoutFigures} from '../../kit/rules/weighing-wording.js'
import type {Attribution} from '../../proposals/read/dictionary.js'
import {type Citation, DIAGNOSTIC_LISTS, type Outline} from '../../proposals/read/outline.js'
import {detached, store, type StoredText} from '../../proposals/read/stored-text.js'
import type {Spool, Spools} from './spool.js'

/** What can become of a subject on one work, each with a bit of `marks`. */
export const MARKS = {
  tagged: 1,
  withheld: 2,
  dropped_subjects: 4,
  reading_levels: 8,
  classification_codes: 16,
  subject_references: 32,
  unmapped_subjects: 64,
} as const

/** These diagnostics name no field, and may be about an entry of any of the lists. */
const OF_ANY_FIELD = MARKS.dropped_subjects | MARKS.subject_references
const LIST_MARKS = DIAGNOSTIC_LISTS.map((list) => MARKS[list])
const MOST_BRANCHES = 50_000
/** Up to this many subjects, a search through them is quicker than an index. */
const FEW = 24

/** All that the rules made of one subject on one work. Works that agree share it, as a path in a tree of attributions. */
interface Branch {
  parent?: Branch
  attribution?: Attribution
  isWithheld: boolean
  /** Most branches go on in one way alone, which is kept outside the map. */
  first?: Branch
  others?: Map<number, Branch>
  /** Given when it is put into words. */
  id?: number
  /** The first subject to end here is likely the commonest, so its works are counted in place of a row for each. */
  subject: StoredText
  field: StoredText
  marks: number
  works: number
}

function branchOf(parent?: Branch, attribution?: Attribution, isWithheld = false): Branch {
  return {
    parent,
    attribution,
    isWithheld,
    first: undefined,
    others: undefined,
    id: undefined,
    subject: '',
    field: '',
    marks: 0,
    works: 0,
  }
}

interface Mention {
  field: StoredText
  subject: StoredText
  marks: number
  branch: Branch
}

/** The distinct subjects of one work. */
class MentionList {
  readonly all: Mention[] = []
  private index: Map<string, Mention> | undefined

  constructor(private readonly root: Branch) {}

  find(field: StoredText, subject: StoredText): Mention | undefined {
    if (this.index) return this.index.get(`${field}\t${subject}`)
    for (const mention of this.all) {
      if (mention.subject.length === subject.length && mention.subject === subject && mention.field === field)
        return mention
    }
    return undefined
  }

  of(field: StoredText, subject: StoredText): Mention {
    const known = this.find(field, subject)
    if (known) return known
    const mention = {field, subject, marks: 0, branch: this.root}
    this.index?.set(`${field}\t${subject}`, mention)
    if (this.all.push(mention) === FEW)
      this.index = new Map(this.all.map((each) => [`${each.field}\t${each.subject}`, each]))
    return mention
  }
}

/** The columns that put a branch into words. */
export const BRANCH_WORDS = ['tags', 'rules', 'withheld', 'withheld_rules', 'reasons', 'withheld_because'] as const

function wordsOf(end: Branch): string[] {
  const [kept, withheld]: [Attribution[], Attribution[]] = [[], []]
  for (let branch = end; branch.parent; branch = branch.parent)
    (branch.isWithheld ? withheld : kept).push(branch.attribution!)
  const tagOf = ({tag}: Attribution): string => `${tag.type.name}:${tag.value}`
  const ruleOf = ({rule}: Attribution): string => rule.name
  const reasons = withheld.map(({reason}) => withoutFigures(reason))
  return [
    kept.map(tagOf),
    kept.map(ruleOf),
    withheld.map(tagOf),
    withheld.map(ruleOf),
    reasons,
    reasons.map(explainWithheld),
  ].map((texts) => [...new Set(texts)].sort().join(' | '))
}

/** Each subject of each work, with what becomes of it there. */
export class Mentions {
  private readonly mentions: Spool
  private readonly branches: Spool
  private readonly unmappedOn: Spool
  private readonly tagsOn: Spool
  private root = branchOf()
  private described: Branch[] = []

  constructor(
    spools: Spools,
    private nextId: number,
  ) {
    this.mentions = spools.open('mentions')
    this.branches = spools.open('branches')
    this.unmappedOn = spools.open('unmapped_on')
    this.tagsOn = spools.open('tags_on')
  }

  /** `n` numbers the proposal. */
  add({fields, tags, matched, withheld, diagnostics}: Outline, n: number): void {
    if (this.described.length > MOST_BRANCHES) this.finish()
    const list = new MentionList(this.root)
    for (let at = 0; at < SUBJECT_FIELDS.length; at++) {
      const {name, entries} = fields[at]!
      for (const entry of entries) list.of(name, entry)
    }
    for (const citation of matched) if (tags.includes(citation.attribution.tag)) this.cite(list, citation, false)
    for (const citation of withheld) this.cite(list, citation, true)
    for (let at = 0; at < LIST_MARKS.length; at++) {
      const mark = LIST_MARKS[at]!
      for (const subject of diagnostics[at]!) {
        const holders = mark & OF_ANY_FIELD ? fields.filter(({entries}) => entries.includes(subject)) : undefined
        if (holders?.length) for (const {name} of holders) list.of(name, subject).marks |= mark
        else list.of('subjects', subject).marks |= mark
      }
    }

    for (const mention of list.all) {
      const {field, subject, marks, branch} = mention
      if (branch.id === undefined) this.describe(mention)
      if (branch.marks === marks && branch.subject === subject && branch.field === field) branch.works++
      else this.mentions.count(1).count(branch.id!).count(marks).text(field).text(subject).endRow()
      if (marks & MARKS.unmapped_subjects) this.unmappedOn.count(n).text(subject).endRow()
    }
    if (diagnostics[0]!.length > 0) for (const {id} of tags) this.tagsOn.count(n).count(id).endRow()
  }

  /** Passes on what the branches have counted, and starts a new tree. */
  finish(): void {
    for (const {works, id, marks, field, subject} of this.described) {
      this.mentions.count(works).count(id!).count(marks).text(field).text(subject).endRow()
    }
    ;[this.root, this.described] = [branchOf(), []]
  }

  private cite(list: MentionList, {subject, attribution}: Citation, isWithheld: boolean): void {
    if (attribution.field === 'title') return
    const mention = list.of(attribution.field, subject)
    const [parent, step] = [mention.branch, isWithheld ? ~attribution.id : attribution.id]
    const {first} = parent
    let branch =
      first?.attribution === attribution && first.isWithheld === isWithheld ? first : parent.others?.get(step)
    if (!branch) {
      branch = branchOf(parent, attribution, isWithheld)
      if (first) (parent.others ??= new Map()).set(step, branch)
      else parent.first = branch
    }
    mention.branch = branch
    mention.marks |= isWithheld ? MARKS.withheld : MARKS.tagged
  }

  private describe({branch, field, subject, marks}: Mention): void {
    Object.assign(branch, {id: this.nextId++, field, subject: detached(subject), marks})
    this.described.push(branch)
    this.branches.count(branch.id!)
    for (const words of wordsOf(branch)) this.branches.text(store(words))
    this.branches.endRow()
  }
}
