import {formatNumber} from '../../messages/text.js'
import type {WorkTag} from '../../sampling/samples.js'
import type {VerdictCounts} from '../../schemas/generated/approval.js'
import type {KeptVerdict} from '../../schemas/generated/logbook.js'

export type Verdict = KeptVerdict['verdict']
export type JudgedTag = WorkTag & Pick<KeptVerdict, 'verdict' | 'added'>

/** Best first. */
export const VERDICTS: readonly Verdict[] = ['right', 'unsure', 'wrong']

export function isWorse(verdict: Verdict, than: Verdict): boolean {
  return VERDICTS.indexOf(verdict) > VERDICTS.indexOf(than)
}

export function countVerdicts(verdicts: readonly (Verdict | undefined)[]): VerdictCounts {
  const counts = {right: 0, wrong: 0, unsure: 0}
  for (const verdict of verdicts) if (verdict) counts[verdict]++
  return counts
}

export function totalOf({right, wrong, unsure}: VerdictCounts): number {
  return right + wrong + unsure
}

export function scoreOf(counts: VerdictCounts): string {
  const unsure = counts.unsure > 0 ? `, ${formatNumber(counts.unsure)} unsure` : ''
  return `${formatNumber(counts.right)} of ${formatNumber(totalOf(counts))} right${unsure}`
}
