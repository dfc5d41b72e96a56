import {WorkSet, type WorkSetPages} from '../core/work-set.js'
import type {Monitor} from '../messages/monitor.js'
import type {ProposalSet} from './read/proposal-set.js'
import {scan} from './read/scan.js'
import type {ScanJob} from './read/scan-thread.js'

const job: ScanJob<undefined, WorkSetPages> = {
  url: import.meta.url,
  mostThreads: 4,
  start() {
    const works = new WorkSet()
    return {add: ({outline}) => works.add(outline.workNumber), finish: () => works.pages}
  },
}
export default job

/** Tells whether the run has a proposal for a work, by its number. */
export async function worksInRun(set: ProposalSet, monitor: Monitor): Promise<(work: number) => boolean> {
  const parts = (await scan(set, job, undefined, monitor)).map((pages) => new WorkSet(pages))
  return (work) => parts.some((part) => part.has(work))
}
