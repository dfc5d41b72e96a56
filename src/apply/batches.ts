import type {WorkPlan} from './plan.js'

export const DEFAULT_BATCH_SIZE = 100
/** Works whose tags are all skipped cost no request, so they fill a batch only up to this bound on memory. */
const MOST_PLANS = 5000

export interface PlacedPlan extends WorkPlan {
  /** How many proposals there are up to and with this one. */
  position: number
}

export interface Batch {
  plans: PlacedPlan[]
  isLast: boolean
}

export async function* batchesOf(plans: AsyncIterable<PlacedPlan>, size: number): AsyncGenerator<Batch> {
  let batch: PlacedPlan[] = []
  const works = new Set<string>()
  for await (const plan of plans) {
    const takesRoom = !works.has(plan.work) && plan.tags.some(({skip}) => !skip)
    if ((takesRoom && works.size === size) || batch.length === MOST_PLANS) {
      yield {plans: batch, isLast: false}
      batch = []
      works.clear()
    }
    batch.push(plan)
    if (plan.tags.some(({skip}) => !skip)) works.add(plan.work)
  }
  if (batch.length > 0) yield {plans: batch, isLast: true}
}
