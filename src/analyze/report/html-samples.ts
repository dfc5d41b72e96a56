import {formatNumber} from '../../messages/text.js'
import {type RuleSamples, type Sample, sourceOf} from '../../sampling/samples.js'
import {chips, link} from './html-cells.js'
import {type Markup, markup} from './markup.js'
import {someOf} from './table.js'

/** Enough to see what a rule does. All of them would make the page too large to open. */
const SAMPLES_SHOWN = 10
const SUBJECTS_SHOWN = 6

function uncited({subjects, evidence}: Sample): string[] {
  return subjects.filter(
    (subject) => !evidence.some((piece) => piece.subject === subject && piece.field === 'subjects'),
  )
}

function sampleRow(sample: Sample): Markup {
  const cited = sample.evidence.map(
    (piece) => markup`<mark>${piece.subject}${sourceOf(piece) && markup` <small>${sourceOf(piece)}</small>`}</mark> `,
  )
  const others = uncited(sample)
  const part =
    others.length > SUBJECTS_SHOWN &&
    markup`<small class="part">${someOf(SUBJECTS_SHOWN, others.length)} other subjects</small>`
  return markup`<li>${link(sample)}<b>${sample.value}</b><span>${cited}${chips(others.slice(0, SUBJECTS_SHOWN))}${part}</span></li>`
}

/** The first of a rule's samples, and how many were drawn in all. */
export type ShownSamples = RuleSamples & {drawn: number}

export function shownOf(rule: RuleSamples): ShownSamples {
  return {...rule, samples: rule.samples.slice(0, SAMPLES_SHOWN), drawn: rule.samples.length}
}

/** What opens beneath a rule. `file` has all that were drawn. */
export function samplesPanel({description, samples: shown, count, drawn}: ShownSamples, file: string): Markup {
  const notes = [
    shown.length === count
      ? 'All that it proposes.'
      : `${someOf(shown.length, count)} tags that it proposes, drawn at random.`,
    drawn > shown.length && ` ${file} has ${formatNumber(drawn)}.`,
    drawn < count && ' All are in the output of analyze --details.',
    shown.some((sample) => uncited(sample).length > SUBJECTS_SHOWN) && ` The rest of a work's subjects are in ${file}.`,
  ]
  return markup`<p>${description}<small>${notes}</small></p><ol>${shown.map(sampleRow)}</ol>`
}
