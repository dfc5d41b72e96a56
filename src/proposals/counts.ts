import type {RunCounts} from '../schemas/generated/run.js'

export function noCounts(): RunCounts {
  return {records: 0, works: 0, proposals: 0, tagged: 0, empty: 0, unmatched: 0, rejected: 0, skipped: 0}
}

export function addCounts(a: RunCounts, b: RunCounts): RunCounts {
  const sum = noCounts()
  for (const name of Object.keys(sum) as (keyof RunCounts)[]) sum[name] = a[name] + b[name]
  return sum
}
