import {createHash} from 'node:crypto'

import {startProgress} from '../cli/progress.js'
import {plural} from '../cli/text.js'
import {TagsBotError} from '../errors.js'
import type {Narrowing} from '../proposals/tag-filter.js'
import type {WorkEntry} from '../schemas/generated/journal.js'
import type {WriteShape} from '../schemas/generated/write-shape.js'
import {addition} from './addition.js'
import {type Batch, batchesOf, DEFAULT_BATCH_SIZE, type PlacedPlan} from './batches.js'
import {type Decided, decideAll} from './edit.js'
import {GATE_CRITERIA} from './gates.js'
import {joinPlans, planOf, writeShapeOf} from './plan.js'
import {type Query, QueryGate, readQueries} from './queries.js'
import {SKIP_REASONS} from './skip-reasons.js'
import type {Source} from './source.js'
import {describeChange} from './summary.js'
import {connect, type Server, type Surroundings} from './surroundings.js'
import {TagCheck} from './tag-check.js'
import {isSetAside, type Summary, Tally} from './tally.js'
import {claimOf} from './work-tags.js'
import {withWriter, type Writer} from './writer.js'

/** So many works set aside in a row, with none saved, are no accident. */
const MOST_SET_ASIDE_IN_A_ROW = 100

export interface ApplyRequest extends Narrowing {
  source: Source
  /** The folder that gets the state. */
  root: string
  batchSize?: number
  /** How many works to change. */
  limit?: number
  allowUndeclared?: boolean
  queries?: readonly Query[]
  failOnQueries?: boolean
  /** Takes each addition of a dry run. */
  onPlanned?(shapes: WriteShape[]): void
}

interface ApplyFlags {
  type?: string[]
  tag?: string[]
  'batch-size'?: number
  'allow-undeclared'?: boolean
  queries?: string
  'fail-on-queries'?: boolean
}

export async function applySettings(flags: ApplyFlags, source: Source): Promise<Omit<ApplyRequest, 'root'>> {
  return {
    source,
    types: flags.type,
    tags: flags.tag,
    batchSize: flags['batch-size'],
    allowUndeclared: flags['allow-undeclared'],
    queries: await readQueries(flags.queries, source.types),
    failOnQueries: flags['fail-on-queries'],
  }
}

/** What is left to do of the proposals. */
interface Remainder {
  position: number
  setAside: ReadonlySet<string>
  /** Tags that a recovered batch has added, each as the work, a space and the claim. */
  recovered: ReadonlySet<string>
}

type DecidedBatch = Batch & {decided: Decided[]}

function claimsAdded(entries: readonly WorkEntry[]): Set<string> {
  const saved = entries.filter(({action, outcome}) => action === 'add' && outcome === 'saved')
  return new Set(saved.flatMap(({work, tags}) => tags.map((tag) => `${work} ${claimOf(tag)}`)))
}

class Application {
  private readonly warned = new Set<string>()

  constructor(
    private readonly request: ApplyRequest,
    private readonly surroundings: Surroundings,
    private readonly server: Server,
    private readonly check: TagCheck,
    private readonly tally: Tally,
  ) {}

  async rehearse(): Promise<void> {
    for await (const {decided} of this.batches({position: 0, setAside: new Set(), recovered: new Set()})) {
      this.tally.countPlanned(decided)
      this.surroundings.show?.(decided.flatMap((one) => describeChange(one, '+')))
      const changes = decided.filter(({decision}) => decision.record)
      this.request.onPlanned?.(changes.map(({edit, decision}) => writeShapeOf({work: edit.work, tags: decision.tags})))
    }
  }

  async write(writer: Writer): Promise<void> {
    const {source, queries = [], failOnQueries} = this.request
    const {log} = this.surroundings
    const {state, paths} = writer.recorder
    const relevant = queries.map((query) => ({
      ...query,
      tag: query.tag && source.isSelected(query.tag.type, query.tag.name) ? query.tag : undefined,
    }))
    const queryGate = new QueryGate(relevant, this.server.client, this.check, log)
    this.announce()

    const recovered = claimsAdded(await writer.recover())
    if (state.checkpoint.rolled_back)
      log.warn('Tags of this folder were rolled back on this server. They are added again.')
    const pass = this.passId()
    const setAside = await state.setAside(paths, pass)
    const position = state.checkpoint.passes[pass]?.position ?? 0
    if (position > 0) {
      log.info(`Resuming after ${plural(position, 'proposal')}, with ${plural(setAside.size, 'work')} to try again.`)
    }

    let inARow = 0
    for await (const {plans, decided, isLast} of this.batches({position, setAside, recovered})) {
      const batch = state.checkpoint.next_batch
      await writer.saver.commit(
        {action: 'add', batch},
        decided.map(({edit}) => edit),
        decided,
      )
      const failed = new Set(state.open.filter(isSetAside).map(({work}) => work))
      const progress = {
        pass,
        position: plans.at(-1)!.position,
        set_aside: [...failed].filter((work) => !setAside.has(work)),
        cleared: decided.map(({edit}) => edit.work).filter((work) => setAside.has(work) && !failed.has(work)),
      }
      inARow = state.open.some(({outcome}) => outcome === 'saved') ? 0 : inARow + progress.set_aside.length
      await writer.endAddition(batch, progress, async () => {
        const misses = await queryGate.after(plans, isLast)
        return failOnQueries ? misses : []
      })
      for (const work of progress.set_aside) setAside.add(work)
      for (const work of progress.cleared) setAside.delete(work)
      log.debug(`Batch ${batch} passed its gates.`, {batch, position: progress.position})
      if (inARow >= MOST_SET_ASIDE_IN_A_ROW) {
        const cure = 'The warnings above give its reasons.'
        throw new TagsBotError('SERVER_FAILED', `The server has refused ${inARow} works in a row. ${cure}`)
      }
    }
    if (queries.length > 0) this.tally.summary.query_misses = [...queryGate.misses]
  }

