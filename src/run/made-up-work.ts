import type {Classifier} from '../core/classifier.js'
import {type Edition, withEditions} from '../core/editions.js'
import {PROPOSAL_VERSIONS} from '../core/proposal.js'
import {createWork} from '../core/work.js'
import {parseId} from '../core/work-key.js'
import {UsageError} from '../errors.js'
import {EDITION_FIELDS} from '../kit/fields.js'
import type {Proposal} from '../schemas/generated/proposal.js'

export interface MadeUpWork {
  /** An id or an address, for the lists of works. */
  id?: string
  title: string | undefined
  /** The entries of each field, `subjects` among them. */
  fields: Map<string, string[]>
  /** How many editions it has in all, if more than its edition fields need. */
  editions?: number
}

/** A value that is given so many times is on so many editions. */
function madeUpEditions(fields: MadeUpWork['fields'], total = 0): Edition[] {
  const blank = (): string[][] => EDITION_FIELDS.map(() => [])
  const editions = Array.from({length: total}, blank)
  EDITION_FIELDS.forEach((field, place) => {
    for (const value of fields.get(field) ?? []) {
      const edition = editions.find((lists) => !lists[place]!.includes(value)) ?? editions[editions.push(blank()) - 1]!
      edition[place]!.push(value)
    }
  })
  return editions
}

export function keyOf(id = 'OL1W'): string {
  const parsed = parseId(id) ?? {fault: `"${id}" is not a work's id or address. Give one such as OL45804W`}
  if (parsed.fault !== undefined) throw new UsageError(`--work: ${parsed.fault}.`)
  return parsed.key
}

/** The proposal also has, as withheld, all that a list forbids the work. */
export async function classifyMadeUp(
  {id, title = '', fields, editions}: MadeUpWork,
  classifier: Classifier,
): Promise<Proposal> {
  const work = createWork(keyOf(id), title, (field) => fields.get(field), classifier.furtherFields)
  const proposal = await classifier.classify(
    withEditions(work, madeUpEditions(fields, editions), classifier.furtherFields),
  )
  const forbidden = classifier.lists?.forbiddenTo(work) ?? []
  proposal.diagnostics.withheld?.push(...forbidden)
  return forbidden.length > 0 ? {...proposal, schema_version: PROPOSAL_VERSIONS.withList} : proposal
}
