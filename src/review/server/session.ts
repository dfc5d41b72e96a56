import {UsageError} from '../../errors.js'
import {foldText} from '../../messages/text.js'
import {keyOf, tagFromKey, unpackSample} from '../../sampling/samples.js'
import {AuditReview} from '../audit/audit-review.js'
import type {RuleReview} from '../by-rule/rule-review.js'
import {isWorse, type JudgedTag} from '../logbook/verdict.js'
import {rivalOf, tagToAdd} from '../most-read/added-tags.js'
import {mostReadWorks} from '../most-read/progress.js'
import type {Question} from '../review.js'
import {decisionOn} from '../scope.js'
import {sheetsOut} from '../sheets/sheets-out.js'
import type {Picture} from '../work-lookup.js'
import type {Api, Changed, GivenVerdict, Overview, SampleView, Saved} from './api.js'
import {checkedRequest} from './requests.js'
import type {PageViews} from './views.js'
import type {WorkDetailsCache} from './work-details.js'

const LIST_LENGTH = 10

type Handlers = {
  [Name in keyof Api]: (request: Api[Name]['request']) => Promise<Api[Name]['reply']> | Api[Name]['reply']
}

/** What a reviewer can ask and do on the page. It keeps nothing of any tab: each request says all that it means. */
export class PageSession {
  private lastRequest: Promise<unknown> = Promise.resolve()

  /** Their titles, by key. A tab may still show a sample that a drop in another has taken out of the draw. */
  private readonly shown = new Map<string, string>()

  private readonly handlers: Handlers = {
    next: async ({queue}) => {
      const questions = await this.next(queue)
      this.details?.readAhead(questions.map((one) => one.work_key))
      return {overview: this.views.overview(), samples: this.show(questions.slice(0, LIST_LENGTH))}
    },
    judged: ({queue, search, offset, limit}) => {
      const found = this.judged(queue, search)
      const samples = this.show(found.slice(offset, offset + limit))
      return {overview: this.views.overview(), samples, total: found.length}
    },
    'most-read': () => {
      this.details?.readAhead(
        mostReadWorks(this.review)
          .filter(({isJudged}) => !isJudged)
          .map((work) => work.work_key),
      )
      return {overview: this.views.overview(), works: this.views.mostRead(), types: this.views.types()}
    },
    work: ({work_key: key}) => this.views.work(key),
    details: ({work_keys: keys}) => this.details?.known(keys) ?? {works: {}, waiting: false},
    verdicts: (request) => this.save(request),
    decision: async ({action, subjects, note}) => {
      const {review} = this
      return this.changed(await review.decide(subjects.map((named) => decisionOn(action, named, note, review))))
    },
    retry: async ({type}) => {
      if (!(this.review instanceof AuditReview)) throw new UsageError('A review by rule has no audit to try again.')
      await this.review.retry(type)
      return this.changed()
    },
    undo: async ({entry}) => {
      await this.review.undo(entry)
      return this.changed()
    },
  }

  constructor(
    private readonly review: AuditReview | RuleReview,
    private readonly views: PageViews,
    private readonly details?: WorkDetailsCache,
  ) {}

  get fingerprint(): string {
    return this.views.heading.fingerprint
  }

  overview(): Promise<Overview> {
    return this.inTurn(() => this.views.overview())
  }

  cover(work: string): Picture | undefined {
    return this.details?.cover(work)
  }

  answer(name: string, body: unknown): Promise<object> {
    const [checked, request] = checkedRequest(name, body)
    const handler = this.handlers[checked] as (request: object) => Promise<object> | object
    return this.inTurn(() => handler(request))
  }

  /** One at a time, as any request may have to read the run again. */
  private inTurn<Reply>(job: () => Promise<Reply> | Reply): Promise<Reply> {
    const reply = this.lastRequest.then(() => this.review.catchUp()).then(job)
    this.lastRequest = reply.catch(() => {})
    return reply
  }

