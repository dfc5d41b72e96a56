import type {Classifier} from '../core/classifier.js'
import {type Edition, withEditions} from '../core/editions.js'
import {createWork} from '../core/work.js'
import {EDITION_FIELDS} from '../kit/fields.js'
import type {Proposal} from '../schemas/generated/proposal.js'

export interface MadeUpWork {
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

export function classifyMadeUp({title = '', fields, editions}: MadeUpWork, classifier: Classifier): Promise<Proposal> {
  const work = createWork('/works/OL1W', title, (field) => fields.get(field), classifier.furtherFields)
  return classifier.classify(withEditions(work, madeUpEditions(fields, editions), classifier.furtherFields))
}
