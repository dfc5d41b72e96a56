import {fieldsReadBy} from '../../core/work.js'
import {BLOCK_BYTES, wholeLines} from '../../input/text/lines.js'
import {inputError} from '../../input/text/text-input.js'
import {openDump} from '../../input/works/wrong-file.js'
import {type Demand, demandsOf} from '../../kit/rules/clues.js'
import {free} from '../../storage/free-memory.js'
import {freeBlock, RowSieve} from '../dump-scan/index.js'
import type {Task, TaskResult} from '../task.js'
import {SeenRevisions} from './seen-revisions.js'
import type {SourceContext, WorkSource} from './source.js'

const NO_KERNEL =
  'The limit on address space (ulimit -v) leaves no room for the fast way through a dump, so this run is slower. ' +
  'To have it all the same, set NODE_OPTIONS=--disable-wasm-trap-handler.'

/** A pack's code may answer to any subject, so only packs without any can say what a match needs. */
function demandsFor({settings, packs}: SourceContext): Demand[] | undefined {
  const canFilter = settings.matchedOnly && !settings.editions && packs.every(({codePath}) => !codePath)
  return canFilter ? demandsOf(packs.map(({rules}) => rules.map(({file}) => file))) : undefined
}

/** Sifts whole blocks of rows, and hands what is left of them to the workers. */
export async function dumpSource(context: SourceContext, position: number): Promise<WorkSource> {
  const {settings, packs, log} = context
  const input = await openDump(settings.source.ref)
  const seen = new SeenRevisions()
  const sieve = new RowSieve(fieldsReadBy(packs.map(({manifest}) => manifest)), {
    demands: demandsFor(context),
    keepsAll: settings.editions !== undefined,
    listed: packs.flatMap(({list}) => (list ? [list.works.works] : [])),
    since: settings.since,
  })
  if (!sieve.hasKernel) log.info(NO_KERNEL)
  let lastChecked = 0
  // Reading runs ahead of the workers, so progress is where the reader stood at the last block that came back.
  const shareAtLine = new Map<number, number | undefined>()
  let share: number | undefined

  async function* tasks(): AsyncGenerator<Task> {
    let line = 1
    for await (const bytes of wholeLines(input, BLOCK_BYTES, () => line)) {
      const block = sieve.sift(bytes, line)
      shareAtLine.set(line, input.share())
      line += block.kinds.length
      yield {block, after: position}
    }
  }

  // Only this thread sees all rows in order, so only it can tell that a work came twice.
  function amend(task: Task, {revisions = new Float64Array()}: TaskResult): Task | undefined {
    if (!('block' in task)) return undefined
    const repeats: number[] = []
    for (let at = 0; at < revisions.length; at += 3) {
      const line = revisions[at]!
      if (line <= lastChecked) continue
      lastChecked = line
      const sighting = seen.add(revisions[at + 1]!, revisions[at + 2]!)
      if (sighting === 'same revision') repeats.push(line)
      if (sighting !== 'other revision') continue
      const fault = `it holds several revisions of a work: line ${line} has another one of OL${revisions[at + 1]}W.`
      throw inputError(
        input.name,
        `${fault} Use a dump of the latest revisions (ol_dump_works), not the complete one (ol_cdump).`,
      )
    }
    if (repeats.length > 0) return {...task, repeats: [...(task.repeats ?? []), ...repeats]}
    share = shareAtLine.get(task.block.firstLine)
    shareAtLine.delete(task.block.firstLine)
    freeBlock(task.block)
    free(revisions.buffer)
    return undefined
  }

  return {tasks: tasks(), share: () => share, amend, worksFile: input.name}
}
