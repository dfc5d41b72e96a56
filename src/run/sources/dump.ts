import {BLOCK_BYTES, lineBlocks} from '../../input/lines.js'
import {inputError, openText} from '../../input/text-input.js'
import {SeenWorks} from '../seen-works.js'
import type {Task, TaskResult} from '../task.js'
import type {Source, SourceContext} from './source.js'

/** Hands whole blocks of rows to the workers, which do the parsing. */
export async function dumpSource({settings, position}: SourceContext): Promise<Source> {
  const input = await openText(settings.source.ref)
  const seen = new SeenWorks()
  const spare: ArrayBuffer[] = []
  let lastChecked = 0
  // Reading runs ahead of the workers, so progress is where the reader stood at the last block that came back.
  const shareAtLine = new Map<number, number | undefined>()
  let share: number | undefined

  async function* tasks(): AsyncGenerator<Task> {
    for await (const block of lineBlocks(input, BLOCK_BYTES, spare)) {
      shareAtLine.set(block.firstLine, input.share())
      yield {block, after: position}
    }
  }

  // Only this thread sees all rows in order, so only it can tell that a work came twice.
  function amend(task: Task, {revisions = new Float64Array(), block}: TaskResult): Task | undefined {
    if (!('block' in task) || !block) return undefined
    const repeats: number[] = []
    for (let at = 0; at < revisions.length; at += 3) {
      const line = revisions[at]!
      if (line <= lastChecked) continue
      lastChecked = line
      const sighting = seen.add(revisions[at + 1]!, revisions[at + 2])
      if (sighting === 'same revision') repeats.push(line)
      if (sighting !== 'other revision') continue
      const fault = `it holds several revisions of a work: line ${line} has another one of OL${revisions[at + 1]}W.`
      throw inputError(
        input.name,
        `${fault} Use a dump of the latest revisions (ol_dump_works), not the complete one (ol_cdump).`,
      )
    }
    if (repeats.length > 0) return {...task, block, repeats: [...(task.repeats ?? []), ...repeats]}
    share = shareAtLine.get(block.firstLine)
    shareAtLine.delete(block.firstLine)
    spare.push(block.bytes.buffer)
    return undefined
  }

  return {tasks: tasks(), share: () => share, amend, worksFile: input.name}
}
