import type {Writable} from 'node:stream'

import {explainWithheld} from '../core/withheld-wording.js'
import {codeOf} from '../errors.js'
import {printable} from '../messages/text.js'
import {type Citation, DIAGNOSTIC_LISTS, type Outline} from '../proposals/read/outline.js'
import {OutlineReader} from '../proposals/read/outline-reader.js'
import {findProposals} from '../proposals/read/proposal-set.js'
import {restore} from '../proposals/read/stored-text.js'
import {withOnlyTypes} from './collect/chosen-types.js'

const DIAGNOSTIC_NAMES: Record<(typeof DIAGNOSTIC_LISTS)[number], string> = {
  unmapped_subjects: 'unmapped',
  dropped_subjects: 'dropped as noise',
  reading_levels: 'reading levels',
  classification_codes: 'classification codes',
  subject_references: 'references',
}

function source({subject, attribution: {field, rule}}: Citation): string {
  return `      from "${restore(subject)}"${field === 'subjects' ? '' : ` in ${restore(field)}`} by ${rule.name}`
}

/** What would become of one work. */
function describe({workId, title, tags, matched, withheld, diagnostics}: Outline): string[] {
  const gains = tags.flatMap((tag) => [
    `  + ${tag.type.name}: ${tag.value}`,
    ...matched.filter(({attribution}) => attribution.tag === tag).map(source),
  ])
  const refusals = withheld.flatMap((citation) => {
    const {tag, reason} = citation.attribution
    return [`  withheld ${tag.type.name}: ${tag.value} because ${explainWithheld(reason)}`, source(citation)]
  })
  const rest = DIAGNOSTIC_LISTS.flatMap((list, at) =>
    diagnostics[at]!.length > 0 ? `  ${DIAGNOSTIC_NAMES[list]}: ${diagnostics[at]!.map(restore).join(' | ')}` : [],
  )
  return [`${workId}  ${restore(title)}`, ...(gains.length > 0 ? gains : ['  no tags']), ...refusals, ...rest, '']
}

/** Prints the dry run work by work. It waits for a slow reader, and stops when one such as `head` has had enough. */
export async function printDetails(
  paths: readonly string[],
  output: Writable,
  types?: readonly string[],
): Promise<void> {
  const reader = new OutlineReader()
  for (const file of (await findProposals(paths)).files) {
    for await (const batch of reader.read(file)) {
      let text = ''
      for (const {outline} of batch)
        for (const line of describe(withOnlyTypes(outline, types))) text += `${printable(line)}\n`
      const fault = await new Promise<Error | null | undefined>((resolve) => output.write(text, resolve))
      if (codeOf(fault) === 'EPIPE') return
      if (fault) throw fault
    }
  }
}
