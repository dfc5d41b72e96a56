export type ListLookup = (name: string) => readonly string[] | undefined

const MOST_SPELLINGS = 20_000
const DEEPEST_LIST = 8
const FIRST_CHOICE = /\{([^{}]*)\}/

/** A fault in how a rule is written. */
export class RuleSyntaxError extends Error {
  constructor(
    message: string,
    readonly cure: string,
  ) {
    super(message)
  }
}

function choicesOf(group: string, lists: ListLookup, depth: number): string[] {
  return group.split('|').flatMap((choice) => {
    if (!choice.startsWith('@')) return [choice]
    const list = lists(choice.slice(1))
    if (!list) throw new RuleSyntaxError(`there is no list "${choice.slice(1)}"`, 'Define it under "lists".')
    if (depth > DEEPEST_LIST)
      throw new RuleSyntaxError(`the list "${choice.slice(1)}" includes itself`, 'Break the loop.')
    return list.flatMap((entry) => spellingsOf(entry, lists, depth + 1))
  })
}

/** Expands `{ghost|horror} {@stories}` to every spelling that it stands for. */
export function spellingsOf(phrase: string, lists: ListLookup, depth = 0): string[] {
  const group = FIRST_CHOICE.exec(phrase)
  const before = phrase.slice(0, group?.index)
  if (/[{}]/.test(before)) {
    throw new RuleSyntaxError(
      `"${phrase}" has a stray or nested brace`,
      'Write choices as {a|b}, and nest with a list.',
    )
  }
  if (!group) return [phrase]

  const choices = choicesOf(group[1]!, lists, depth)
  const endings = spellingsOf(phrase.slice(group.index + group[0].length), lists, depth)
  if (choices.length * endings.length > MOST_SPELLINGS) {
    throw new RuleSyntaxError(`"${phrase}" has over ${MOST_SPELLINGS} spellings`, 'Move one list into "with".')
  }
  return choices.flatMap((choice) => endings.map((ending) => before + choice + ending))
}
