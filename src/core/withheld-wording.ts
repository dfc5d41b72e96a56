// Programs read the reasons that proposals store, so those never change. They are reworded here for people.
import {withoutFigures} from '../kit/rules/weighing-wording.js'

/** How a simple clause begins, and how its opposite does. */
const OPPOSITES = [
  ['it is not so that ', ''],
  ['nothing ', 'something '],
  ['a heading ', 'no heading '],
  ['another subject ', 'no other subject '],
] as const

/** Put after "nothing shows that", only the first of several clauses would read as denied. */
const SEVERAL_CLAUSES = /\b(?:and|but)\b|, or\b/
/** What is counted is known, and a denial of a denial is hard to read. */
const COUNT_OR_DENIAL = /^the count of |\b(?:no|not|nothing|never)\b/

function unmet(condition: string): string {
  const quoted = `the work does not meet the condition "${condition}"`
  if (SEVERAL_CLAUSES.test(condition)) return quoted
  const opposite = OPPOSITES.find(([start]) => condition.startsWith(start))
  if (opposite) return opposite[1] + condition.slice(opposite[0].length)
  return COUNT_OR_DENIAL.test(condition) ? quoted : `nothing shows that ${condition}`
}

/** A condition may count the matches of `rule:ID` or of `tag:SLUG`. */
function spelledOut(condition: string): string {
  return condition.replace(/(?<= )(rule|tag):(?=[\w-])/g, 'a match for the $1 ')
}

/** By the lead of a stored reason: the words before its first colon. */
const BY_LEAD = new Map<string, (rest: string) => string>([
  ['needs context', (condition) => unmet(spelledOut(condition))],
  ['ruled out', spelledOut],
  ['conflict', (evidence) => `${evidence}, and a work can have only one`],
  ['not approved', (cause) => `it was not approved (${cause})`],
])

/** What happened to a withheld match, as a clause that follows "withheld because". A reason without a known lead is one already. */
export function explainWithheld(reason: string): string {
  const general = withoutFigures(reason)
  const [, lead = '', rest = ''] = /^([^:]+): (.+)$/s.exec(general) ?? []
  const reword = BY_LEAD.get(lead)
  return reword ? reword(rest) + reason.slice(general.length) : reason
}
