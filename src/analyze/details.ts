import type {Writable} from 'node:stream'

import {printable} from '../cli/text.js'
import {codeOf} from '../errors.js'
import {findProposals} from '../proposals/proposal-set.js'
import {Dictionary} from './dictionary.js'
import {type Citation, DIAGNOSTIC_LISTS, type Outline} from './outline.js'
import {DIAGNOSTIC_NAMES} from './report/wording.js'
import {Scan} from './scan.js'
import {restore} from './stored-text.js'

function source({subject, claim: {field, rule}}: Citation): string {
  return `      from "${restore(subject)}"${field === 'subjects' ? '' : ` in ${restore(field)}`} by ${rule.counter.name}`
}

/** What would become of one work. */
function describe({workId, title, tags, matched, withheld, diagnostics}: Outline): string[] {
  const gains = tags.flatMap((tag) => [
    `  + ${tag.type.name}: ${tag.value}`,
    ...matched.filter(({claim}) => claim.tag === tag).map(source),
  ])
  const refusals = withheld.flatMap((citation) => {
    const {tag, reason} = citation.claim
    return [`  withheld ${tag.type.name}: ${tag.value} (${reason})`, source(citation)]
  })
  const rest = DIAGNOSTIC_LISTS.flatMap((list, at) =>
    diagnostics[at]!.length > 0
      ? `  ${DIAGNOSTIC_NAMES[list].toLowerCase()}: ${diagnostics[at]!.map(restore).join(' | ')}`
      : [],
  )
  return [`${workId}  ${restore(title)}`, ...(gains.length > 0 ? gains : ['  no tags']), ...refusals, ...rest, '']
}

/** Prints the dry run work by work. It waits for a slow reader, and stops when one such as `head` has had enough. */
export async function printDetails(paths: readonly string[], output: Writable): Promise<void> {
  let [text, printed] = ['', 0]
  const set = await findProposals(paths)
  const scan = new Scan(set, new Dictionary(), (outline) => {
    for (const line of describe(outline)) text += `${printable(line)}\n`
  })
  for (const position of set.files.keys()) {
    for await (const count of scan.read(position)) {
      if (count === printed) continue
      const fault = await new Promise<Error | null | undefined>((resolve) => output.write(text, resolve))
      if (codeOf(fault) === 'EPIPE') return
      if (fault) throw fault
      ;[text, printed] = ['', count]
    }
  }
}
