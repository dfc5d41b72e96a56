const GENERATION_SIZE = 30_000
const LONGEST_KEY = 300

/**
 * Remembers the results for strings met lately. When the young generation is full it becomes the old one, so frequent
 * subjects stay while the endless tail of rare ones passes through. That is much cheaper than an exact LRU.
 */
export function cached<Result>(compute: (text: string) => Result, size = GENERATION_SIZE): (text: string) => Result {
  let young = new Map<string, Result>()
  let old = new Map<string, Result>()
  return (text) => {
    const known = young.get(text)
    if (known !== undefined) return known
    const result = old.get(text) ?? compute(text)
    if (text.length > LONGEST_KEY) return result
    if (young.size >= size) [old, young] = [young, new Map<string, Result>()]
    young.set(text, result)
    return result
  }
}
