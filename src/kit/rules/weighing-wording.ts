/** Some of a work's subjects, and what they say: the label of a tag, or the description of a signal. */
export interface Voice {
  count: number
  says: string
  isTag: boolean
}

/** Other subjects, or a condition in words. */
export type Doubt = Voice | string

const say = (count: number): string => (count === 1 ? 'says' : 'say')

/** `among` is the number of all subjects, where that decided it. */
export function describeLoss({count, says}: Voice, among: number | undefined, doubt: Doubt | undefined): string {
  const subjects = among === undefined ? (count === 1 ? 'subject' : 'subjects') : `of ${among} subjects`
  const own = count === 0 ? `no subject says ${says}` : `${count} ${subjects} ${say(count)} ${says}`
  if (doubt === undefined) return own
  if (typeof doubt === 'string') return `${own}, and ${doubt}`
  return `${own}, and ${doubt.isTag ? `${doubt.count} ${say(doubt.count)}` : 'the work has'} ${doubt.says}`
}

export function withFigures(reason: string, figures: string): string {
  return `${reason} (${figures})`
}

const FIGURES = / \((?:no subject|\d+ (?:of \d+ )?subjects?) says? .*\)$/s

/** A reason as it is for every work, so that reports can count by it. */
export function withoutFigures(reason: string): string {
  return reason.replace(FIGURES, '')
}