  private announce(): void {
    const {source, queries = [], failOnQueries} = this.request
    const {log, baseUrl} = this.surroundings
    log.info(
      `Writing run ${source.runId} to ${baseUrl}. After each batch, on freshly read records, these gates must hold:`,
    )
    for (const criterion of GATE_CRITERIA) log.info(`  ${criterion}`)
    if (queries.length > 0) {
      const count = plural(queries.length, 'canonical query', 'canonical queries')
      log.info(
        `  query: the expected works are in the top five of ${count}${failOnQueries ? '' : ' (a miss only warns)'}`,
      )
    }
    log.info("A failed gate rolls its batch back and stops. Someone else's later edit is no failure.")
  }

  /** Progress is kept for each choice of tags apart, so that one --type does not count as done for another. */
  private passId(): string {
    const {source, types = [], tags = []} = this.request
    const terms = [source.approval?.files, types.toSorted(), tags.toSorted(), this.check.writable().sort()]
    return createHash('sha256').update(JSON.stringify(terms)).digest('hex').slice(0, 16)
  }

  private async *plans({position: done, setAside, recovered}: Remainder): AsyncGenerator<PlacedPlan> {
    const {source} = this.request
    for await (const [proposal, position] of source.read(setAside.size > 0 ? 0 : done)) {
      this.surroundings.signal?.throwIfAborted()
      if (position <= done && !setAside.has(proposal.work.work_key)) continue
      const {work, tags} = planOf(proposal, this.check, source.isSelected)
      if (tags.length === 0) continue
      for (const {tag, type, skip} of tags) {
        if (skip)
          this.warnOnce(
            skip === 'undeclared' || skip === 'bad_property' || !source.types.has(type) ? type : tag,
            SKIP_REASONS[skip],
          )
      }
      yield {work, position, tags: tags.filter((tag) => !recovered.has(`${work} ${claimOf(tag)}`))}
    }
  }

  private warnOnce(name: string, reason: string): void {
    if (!this.warned.has(name)) this.surroundings.log.warn(`Skipping ${name}: ${reason}.`)
    this.warned.add(name)
  }

  /** Each batch comes with records that were read a moment ago, and is cut short where it reaches --limit. */
  private async *batches(remainder: Remainder): AsyncGenerator<DecidedBatch> {
    const {source, batchSize = DEFAULT_BATCH_SIZE, limit = Infinity} = this.request
    const {log, signal} = this.surroundings
    const {summary} = this.tally
    const sources = {...this.server, check: this.check}
    const progress = await startProgress('proposals', log)
    try {
      progress.update(remainder.position, remainder.position / source.total)
      for await (const whole of batchesOf(this.plans(remainder), batchSize)) {
        for (let rest = whole.plans; rest.length > 0;) {
          signal?.throwIfAborted()
          const room = limit - summary.counts.works
          summary.complete = room > 0
          if (!summary.complete) return
          const decided = await decideAll(
            this.server.client,
            joinPlans(rest).map((plan) => addition(plan, sources)),
          )
          const beyond = decided.filter(({decision}) => decision.record)[room]
          const cut = beyond ? rest.findIndex(({work}) => work === beyond.edit.work) : rest.length
          const plans = rest.slice(0, cut)
          rest = rest.slice(cut)
          const isLast = whole.isLast && rest.length === 0
          yield {plans, isLast, decided: beyond ? decided.slice(0, decided.indexOf(beyond)) : decided}
          const {position} = plans.at(-1)!
          progress.update(position, position / source.total)
        }
      }
    } finally {
      progress.stop()
    }
  }
}

/** Adds a source's tags to the works on a server. Without credentials it shows what it would add. */
export async function apply(request: ApplyRequest, surroundings: Surroundings): Promise<Summary> {
  const {source, root, allowUndeclared = false} = request
  const {baseUrl, credentials, log} = surroundings
  const server = connect(surroundings)
  const tally = new Tally({command: 'apply', dry_run: !credentials, server: baseUrl, run_id: source.runId})
  const prepare = async (): Promise<Application> => {
    const check = await TagCheck.ask(server.client, source.types, source.isSelected, allowUndeclared)
    return new Application(request, surroundings, server, check, tally)
  }

  if (credentials) {
    const setup = {
      command: 'apply',
      approved_by: source.approval?.approved_by,
      root,
      credentials,
      server,
      tally,
    } as const
    await withWriter(setup, surroundings, async (writer) => (await prepare()).write(writer))
  } else {
    log.info(`A dry run of ${source.runId} against ${baseUrl}.`)
    await (await prepare()).rehearse()
  }
  tally.summary.counts.requests = server.client.connection.requests
  return tally.summary
}