  private changed(entry?: {id: string}): Changed {
    return {overview: this.views.overview(), entry: entry?.id}
  }

  /** Those that are out on a sheet come last, so that nobody judges them twice unless the review waits for them. */
  private async next(queue: string): Promise<Question[]> {
    const {questions, needed} = await this.review.next(queue)
    const out = new Set(sheetsOut(this.review.logbook).flatMap(({sheet}) => sheet.tags))
    const free = questions.slice(0, needed).filter(({key}) => !out.has(key))
    return free.length > 0 ? free : questions
  }

  private judged(queue: string, search: string): Question[] {
    const {review} = this
    const {logbook} = review
    const plain = (text: string): string => foldText(text).normalize('NFD').replace(/\p{M}/gu, '')
    const words = plain(search).split(' ').filter(Boolean)
    const isFound = (one: Question): boolean => {
      const text =
        words.length > 0 ? plain([one.key, one.sample().title, one.rule, logbook.verdictOn(one.key)].join(' ')) : ''
      return words.every((word) => text.includes(word))
    }
    const added = review
      .everAdded()
      .filter(({type}) => type === queue)
      .map((tag) => ({...tag, rule: '', sample: () => unpackSample(tag, review.works.get(tag.work_key)!.packed)}))
    const found = [...review.judged(queue), ...added].filter(isFound).reverse()
    const isRight = ({key}: Question): boolean => logbook.verdictOn(key) === 'right'
    return [...found.filter((one) => !isRight(one)), ...found.filter(isRight)]
  }

  private show(questions: readonly Question[]): SampleView[] {
    return questions.map((question) => {
      const sample = this.views.sample(question)
      this.shown.set(sample.key, sample.title)
      return sample
    })
  }

  private judgedTag({key, verdict}: GivenVerdict): JudgedTag {
    const tag = tagFromKey(key)
    const isKnown = this.shown.has(key) || this.review.tagsOn(tag.work_key).some((one) => one.key === key)
    if (
      isKnown ||
      (this.review.drawn.some(({type}) => type === tag.type) && this.review.isDrawn(tag)) ||
      this.review.logbook.verdictOn(key)
    )
      return {...tag, verdict}
    throw new UsageError(`${key} is no sample of this review. Reload the page.`)
  }

  private async save({verdicts, work}: Api['verdicts']['request']): Promise<Saved> {
    const {review} = this
    const {logbook} = review
    if (work && !review.mostRead.has(work.work_key))
      throw new UsageError(`${work.work_key} is no most-read work. Reload the page.`)
    const added = (work?.add ?? []).map((tag) => {
      const checked = tagToAdd({...tag, work_key: work!.work_key}, review)
      if (checked.fault === undefined) return checked.tag
      throw new UsageError(`Nothing was saved: ${checked.fault}.`)
    })
    const isOverruled = ({key, verdict, replaces}: GivenVerdict): boolean => {
      const current = logbook.verdictOn(key)
      return current !== undefined && current !== replaces && isWorse(current, verdict)
    }
    const judged = verdicts.filter((given) => !isOverruled(given)).map((given) => this.judgedTag(given))
    const all = [...new Map([...added, ...judged].map((tag) => [keyOf(tag), tag])).values()]
    for (const tag of added) {
      const rival = rivalOf(tag, all, review)
      if (rival) throw new UsageError(`Nothing was saved: ${rival}.`)
    }
    const overruled = verdicts.filter(isOverruled).map(({key}) => {
      const {work_key: own, value, verdict, entry} = logbook.currentVerdict(key)!
      const [tag] = review.tagsOn(own)
      return {
        key,
        title: this.shown.get(key) ?? (tag ? unpackSample(tag, tag.packed).title : own),
        value,
        verdict,
        by: entry.by,
      }
    })
    const entry = all.length > 0 || work ? await review.record(all, work && {looked_at: work.work_key}) : undefined
    return {...this.changed(entry), overruled}
  }
}
